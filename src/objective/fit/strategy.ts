// The search for a fit's best minimum. Further starts are scouted briefly, and only one that promises a lower
// minimum is taken to its end.
import { InputError } from '../../base/errors';
import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import { leavesOnlyNoise } from '../../fit/statistics';
import type { FitData } from '../../fit/types';
import type { Status } from '../../solver/types';
import type { Context, Session } from '../define';
import { clamped } from '../layout';
import type { Descent, Descents } from '../../drivers/restarts/descents';
import type { Choice, Findings, Strategy } from '../../drivers/restarts/strategy';
import type { MinimizeResult } from '../types';
import { nearestEquivalent, swingTest, unlikeness } from './equivalents';
import { FitDescents } from './fit-descents';
import { describeSolution } from './solution';
import { FitStarts } from './starts';
import type { SumOfSquares } from './sum-of-squares';

export interface Fit {
  all: SumOfSquares;
  /** The same model on other points. */
  sumFor?: (data: FitData) => SumOfSquares;
  /** The subject of a sentence about one residual. */
  placeOf(row: number): string;
}

/** Further starts, and the guesses from which each is chosen. Both shrink for a costly model, down to the least. */
const STARTS = { most: 20, least: 4 };
const GUESSES = { most: 240, least: 20 };
/** The operations of one evaluation up to which a model is not costly. */
const CHEAP = 20_000;
/** With more parameters than this, guesses are no help. */
const MOST_PARAMETERS = 50;
/** Evaluations for each start, and for one that is taken to its end. */
const EVALUATIONS = { scouting: 1000, confirming: 20_000 };
/** How many starts are taken further, of those that converged and of those that were cut short. */
const MOST_CONFIRMED = 2;
/** Two minima differ if f does by this share, and by more than residuals of this share of the data would give. */
const CLEARLY = { ofValue: 1e-7, ofData: 1e-9 };
/** The most by which chance lowers χ² between two curves that fit alike: three standard deviations, squared. */
const BY_CHANCE = 9;

export function fitStrategy(fit: Fit, context: Context, options: Options): Strategy {
  if (options.maximize)
    throw new InputError('A fit makes its sum of squares least, so it cannot have the option maximize.', {
      location: context.locate('options'),
    });
  return new FitStrategy(fit, context, options);
}

class FitStrategy implements Strategy {
  readonly confirmsLater = true;
  private readonly ways: FitDescents;
  private readonly x0: Float64Array;
  private planned?: { starts: FitStarts; share: number };
  /** The first start, if its descent on all the points has been put off in the hope of a fit that makes it needless. */
  private postponed?: Float64Array;
  private swings?: (x: number[]) => boolean;

  constructor(
    private readonly fit: Fit,
    private readonly context: Context,
    private readonly options: Options,
  ) {
    this.ways = new FitDescents(fit, context, options, () => this.isLinear);
    this.x0 = clamped(context.x0, context.layout.bounds);
  }

  get restarts(): number {
    if (this.x0.length > MOST_PARAMETERS) return 0;
    // A linear fit has one minimum.
    if (this.isLinear) return this.postponed ? 1 : 0;
    return Math.max(STARTS.least, Math.round(STARTS.most * this.plan.share));
  }

  first(x0: Float64Array, descents: Descents): Descent {
    if (this.ways.isLarge) {
      const solution = this.ways.bySample(x0, descents, true);
      if (['converged', 'budget'].includes(solution.status) || !descents.canGoOn)
        return this.likeX0(solution);
      this.postponed = x0;
      if ((this.options.restarts ?? this.restarts) > 0) return solution;
      this.postponed = undefined;
    }
    return this.likeX0(this.ways.onAll(x0, descents, true));
  }

  furtherStart(_x0: Float64Array, random: Random): Float64Array {
    return this.plan.starts.start(random, Math.max(GUESSES.least, GUESSES.most * this.plan.share));
  }

  further(x0: Float64Array, descents: Descents): Descent {
    return this.ways.scout(x0, descents, EVALUATIONS.scouting);
  }

  better(findings: Findings, descents: Descents): Choice | undefined {
    const rival = this.confirmedRival(findings, descents);
    if (!this.postponed || !descents.canGoOn) return rival;
    const { data } = this.fit.all.terms;
    const residuals = rival?.descent.examined?.residuals;
    if (data && residuals && leavesOnlyNoise(residuals, data)) return rival;
    const own = this.ways.onAll(this.postponed, descents, false);
    const isLower = (a: Descent, b: Descent): boolean => this.isClearlyBetter(a.f, b.f, descents);
    const isBeaten =
      rival && (own.status === 'converged' ? isLower(rival.descent, own) : !isLower(own, rival.descent));
    return isBeaten ? rival : { index: 0, descent: this.likeX0(own) };
  }

