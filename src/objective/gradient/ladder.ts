// The slope of f along a line, with an error bound, from differences over a ladder of steps.

/** Each step is this much shorter than the last. It is irrational, so that rounding errors do not repeat. */
export const RATIO = 2 + Math.sqrt(5);

/** Rungs below the first one reach 1e-20 of its step. */
const LOWEST = 32;
/** An error that is this small a share of the slope ends the search. */
const ACCURATE = 1e-7;

/** φ(t) = f(x + t d). */
export interface Line {
  at(t: number): number;
  /** φ(0) */
  centre: number;
  /** The step nearest to h that x can take exactly; 0 if h is too short to move x. */
  representable(h: number): number;
}

export interface Rung {
  step: number;
  /** φ(step) − φ(0) */
  ahead: number;
  /** φ(−step) − φ(0) */
  behind: number;
}

export type Side = 'central' | 'forward' | 'backward';

export interface Estimate {
  slope: number;
  error: number;
  /** It comes from this rung and the next. */
  index: number;
  side: Side;
}

export class Ladder {
  private readonly rungs = new Map<number, Rung>();
  private top = 0;
  private bottom = -1;

  /**
   * Rung k has the step `firstStep` / RATIO^k. Rungs are evaluated when they are first needed.
   * Features of f no taller than `ripple` count as noise, however small f is.
   */
  constructor(
    private readonly line: Line,
    private readonly firstStep: number,
    private readonly ripple = 0,
  ) {}

  rung(index: number): Rung {
    let rung = this.rungs.get(index);
    if (!rung) {
      const { line } = this;
      const step = line.representable(this.firstStep / RATIO ** index);
      const change = (t: number): number => (step > 0 ? line.at(t) - line.centre : NaN);
      rung = { step, ahead: change(step), behind: change(-step) };
      this.rungs.set(index, rung);
      this.top = Math.min(this.top, index);
      this.bottom = Math.max(this.bottom, index);
    }
    return rung;
  }

  quotient(index: number, side: Side): number {
    const { step, ahead, behind } = this.rung(index);
    if (side === 'central') return (ahead - behind) / (2 * step);
    return side === 'forward' ? ahead / step : -behind / step;
  }

  /** Richardson's extrapolation of two rungs to step 0. The leading error is h² if central, else h. */
  extrapolated(index: number, side: Side): number {
    const [coarse, fine] = [this.quotient(index, side), this.quotient(index + 1, side)];
    const ratio = this.rung(index).step / this.rung(index + 1).step;
    return fine + (fine - coarse) / ((side === 'central' ? ratio * ratio : ratio) - 1);
  }

  /** Half the jump from the left slope to the right one, if it lasts over the rungs of an estimate. */
  kink(index: number): number {
    const jump = (k: number): number =>
      Math.abs(this.extrapolated(k, 'forward') - this.extrapolated(k, 'backward'));
    const [coarse, fine] = [jump(index), jump(index + 1)];
    return fine > coarse / 4 ? Math.min(coarse, fine) / 2 : 0;
  }

  /** |φ''| */
  curvature(index: number): number {
    const { step, ahead, behind } = this.rung(index);
    return Math.abs(ahead + behind) / step ** 2;
  }

  /** Whether f did not change at all. */
  isFlat(index: number): boolean {
    const { ahead, behind } = this.rung(index);
    return ahead === 0 && behind === 0;
  }

  /** The error in a quotient from rounding f to double precision. */
  rounding(index: number): number {
    const { step, ahead, behind } = this.rung(index);
    const size = Math.abs(this.line.centre) + Math.min(Math.abs(ahead) || 0, Math.abs(behind) || 0);
    return (Number.EPSILON * size) / step;
  }

  /**
   * Goes down while truncation limits the accuracy, and up while noise does. Where f has a slope at
   * several scales it settles on the coarsest, as long as the finer features are slight beside f.
   */
  measure(): Estimate | undefined {
    for (let index = 0; index < LOWEST && this.rung(index + 2).step > 0 && !this.isFlat(index + 2); index++) {
      const finest = this.estimate(index, 'central', 0);
      // Extrapolation is exact for a quartic even over steps far beyond its scale, which suit nothing else.
      const truncation = Math.abs(this.quotient(index + 2, 'central') - finest.slope);
      if (this.isAccurate(finest) && truncation <= 1e-3 * this.magnitude(finest)) return finest;
      const best = this.best('central');
      if (!best) continue;
      // Until rounding weighs more with each rung, the changes in f still dwarf f itself.
      if (this.rounding(index + 2) <= this.rounding(index + 1)) continue;
      const noise = best.error * this.rung(best.index).step;
      const isPast = index >= best.index + 2 && best.error < 0.01 * this.magnitude(best);
      if (isPast && noise <= Math.max(1e-4 * Math.abs(this.line.centre), this.ripple)) break;
      if (this.rounding(index + 2) > best.error / 8) break;
    }
    const longest = Math.max(1e12 * this.firstStep, 1e9);
    while (this.rung(this.top).step < longest && this.wantsLongerSteps()) this.rung(this.top - 1);
    return this.plateauOr(this.choice());
  }

