// The search for a fit's best minimum. Further starts are scouted briefly, and only one that promises a lower
// minimum is taken to its end.
import { InputError } from '../../base/errors';
import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import { leavesOnlyNoise } from '../../fit/statistics';
import type { Status } from '../../solver/types';
import type { Context, Session } from '../context';
import { clamped } from '../layout';
import type { SolveSeries } from '../../drivers/series';
import type { Choice, Findings, Strategy } from '../../drivers/restarts/strategy';
import type { MinimizeResult } from '../types';
import { nearestEquivalent, swingTest, unlikeness } from './equivalents';
import { FitDescents } from './fit-descents';
import { describeSolution, type FitMinimum } from './solution';
import { FitStarts } from './starts';
import type { Fit } from './sum-of-squares';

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

export function fitStrategy(fit: Fit, context: Context, series: SolveSeries): Strategy {
  if (series.options.maximize)
    throw new InputError('A fit makes its sum of squares least, so it cannot have the option maximize.', {
      location: context.locate('options'),
    });
  return new FitStrategy(fit, context, series);
}

class FitStrategy implements Strategy {
  readonly confirmsLater = true;
  private readonly ways: FitDescents;
  private readonly options: Options;
  private readonly x0: Float64Array;
  private planned?: { starts: FitStarts; share: number };
  /** The first start, if its descent on all the points has been put off in the hope of a fit that makes it needless. */
  private postponed?: Float64Array;
  private swings?: (x: number[]) => boolean;

  constructor(
    private readonly fit: Fit,
    private readonly context: Context,
    private readonly series: SolveSeries,
  ) {
    this.options = series.options;
    this.ways = new FitDescents(fit, context, series, () => this.isLinear);
    this.x0 = clamped(context.x0, context.layout.bounds);
  }

  get restarts(): number {
    if (this.x0.length > MOST_PARAMETERS) return 0;
    // A linear fit has one minimum.
    if (this.isLinear) return this.postponed ? 1 : 0;
    return Math.max(STARTS.least, Math.round(STARTS.most * this.plan.share));
  }

  first(x0: Float64Array): FitMinimum {
    if (this.ways.isLarge) {
      const solution = this.ways.bySample(x0, true);
      if (['converged', 'budget'].includes(solution.status) || this.series.budget.exhausted)
        return this.likeX0(solution);
      this.postponed = x0;
      if ((this.options.restarts ?? this.restarts) > 0) return solution;
      this.postponed = undefined;
    }
    return this.likeX0(this.ways.onAll(x0, true));
  }

  furtherStart(random: Random): Float64Array {
    return this.plan.starts.start(random, Math.max(GUESSES.least, GUESSES.most * this.plan.share));
  }

  further(x0: Float64Array): FitMinimum {
    return this.ways.tryBriefly(x0, EVALUATIONS.scouting);
  }

  better(findings: Findings): Choice | undefined {
    const rival = this.confirmedRival(findings);
    if (this.series.budget.exhausted) return rival;
    if (!this.postponed) return rival ?? this.lowestUnconfirmed(findings);
    const { data } = this.fit.all.terms;
    const residuals = (rival?.minimum as FitMinimum | undefined)?.examined?.residuals;
    if (data && residuals && leavesOnlyNoise(residuals, data)) return rival;
    const own = this.ways.onAll(this.postponed, false);
    const isLower = (a: FitMinimum, b: FitMinimum): boolean => this.isClearlyBetter(a.f, b.f);
    const isBeaten =
      rival && (own.status === 'converged' ? isLower(rival.minimum, own) : !isLower(own, rival.minimum));
    return isBeaten ? rival : { index: 0, minimum: this.likeX0(own) };
  }

  private confirmedRival({ first, starts }: Findings): Choice | undefined {
    const isLower = (f: number, than: number): boolean => this.isClearlyBetter(f, than);
    const score = ({ f, x }: Pick<FitMinimum, 'f' | 'x'>): number => f * this.handicap(x);
    // A start that swings between the points may be meant to, so its alias is given up only for a lower f.
    const mayBeMeant = this.handicap(Array.from(this.x0)) > 1;
    const beats = (rival: Pick<FitMinimum, 'f' | 'x'>): boolean =>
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
    while (candidates.length > 0 && !this.series.budget.exhausted) {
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
      const descent = this.confirm(Float64Array.from(isRepeat ? x0 : x));
      if (descent.status === 'converged' && beats(descent)) return { index, minimum: this.likeX0(descent) };
    }
    return undefined;
  }

  /** Where no start has converged, the lowest of them, taken to its end. */
  private lowestUnconfirmed({ first, starts }: Findings): Choice | undefined {
    if (first.status === 'converged') return undefined;
    const index = starts.reduce(
      (best, start, k) => (start && this.isClearlyBetter(start.f, starts[best]!.f) ? k : best),
      0,
    );
    if (index === 0) return undefined;
    const minimum = this.confirm(Float64Array.from(starts[index]!.x0));
    return this.isClearlyBetter(minimum.f, first.f) ? { index, minimum: this.likeX0(minimum) } : undefined;
  }

  describe(answer: FitMinimum, first: FitMinimum): MinimizeResult {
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
    const result = { ...answer, ...description, warnings: [...answer.warnings, ...warnings] };
    delete result.examined;
    return result;
  }

  isClearlyBetter(f: number, than: number): boolean {
    if (!(than < Infinity)) return f < Infinity;
    const magnitude = this.fit.all.magnitude || Math.sqrt(Math.min(1, this.series.firstValue || 1));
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

  private confirm(x0: Float64Array): FitMinimum {
    const limit = EVALUATIONS.confirming;
    if (!this.ways.isLarge) return this.ways.onAll(x0, false, limit);
    const solution = this.ways.bySample(x0, false, limit);
    const isWorthAll = solution.status !== 'converged' && solution.examined && !this.series.budget.exhausted;
    return isWorthAll ? this.ways.onAll(Float64Array.from(solution.x), false, limit) : solution;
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

  private likeX0(descent: FitMinimum): FitMinimum {
    if (descent.status !== 'converged' || !descent.examined?.at || this.x0.length > MOST_PARAMETERS)
      return descent;
    const { scouted } = this.ways;
    const residuals = scouted.residuals(this.context.session(this.options.seed));
    const x = nearestEquivalent(descent.x, this.x0, this.context.layout.bounds, residuals, scouted.magnitude);
    return x === descent.x ? descent : this.ways.examined({ ...descent, x });
  }
}
