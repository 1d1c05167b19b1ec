// The search for a fit's best minimum. Further starts are screened briefly, and only one that promises a lower
// minimum is taken to its end.
import { InputError } from '../../base/errors';
import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import { leavesOnlyNoise } from '../statistics';
import type { Status } from '../../solver/types';
import { inBox } from '../box';
import type { SolveSeries } from '../../drivers/series';
import type { Choice, Findings, Strategy } from '../../drivers/restarts/strategy';
import type { FitDescription } from '../types';
import { nearestEquivalent, aliasTest, unlikeness } from './equivalents';
import { LocalFits } from './local-fits';
import { describeSolution, type FitMinimum } from '../solution';
import type { Calls } from '../user-code';
import { FitStarts } from './starts';
import type { Fit } from '../sum-of-squares';

/** Further starts, and the guesses from which each is chosen. Both shrink for a costly model, down to the least. */
const STARTS = { most: 20, least: 4 };
const GUESSES = { most: 240, least: 20 };
/** The operations of one evaluation up to which a model is not costly. */
const CHEAP = 20_000;
/** With more parameters than this, guesses are no help. */
const MOST_PARAMETERS = 50;
/** Evaluations for each start, and for one that is taken to its end. */
const EVALUATIONS = { screening: 1000, confirming: 20_000 };
/** How many starts are taken further, of those that converged and of those that were cut short. */
const MOST_CONFIRMED = 2;
/** Two minima differ if f does by this share, and by more than residuals of this share of the data would give. */
const CLEARLY = { ofValue: 1e-7, ofData: 1e-9 };
/** The most by which chance lowers χ² between two curves that fit alike: three standard deviations, squared. */
const BY_CHANCE = 9;

export function fitStrategy(fit: Fit, series: SolveSeries): Strategy {
  if (series.options.maximize)
    throw new InputError('A fit makes its sum of squares least, so it cannot have the option maximize.', {
      location: fit.code.locate('options'),
    });
  return new FitStrategy(fit, series);
}

class FitStrategy implements Strategy {
  readonly confirmsLater = true;
  private readonly local: LocalFits;
  private readonly options: Options;
  private readonly x0: Float64Array;
  private planned?: { starts: FitStarts; share: number };
  /** The first start, if its descent on all the points has been put off in the hope of a fit that makes it needless. */
  private postponed?: Float64Array;
  private isAliased?: (x: number[]) => boolean;

  constructor(
    private readonly fit: Fit,
    private readonly series: SolveSeries,
  ) {
    this.options = series.options;
    this.local = new LocalFits(fit, series, () => this.isLinear);
    this.x0 = inBox(fit.code.x0, fit.code.bounds);
  }

  get restarts(): number {
    if (this.x0.length > MOST_PARAMETERS) return 0;
    // A linear fit has one minimum.
    if (this.isLinear) return this.postponed ? 1 : 0;
    return Math.max(STARTS.least, Math.round(STARTS.most * this.plan.share));
  }

  first(x0: Float64Array): FitMinimum {
    if (this.local.isLarge) {
      const solution = this.local.bySample(x0, true);
      if (['converged', 'budget'].includes(solution.status) || this.series.budget.exhausted)
        return this.nearestEquivalent(solution);
      this.postponed = x0;
      if ((this.options.restarts ?? this.restarts) > 0) return solution;
      this.postponed = undefined;
    }
    return this.nearestEquivalent(this.local.onAll(x0, true));
  }

  furtherStart(random: Random): Float64Array {
    return this.plan.starts.start(random, Math.max(GUESSES.least, GUESSES.most * this.plan.share));
  }

  further(x0: Float64Array): FitMinimum {
    return this.local.tryBriefly(x0, EVALUATIONS.screening);
  }