  private confirmedRival({ first, starts }: Findings, descents: Descents): Choice | undefined {
    const isLower = (f: number, than: number): boolean => this.isClearlyBetter(f, than, descents);
    const score = ({ f, x }: Pick<Descent, 'f' | 'x'>): number => f * this.handicap(x);
    // A start that swings between the points may be meant to, so its alias is given up only for a lower f.
    const mayBeMeant = this.handicap(Array.from(this.x0)) > 1;
    const beats = (rival: Pick<Descent, 'f' | 'x'>): boolean =>
      first.status === 'converged'
        ? isLower(score(rival), score(first)) && (!mayBeMeant || isLower(rival.f, first.f))
        : !isLower(first.f, rival.f);
    let candidates = starts
      .flatMap((start, index) => (start && index > 0 && start.f < Infinity ? [{ ...start, index }] : []))
      .filter(({ status }) => status === 'converged' || status === 'budget')
      .filter((start) => this.postponed !== undefined || beats(start))
      .map((start) => ({ ...start, f: score(start) }))
      .sort((a, b) => a.f - b.f);

    const tries = new Map<Status, number>();
    while (candidates.length > 0 && descents.canGoOn) {
      // Of equal minima, the user means the one most like x0.
      const tied = candidates.filter(({ f }) => !isLower(candidates[0].f, f));
      const converged = tied.filter(({ status }) => status === 'converged');
      const { index, status, x0, x } = (converged.length > 0 ? converged : tied).reduce((a, b) =>
        unlikeness(b.x, this.x0) < unlikeness(a.x, this.x0) ? b : a,
      );
      candidates = candidates.slice(tied.length);
      tries.set(status, (tries.get(status) ?? 0) + 1);
      if (tries.get(status)! > MOST_CONFIRMED) continue;
      const isRepeat = this.ways.isLarge || this.ways.scouted === this.fit.all;
      const descent = this.confirm(Float64Array.from(isRepeat ? x0 : x), descents);
      if (descent.status === 'converged' && beats(descent)) return { index, descent: this.likeX0(descent) };
    }
    return undefined;
  }

  describe(answer: Descent, first: Descent): Partial<MinimizeResult> {
    const { warnings = [], ...description } = describeSolution(
      this.fit,
      answer,
      first,
      this.context,
      this.options,
    );
    if (answer.status === 'converged' && this.ways.scouted === this.fit.all && this.handicap(answer.x) > 1)
      warnings.push(
        'The curve swings widely between the points. If it has a frequency, a lower one may fit as well.',
      );
    if (this.options.likelihood)
      warnings.push('The option likelihood is ignored: a fit has standard errors without it.');
    return { ...description, warnings };
  }

  isClearlyBetter(f: number, than: number, { firstValue }: Descents): boolean {
    if (!(than < Infinity)) return f < Infinity;
    const magnitude = this.fit.all.magnitude || Math.sqrt(Math.min(1, firstValue || 1));
    return than - f > CLEARLY.ofValue * than + (CLEARLY.ofData * magnitude) ** 2;
  }

  private get isLinear(): boolean {
    return this.x0.length <= MOST_PARAMETERS && this.plan.starts.nonlinear.length === 0;
  }

  /** Made when it is first needed, as it calls the model. */
  private get plan(): { starts: FitStarts; share: number } {
    const { scouted } = this.ways;
    const session = (): Session => this.context.session(this.options.seed);
    return (this.planned ??= {
      // A fresh session for each call, so that a start does not depend on those before it.
      starts: new FitStarts(
        (x) => scouted.residuals(session())(x),
        this.x0,
        this.context.layout.bounds,
        scouted.magnitude,
        scouted.terms.data,
      ),
      share: Math.min(1, CHEAP / scouted.operations(this.x0, session())),
    });
  }

  private confirm(x0: Float64Array, descents: Descents): Descent {
    const limit = EVALUATIONS.confirming;
    if (!this.ways.isLarge) return this.ways.onAll(x0, descents, false, limit);
    const solution = this.ways.bySample(x0, descents, false, limit);
    const isWorthAll = solution.status !== 'converged' && solution.examined && descents.canGoOn;
    return isWorthAll ? this.ways.onAll(Float64Array.from(solution.x), descents, false, limit) : solution;
  }

  /** The factor on f of a curve that swings between the points. */
  private handicap(x: number[]): number {
    const { sumFor, all } = this.fit;
    const { data, count } = all.terms;
    // A sample is uneven, which tells aliases apart by itself.
    if (!sumFor || data?.x.length !== 1 || this.ways.scouted !== all) return 1;
    this.swings ??= swingTest(data, (points) =>
      sumFor(points).residuals(this.context.session(this.options.seed)),
    );
    return this.swings(x) ? 1 + BY_CHANCE / Math.max(1, count - x.length) : 1;
  }

  private likeX0(descent: Descent): Descent {
    if (descent.status !== 'converged' || !descent.examined?.at || this.x0.length > MOST_PARAMETERS)
      return descent;
    const { scouted } = this.ways;
    const residuals = scouted.residuals(this.context.session(this.options.seed));
    const x = nearestEquivalent(descent.x, this.x0, this.context.layout.bounds, residuals, scouted.magnitude);
    return x === descent.x ? descent : this.ways.examined({ ...descent, x });
  }
}
