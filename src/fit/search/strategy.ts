// The search for a fit's best minimum. Further starts are screened briefly, and only one that promises a lower
// minimum is taken to its end.
import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import type { Choice, Findings, Strategy } from '../../drivers/restarts/strategy';
import type { SolveSeries } from '../../drivers/series';
import type { Status } from '../../solver/types';
import { inBox } from '../box';
import { describeSolution, type FitMinimum } from '../solution';
import type { SumOfSquares } from '../sum-of-squares';
import type { FitDescription } from '../types';
import { nearestEquivalent, unlikeness } from './equivalents';
import { LocalFits, type FitDescent } from './local-fits';
import { quickSearch } from './quick-search';
import { Ranking } from './ranking';
import { FitStarts, MOST_PARAMETERS } from './starts';

/** Further starts, and the guesses from which each is chosen. Both shrink for a costly model, down to the least. */
const STARTS = { most: 20, least: 4 };
const GUESSES = { most: 240, least: 20 };
/** The operations of one evaluation up to which a model is not costly. */
const CHEAP = 20_000;
/** Evaluations for each start, and for one that is taken to its end. */
const EVALUATIONS = { screening: 1000, confirming: 20_000 };
/** How many starts are taken further, of those that converged and of those that were cut short. */
const MOST_CONFIRMED = 2;

export class FitStrategy implements Strategy {
  readonly confirmsLater = true;
  private readonly local: LocalFits;
  private readonly ranking: Ranking;
  private readonly options: Options & { seed: number };
  private readonly x0: Float64Array;
  private planned?: { starts: FitStarts; share: number; hasLearnt?: boolean };

  /** `hint` is the first of the further starts. */
  constructor(
    private readonly sum: SumOfSquares,
    private readonly series: SolveSeries,
    private readonly hint?: Float64Array,
  ) {
    this.options = series.options;
    this.local = new LocalFits(sum, series, () => this.hasOneMinimum);
    this.ranking = new Ranking(sum, series, this.local.screened !== sum);
    this.x0 = inBox(sum.code.x0, sum.code.bounds);
  }

  get restarts(): number {
    // Guesses are no help with many parameters, nor where all are solved for.
    if (this.x0.length > MOST_PARAMETERS || this.isLinear) return this.hint ? 1 : 0;
    return Math.max(STARTS.least, Math.round(STARTS.most * this.plan.share));
  }

  first(x0: Float64Array): FitMinimum {
    if (!this.local.isLarge) return this.nearestEquivalent(this.local.onAll(x0, true));
    const descent = this.local.bySample(x0, true);
    // A further start may make the solver on all the points needless.
    if (!descent.isUnconfirmed || (this.options.restarts ?? this.restarts) > 0)
      return this.nearestEquivalent(descent);
    return this.nearestEquivalent(this.local.onAll(Float64Array.from(descent.x), true));
  }

  furtherStart(random: Random, number: number): Float64Array {
    if (number === 1 && this.hint) return this.hint;
    const { plan } = this;
    const guesses = Math.max(GUESSES.least, GUESSES.most * plan.share);
    if (!plan.hasLearnt) plan.starts.learn(guesses);
    plan.hasLearnt = true;
    return plan.starts.start(random, guesses);
  }

  further(x0: Float64Array): FitMinimum {
    return this.local.screen(x0, EVALUATIONS.screening);
  }

  better(findings: Findings): Choice | undefined {
    const first: FitDescent = findings.first;
    const rival = this.confirmedRival(findings);
    if (rival || this.series.budget.exhausted) return rival;
    if (!first.isUnconfirmed) return this.lowestUnconfirmed(findings);
    return { index: 0, minimum: this.nearestEquivalent(this.local.onAll(Float64Array.from(first.x), false)) };
  }

  /** The answer from x0, unless a short search from `hints` and from guesses does better. */
  searchQuickly(x0: Float64Array, hints: Float64Array[], isCharted: boolean): FitMinimum {
    const { local, ranking, options } = this;
    const searches = options.restarts !== 0 && options.stop !== 'paper';
    const limit = searches ? EVALUATIONS.screening : undefined;
    const first = local.isLarge
      ? this.confirmed(x0)
      : this.nearestEquivalent(local.onAll(x0, isCharted, limit));
    if (!searches || this.series.budget.exhausted) return first;
    const best = quickSearch(local.screened, [first.x, ...hints], this.series);
    if (
      first.status === 'converged' &&
      !ranking.isClearlyBetter(
        ranking.score({ x: best.x, f: this.sum.valueAt(best.x, options.seed) }),
        ranking.score(first),
      )
    )
      return first;
    const rival = best.f < Infinity ? this.confirmed(best.x) : first;
    const isBetter =
      first.status === 'converged'
        ? rival.status === 'converged' && ranking.score(rival) < ranking.score(first)
        : !ranking.isClearlyBetter(first.f, rival.f) || first.violation;
    return isBetter && !rival.violation ? rival : first;
  }

