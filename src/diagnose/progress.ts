import { MOST_AT_CORNER } from './corner';
import { FEW, VISIBLE } from './neighbourhood';
import type { ProblemWalk } from '../solver/problem-walk';
import type { LoopState } from '../solver/stopping/stopping-rule';

/** A run is looked back on after this many iterations, and then each time that it has grown by half. */
const SHORTEST_PERIOD = 50;
/** A period is slow if it gained no more than this share of the run's whole decrease. */
const SLOW = 1e-3;
/** Among many variables some always grow for a while, so one must do so for this many periods. */
const PERIODS_OF_GROWTH = 3;
/** With few variables, a slow period of this many iterations for each costs far more than a review. */
const LONG_PERIOD = 20;
/** On a smooth f a line search rarely takes this many trials. */
const LONG_SEARCH = 15;

/**
 * `settled`: the steps have nothing left to do. After a slow period, `stagnant`: neither f nor the gradient improved;
 * `drifting`: a variable grew past all its earlier sizes; `blocked`: most steps met the edge of f's domain.
 */
export type Progress = 'moving' | 'settled' | 'stagnant' | 'drifting' | 'blocked';

/** Watches the iterations for a reason to review the point. It decides nothing by itself. */
export class ProgressMonitor {
  /** The largest size, up to 1, that each variable has had: the yardstick of one that tends to 0. */
  readonly reach: Float64Array;
  /** The change in x over the last period; with many variables, in those that grow. */
  drift?: Float64Array;
  /** The start lies above every tangent plane so far. Only the review of a corner asks. */
  looksConvex = true;
  /** The last line search took as many trials as landing on a corner does. */
  searchWasLong = false;
  private searched = 0;
  private earlier: { iteration: number; x: Float64Array; f: number; gradientNorm: number };
  private growth?: { peak: Float64Array; periods: Uint32Array };
  private lowestGradient = Infinity;
  /** Iterations in a row with nothing to do, and how many prompt a review: more after each, since it ends a run or resets it. */
  private still = 0;
  private patience = 2;
  private atEdge = 0;

  constructor(
    private readonly walk: ProblemWalk,
    private readonly tolerance: number,
  ) {
    this.reach = walk.vectors.create();
    this.earlier = { iteration: 0, x: walk.x.slice(), f: Infinity, gradientNorm: Infinity };
  }

  observe({ record, direction, slope }: LoopState, gradientIsSmall: boolean): Progress {
    const { walk, tolerance, earlier } = this;
    this.noteSearch();
    this.looksConvex &&= walk.x.length <= MOST_AT_CORNER && this.isStartAboveTangent();
    // At the default tolerance a step of 1e-6 of x is nothing to do if it gains 1e-14 of f, and one of 1e-8 if it gains
    // 1e-12 of the decrease. A variable with a large offset, such as a timestamp, does its work in still smaller steps.
    const step = walk.vectors.relativeSize(direction, walk.x, this.reach);
    const isUnseen = -slope <= Math.max(1e-2 * tolerance ** 2 * Math.abs(walk.f), walk.measuredNoise);
    const isSpent = -slope <= tolerance ** 2 * (walk.f0 - walk.f);
    this.still = step <= (isUnseen ? 1 : isSpent ? 1e-2 : 1e-8) * tolerance ? this.still + 1 : 0;
    // A start near the minimum has a first gradient too small to be a yardstick, so a longer stillness counts too.
    const isSettled = this.still >= this.patience * (gradientIsSmall ? 1 : 5);
    if (isSettled) this.patience = Math.min(2 * this.patience, SHORTEST_PERIOD);

    if (walk.metUndefined) this.atEdge++;
    this.lowestGradient = Math.min(this.lowestGradient, record.gradientNorm);
    const length = record.iteration - earlier.iteration;
    if (!isSettled && length < Math.max(SHORTEST_PERIOD, earlier.iteration / 2)) return 'moving';
    const progress = isSettled ? 'settled' : this.judgePeriod(length);
    this.earlier = {
      iteration: record.iteration,
      x: walk.x.slice(),
      f: walk.f,
      gradientNorm: this.lowestGradient,
    };
    this.still = this.atEdge = 0;
    return progress;
  }

  /** Call after each line search, also one that found no step. */
  noteSearch(): void {
    const { evaluations, reviewEvaluations } = this.walk.budget;
    this.searchWasLong = evaluations - reviewEvaluations - this.searched > LONG_SEARCH;
    this.searched = evaluations - reviewEvaluations;
  }

  private isStartAboveTangent(): boolean {
    const { x, x0, f, f0, fullGradient } = this.walk;
    let [height, size] = [f0 - f, Math.abs(f0)];
    for (let i = 0; i < x.length; i++) {
      const change = fullGradient[i] * (x0[i] - x[i]) || 0;
      height -= change;
      size += Math.abs(change);
    }
    return height >= -1e-6 * size;
  }

  private judgePeriod(length: number): Progress {
    const { walk, earlier } = this;
    const { x } = walk;
    const { peak, periods } = (this.growth ??= {
      peak: Float64Array.from(walk.x0, Math.abs),
      periods: new Uint32Array(x.length),
    });
    for (let i = 0; i < x.length; i++) {
      periods[i] = Math.abs(x[i]) > (1 + VISIBLE) * peak[i] ? periods[i] + 1 : 0;
      peak[i] = Math.max(peak[i], Math.abs(x[i]));
    }
    const gain = earlier.f - walk.f;
    if (gain > SLOW * (walk.f0 - walk.f)) return 'moving';
    // A barrier can hold up each variable in its turn.
    if (this.atEdge > Math.max(length / 2, 10 * x.length)) return 'blocked';
    const isFew = x.length <= FEW;
    this.drift = x.map((value, i) => (isFew || periods[i] >= PERIODS_OF_GROWTH ? value - earlier.x[i] : 0));
    if (isFew ? periods.some(Boolean) || length >= LONG_PERIOD * (x.length + 10) : this.drift.some(Boolean))
      return 'drifting';
    return gain <= walk.noise && this.lowestGradient >= 0.9 * earlier.gradientNorm ? 'stagnant' : 'moving';
  }
}