  private wantsLongerSteps(): boolean {
    const { ahead, behind } = this.rung(this.top);
    if (!Number.isFinite(ahead) && !Number.isFinite(behind)) return false;
    const best = this.choice();
    if (!best) return this.isFlat(this.bottom) || this.rung(this.top + 2).step === 0;
    return best.index <= this.top + 1 && !this.isAccurate(best);
  }

  /** Near a minimum the slope vanishes, so accuracy is also judged by the slope a short way off. */
  private magnitude({ slope, index }: Estimate): number {
    const curvature = this.curvature(index);
    const way = Math.min(this.rung(index).step, Math.sqrt(Math.abs(this.line.centre) / curvature));
    return Math.abs(slope) + (curvature * way || 0);
  }

  private isAccurate(estimate: Estimate): boolean {
    return estimate.error < Infinity && estimate.error <= ACCURATE * this.magnitude(estimate);
  }

  /** One-sided differences serve at the edge of f's domain, or of a cliff. */
  private choice(): Estimate | undefined {
    let chosen = this.best('central');
    if (chosen && chosen.error <= 1e-3 * Math.abs(chosen.slope)) return chosen;
    for (const side of ['forward', 'backward'] as const) {
      const estimate = this.best(side);
      const isKink = chosen?.side === 'central' && chosen.error < 1e-3 * this.kink(chosen.index);
      if (estimate && !isKink && (!chosen || estimate.error < 1e-3 * chosen.error)) chosen = estimate;
    }
    return chosen;
  }

  /**
   * Steps that leave f unchanged mean either few digits in f, or a true plateau. Only the first shows
   * the same clear slope on both sides further out.
   */
  private plateauOr(sloped: Estimate | undefined): Estimate | undefined {
    if (sloped && Math.abs(sloped.slope) > 2 * (sloped.error + this.kink(sloped.index))) return sloped;
    for (let index = this.top; index <= this.bottom; index++) {
      if (this.isFlat(index)) return { slope: 0, error: this.rounding(index), index, side: 'central' };
    }
    return sloped;
  }

  /** The estimate with the least error among the rungs so far that change f. */
  private best(side: Side): Estimate | undefined {
    let best: Estimate | undefined;
    let noise = 0;
    for (let index = this.bottom - 2; index >= this.top; index--) {
      if (this.isFlat(index + 2)) {
        // The first change in f above a flat rung is about one unit of its last digit.
        const { ahead, behind } = this.rung(index + 1);
        noise = Math.max(Math.abs(ahead), Math.abs(behind)) / RATIO || 0;
        continue;
      }
      const estimate = this.estimate(index, side, noise);
      if (!Number.isFinite(estimate.error)) continue;
      noise = Math.max(noise, this.estimate(index, side, 0).error * this.rung(index + 2).step);
      if (!best || estimate.error < best.error) best = estimate;
    }
    return best;
  }

  /**
   * How far φ(0) lies from the parabola in |t| through three rungs' even parts. Steps that leap over a
   * narrow well see no slope, and only this shows that they are too long.
   */
  private depth(index: number): number {
    const rungs = [this.rung(index), this.rung(index + 1), this.rung(index + 2)];
    const weight = ({ step }: Rung): number =>
      rungs.reduce(
        (product, other) => (other.step === step ? product : (product * other.step) / (other.step - step)),
        1,
      );
    return Math.abs(rungs.reduce((sum, rung) => sum + (weight(rung) * (rung.ahead + rung.behind)) / 2, 0));
  }

  /** Its error is its distance from the next finer estimate, and at least `noise` in f over its step. */
  private estimate(index: number, side: Side, noise: number): Estimate {
    const slope = this.extrapolated(index, side);
    const gap = Math.abs(slope - this.extrapolated(index + 1, side));
    if (side === 'central') noise = Math.max(noise, this.depth(index));
    return {
      slope,
      error: Math.max(gap, noise / this.rung(index + 1).step, this.rounding(index + 1)),
      index,
      side,
    };
  }
}