  /** A start, taken to its end on all the points. */
  confirmed(x0: Float64Array): FitMinimum {
    const { local } = this;
    const limit = EVALUATIONS.confirming;
    const descent: FitDescent = local.isLarge
      ? local.bySample(x0, false, limit)
      : local.onAll(x0, false, limit);
    const isOpen = descent.isUnconfirmed && !this.series.budget.exhausted;
    return this.nearestEquivalent(isOpen ? local.onAll(Float64Array.from(descent.x), false, limit) : descent);
  }

  private confirmedRival({ first, starts }: Findings): Choice | undefined {
    const isLower = (f: number, than: number): boolean => this.isClearlyBetter(f, than);
    const score = (minimum: Pick<FitMinimum, 'f' | 'x'>): number => this.ranking.score(minimum);
    // A start that swings between the points may be meant to, so its alias is given up only for a lower f.
    const mayBeMeant = this.ranking.aliasPenalty(this.x0) > 1;
    const beats = (rival: Pick<FitMinimum, 'f' | 'x'>): boolean =>
      first.status === 'converged'
        ? isLower(score(rival), score(first)) && (!mayBeMeant || isLower(rival.f, first.f))
        : first.violation !== undefined || !isLower(first.f, rival.f);
    let candidates = starts
      .flatMap((start, index) =>
        start && index > 0 && start.f < Infinity && !start.violation ? [{ ...start, index }] : [],
      )
      .filter(({ status }) => status === 'converged' || status === 'budget')
      // A start that was screened on a sample may still gain on all the points.
      .filter((start) => (first as FitDescent).isUnconfirmed ?? beats(start))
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
      const isRepeat = this.local.isLarge || this.local.screened === this.sum;
      const descent = this.confirmed(Float64Array.from(isRepeat ? x0 : x));
      if (descent.status === 'converged' && beats(descent)) return { index, minimum: descent };
    }
    return undefined;
  }

  /** Where no start has converged, the lowest of them, taken to its end. */
  private lowestUnconfirmed({ first, starts }: Findings): Choice | undefined {
    if (first.status === 'converged') return undefined;
    const index = starts.reduce(
      (best, start, k) =>
        start && !start.violation && this.isClearlyBetter(start.f, starts[best]!.f) ? k : best,
      0,
    );
    if (index === 0) return undefined;
    const minimum = this.confirmed(Float64Array.from(starts[index]!.x0));
    return !minimum.violation && this.isClearlyBetter(minimum.f, first.f) ? { index, minimum } : undefined;
  }

  describe(answer: FitDescent, first: FitMinimum): FitMinimum & FitDescription {
    const { warnings, ...description } = describeSolution(this.sum, answer, first, this.series);
    if (answer.status === 'converged' && this.ranking.aliasPenalty(answer.x) > 1)
      warnings.push(
        'The curve swings widely between the points. If it has a frequency, a lower one may fit as well.',
      );
    const result = { ...answer, ...description, warnings: [...answer.warnings, ...warnings] };
    delete result.examined;
    delete result.isUnconfirmed;
    return result;
  }

  isClearlyBetter(f: number, than: number): boolean {
    return this.ranking.isClearlyBetter(f, than);
  }

  private get isLinear(): boolean {
    return this.x0.length <= MOST_PARAMETERS && this.plan.starts.nonlinear.length === 0;
  }

  /** Of the losses, only Cauchy's is not convex. */
  private get hasOneMinimum(): boolean {
    return this.isLinear && this.sum.loss?.name !== 'cauchy';
  }

  /** Made when it is first needed, as it calls the model. */
  private get plan(): NonNullable<FitStrategy['planned']> {
    const { screened } = this.local;
    const { seed } = this.options;
    return (this.planned ??= {
      starts: new FitStarts(screened, seed),
      share: Math.min(1, CHEAP / screened.operations(this.x0, screened.code.calls(seed))),
    });
  }

  private nearestEquivalent(descent: FitMinimum): FitMinimum {
    if (descent.status !== 'converged' || !descent.examined?.at || this.x0.length > MOST_PARAMETERS)
      return descent;
    const { screened } = this.local;
    const { code, magnitude } = screened;
    const residuals = screened.residuals(code.calls(this.options.seed));
    const x = nearestEquivalent(descent.x, this.x0, code.bounds, residuals, magnitude);
    return x === descent.x ? descent : this.local.examined({ ...descent, x });
  }
}
