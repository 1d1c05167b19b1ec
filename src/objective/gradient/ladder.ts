// The slope of f along a line, with an error bound, from differences over a ladder of steps.

/** Each step is this much shorter than the last. It is irrational, so that rounding errors do not repeat. */
export const RATIO = 2 + Math.sqrt(5);

/** Rungs below the first one reach 1e-20 of its step; those above, 1e12 of it. */
const LOWEST = 32;
const HIGHEST = -19;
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

  /** Rung k has the step `firstStep` / RATIO^k. Rungs are evaluated when they are first needed. */
  constructor(
    private readonly line: Line,
    private readonly firstStep: number,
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

  /** Half the jump from the left slope to the right one, as far as it shows at this rung. */
  kink(index: number): number {
    return Math.abs(this.extrapolated(index, 'forward') - this.extrapolated(index, 'backward')) / 2;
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

  /** The indices, from `from` down, whose steps and the next still move x. */
  *descent(from: number): Generator<number> {
    for (let index = from; index < LOWEST && this.rung(index + 1).step > 0; index++) yield index;
  }

  /**
   * Goes down while truncation limits the accuracy, and up while noise does. Where several scales of f
   * have a slope of their own, it settles on the coarsest: finer ones are noise to a minimiser.
   */
  measure(): Estimate | undefined {
    for (const index of this.descent(1)) {
      const best = this.best('central');
      if (this.isFlat(index + 1)) break;
      if (!best) continue;
      const isPast = index >= best.index + 2 && best.error < 0.01 * this.magnitude(best);
      if (isPast || this.isAccurate(best) || this.rounding(index + 1) >= best.error / 8) break;
    }
    while (this.top > HIGHEST && this.wantsLongerSteps()) this.rung(this.top - 1);
    return this.choice();
  }

  private wantsLongerSteps(): boolean {
    const { ahead, behind } = this.rung(this.top);
    if (!Number.isFinite(ahead) && !Number.isFinite(behind)) return false;
    // Up to a change in f that stands well clear of its rounding and noise.
    if (this.isFlat(this.top) || this.isFlat(this.top + 1)) return true;
    const best = this.choice();
    return best !== undefined && best.index <= this.top + 1 && !this.isAccurate(best);
  }

  /** Near a minimum the slope vanishes, so accuracy is also judged by the slope one step away. */
  private magnitude({ slope, index }: Estimate): number {
    return Math.abs(slope) + (this.curvature(index) * this.rung(index).step || 0);
  }

  private isAccurate(estimate: Estimate): boolean {
    return estimate.error <= ACCURATE * this.magnitude(estimate);
  }

  /** One-sided differences serve at the edge of f's domain, or of a cliff. */
  private choice(): Estimate | undefined {
    const central = this.best('central');
    if (central && central.error <= 1e-3 * this.magnitude(central) && !this.isCliff(central)) return central;
    let chosen = central;
    for (const side of ['forward', 'backward'] as const) {
      const estimate = this.best(side);
      if (estimate && (!chosen || estimate.error < 1e-3 * chosen.error)) chosen = estimate;
    }
    return chosen;
  }

  private isCliff({ index }: Estimate): boolean {
    return Math.abs(this.quotient(index + 1, 'central')) > 2 * Math.abs(this.quotient(index, 'central'));
  }

  /**
   * The estimate with the least error among the rungs so far. An estimate's error is its distance from the
   * next finer one, and at least the noise that finer rungs have shown, over its step.
   */
  private best(side: Side): Estimate | undefined {
    let sloped: Estimate | undefined;
    let flat: Estimate | undefined;
    let noise = 0;
    for (let index = this.bottom - 2; index >= this.top; index--) {
      const slope = this.extrapolated(index, side);
      const gap = Math.abs(slope - this.extrapolated(index + 1, side));
      if (!Number.isFinite(gap)) continue;
      noise = Math.max(noise, gap * this.rung(index + 2).step);
      const error = Math.max(gap, noise / this.rung(index + 1).step, this.rounding(index + 1));
      const estimate = { slope, error, index, side };
      if (this.isFlat(index + 2)) {
        if (this.isFlat(index)) flat = estimate;
      } else if (!sloped || error < sloped.error) sloped = estimate;
    }
    if (!flat || !sloped) return sloped ?? flat;
    // Steps that leave f unchanged mean either few digits in f, or a true plateau. Only the first shows
    // the same clear slope on both sides further out.
    const isClear = Math.abs(sloped.slope) > 4 * sloped.error + 2 * this.kink(sloped.index);
    return isClear ? sloped : flat;
  }
}