  better(findings: Findings): Choice | undefined {
    const rival = this.confirmedRival(findings);
    if (this.series.budget.exhausted) return rival;
    if (!this.postponed) return rival ?? this.lowestUnconfirmed(findings);
    const { data } = this.fit.all.terms;
    const residuals = (rival?.minimum as FitMinimum | undefined)?.examined?.residuals;
    if (data && residuals && leavesOnlyNoise(residuals, data)) return rival;
    const own = this.local.onAll(this.postponed, false);
    const isLower = (a: FitMinimum, b: FitMinimum): boolean => this.isClearlyBetter(a.f, b.f);
    const isBeaten =
      rival && (own.status === 'converged' ? isLower(rival.minimum, own) : !isLower(own, rival.minimum));
    return isBeaten ? rival : { index: 0, minimum: this.nearestEquivalent(own) };
  }

  private confirmedRival({ first, starts }: Findings): Choice | undefined {
    const isLower = (f: number, than: number): boolean => this.isClearlyBetter(f, than);
    const score = ({ f, x }: Pick<FitMinimum, 'f' | 'x'>): number => f * this.aliasPenalty(x);
    // A start that swings between the points may be meant to, so its alias is given up only for a lower f.
    const mayBeMeant = this.aliasPenalty(Array.from(this.x0)) > 1;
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
      const isRepeat = this.local.isLarge || this.local.screened === this.fit.all;
      const descent = this.confirm(Float64Array.from(isRepeat ? x0 : x));
      if (descent.status === 'converged' && beats(descent))
        return { index, minimum: this.nearestEquivalent(descent) };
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
    return this.isClearlyBetter(minimum.f, first.f)
      ? { index, minimum: this.nearestEquivalent(minimum) }
      : undefined;
  }

  describe(answer: FitMinimum, first: FitMinimum): FitMinimum & FitDescription {
    const { warnings = [], ...description } = describeSolution(this.fit, answer, first, this.options);
    if (
      answer.status === 'converged' &&
      this.local.screened === this.fit.all &&
      this.aliasPenalty(answer.x) > 1
    )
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
    const { screened } = this.local;
    const calls = (): Calls => this.fit.code.calls(this.options.seed);
    return (this.planned ??= {
      // A fresh calls for each call, so that a start does not depend on those before it.
      starts: new FitStarts(
        (x) => screened.residuals(calls())(x),
        this.x0,
        this.fit.code.bounds,
        screened.magnitude,
        screened.terms.data,
      ),
      share: Math.min(1, CHEAP / screened.operations(this.x0, calls())),
    });
  }

  private confirm(x0: Float64Array): FitMinimum {
    const limit = EVALUATIONS.confirming;
    if (!this.local.isLarge) return this.local.onAll(x0, false, limit);
    const solution = this.local.bySample(x0, false, limit);
    const isWorthAll = solution.status !== 'converged' && solution.examined && !this.series.budget.exhausted;
    return isWorthAll ? this.local.onAll(Float64Array.from(solution.x), false, limit) : solution;
  }

  /** The factor on f of a curve that swings between the points. */
  private aliasPenalty(x: number[]): number {
    const { sumFor, all } = this.fit;
    const { data, count } = all.terms;
    // A sample is uneven, which tells aliases apart by itself.
    if (!sumFor || data?.x.length !== 1 || this.local.screened !== all) return 1;
    this.isAliased ??= aliasTest(data, (points) =>
      sumFor(points).residuals(this.fit.code.calls(this.options.seed)),
    );
    return this.isAliased(x) ? 1 + BY_CHANCE / Math.max(1, count - x.length) : 1;
  }

  private nearestEquivalent(descent: FitMinimum): FitMinimum {
    if (descent.status !== 'converged' || !descent.examined?.at || this.x0.length > MOST_PARAMETERS)
      return descent;
    const { screened } = this.local;
    const residuals = screened.residuals(this.fit.code.calls(this.options.seed));
    const x = nearestEquivalent(descent.x, this.x0, this.fit.code.bounds, residuals, screened.magnitude);
    return x === descent.x ? descent : this.local.examined({ ...descent, x });
  }
}
