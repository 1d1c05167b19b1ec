// The slope of f along a line, with an error bound, from a table of differences over ever shorter steps (Ridders).

/** Each row's step is this much shorter than the last. It is irrational, so that rounding errors do not repeat. */
export const RATIO = 2 + Math.sqrt(5);
/** Rows reach down to 1e-20 of the first step, and up by this factor or to this step. */
export const LAST_ROW = 32;
const LONGEST = { factor: 1e12, step: 1e9 };
/** An error that is this share of the slope ends the search; one that is `usable` may, once shorter steps do worse. */
const ERROR = { accurate: 1e-7, usable: 1e-2 };
/** One quantity is small beside another if it is this share of it. */
const SMALL = 1e-3;
/** Features below this share of f are noise, where f has a clear slope across them. */
const SLIGHT = 1e-4;

/** φ(t) = f(x + t d). */
export interface Line {
  at(t: number): number;
  /** φ(0) */
  centre: number;
  /** The step nearest to h that x can take exactly; 0 if h is too short to move x. */
  representable(h: number): number;
}

/** φ(step) − φ(0) and φ(−step) − φ(0). */
interface Row {
  step: number;
  ahead: number;
  behind: number;
}

export type Side = 'central' | 'forward' | 'backward';

/** It comes from the row `index` and the next. */
export interface Estimate {
  slope: number;
  error: number;
  index: number;
  side: Side;
}

/** Heights in f that count as noise: any `ripple` up to this one, and a known `jump` wherever f is taken. */
export interface Roughness {
  ripple?: number;
  jump?: number;
}

export class DifferenceTable {
  private readonly rows = new Map<number, Row>();
  /** `best` goes over them all again for each new row. */
  private readonly centralEstimates = new Map<number, Estimate>();
  private top = 0;
  private bottom = -1;

  /** Row k has the step `firstStep` / RATIO^k. Rows are evaluated when they are first needed. */
  constructor(
    private readonly line: Line,
    private readonly firstStep: number,
    private readonly roughness: Roughness = {},
  ) {}

  row(index: number): Row {
    let row = this.rows.get(index);
    if (!row) {
      const { line } = this;
      const step = line.representable(this.firstStep / RATIO ** index);
      const change = (t: number): number => (step > 0 ? line.at(t) - line.centre : NaN);
      this.rows.set(index, (row = { step, ahead: change(step), behind: change(-step) }));
      this.top = Math.min(this.top, index);
      this.bottom = Math.max(this.bottom, index);
    }
    return row;
  }

  quotient(index: number, side: Side): number {
    const { step, ahead, behind } = this.row(index);
    if (side === 'central') return (ahead - behind) / (2 * step);
    return side === 'forward' ? ahead / step : -behind / step;
  }

  /** Richardson's extrapolation of two rows to step 0. The leading error is h² if central, else h. */
  extrapolated(index: number, side: Side): number {
    const coarse = this.quotient(index, side);
    const fine = this.quotient(index + 1, side);
    const ratio = this.row(index).step / this.row(index + 1).step;
    return fine + (fine - coarse) / ((side === 'central' ? ratio * ratio : ratio) - 1);
  }

  /** Half the jump from the left slope to the right one, if it lasts over the rows of an estimate. */
  kink(index: number): number {
    const jump = (k: number): number =>
      Math.abs(this.extrapolated(k, 'forward') - this.extrapolated(k, 'backward'));
    const [coarse, fine] = [jump(index), jump(index + 1)];
    return fine > coarse / 4 ? Math.min(coarse, fine) / 2 : 0;
  }

  /** |φ''| */
  curvature(index: number): number {
    const { step, ahead, behind } = this.row(index);
    return Math.abs(ahead + behind) / step ** 2;
  }

  /** Whether f did not change at all. */
  isFlat(index: number): boolean {
    const { ahead, behind } = this.row(index);
    return ahead === 0 && behind === 0;
  }

  /** The error in a quotient from rounding f to double precision, and from its jumps. */
  rounding(index: number): number {
    const { step, ahead, behind } = this.row(index);
    const size = Math.abs(this.line.centre) + Math.min(Math.abs(ahead) || 0, Math.abs(behind) || 0);
    return (Number.EPSILON * size + (this.roughness.jump ?? 0) / 2) / step;
  }

  /**
   * Goes down while truncation limits the accuracy, and up while noise does. Where f has a slope at
   * several scales it settles on the coarsest, as long as the finer features are slight beside f.
   */
  measure(): Estimate | undefined {
    const ripple = Math.max(SLIGHT * Math.abs(this.line.centre), this.roughness.ripple ?? 0);
    for (
      let index = 0;
      index < LAST_ROW && this.row(index + 2).step > 0 && !this.isFlat(index + 2);
      index++
    ) {
      const finest = this.estimate(index, 'central');
      // Extrapolation is exact for a quartic even over steps far beyond its scale, which suit nothing else.
      const truncation = Math.abs(this.quotient(index + 2, 'central') - finest.slope);
      if (this.isAccurate(finest) && truncation <= SMALL * this.magnitude(finest)) return finest;
      const best = this.best('central');
      // Until rounding weighs more with each row, the changes in f still dwarf f itself.
      if (!best || this.rounding(index + 2) <= this.rounding(index + 1)) continue;
      const isPast = index >= best.index + 2 && best.error < ERROR.usable * this.magnitude(best);
      if (isPast && best.error * this.row(best.index).step <= ripple) break;
      if (this.rounding(index + 2) > best.error / 8) break;
    }
    const longest = Math.max(LONGEST.factor * this.firstStep, LONGEST.step);
    while (this.row(this.top).step < longest && this.wantsLongerSteps()) this.row(this.top - 1);
    return this.plateauOr(this.choice());
  }

  /** Its error is its distance from the next finer estimate, or what the depth of a well below it makes. */
  estimate(index: number, side: Side): Readonly<Estimate> {
    const known = side === 'central' && this.centralEstimates.get(index);
    if (known) return known;
    const slope = this.extrapolated(index, side);
    const gap = Math.abs(slope - this.extrapolated(index + 1, side));
    const depth = side === 'central' ? this.depth(index) : 0;
    const error = Math.max(gap, depth / this.row(index + 1).step, this.rounding(index + 1));
    const estimate = { slope, error, index, side };
    if (side === 'central') this.centralEstimates.set(index, estimate);
    return estimate;
  }

  private wantsLongerSteps(): boolean {
    const { ahead, behind } = this.row(this.top);
    if (!Number.isFinite(ahead) && !Number.isFinite(behind)) return false;
    const best = this.choice();
    if (!best) return this.isFlat(this.bottom) || this.row(this.top + 2).step === 0;
    return best.index <= this.top + 1 && !this.isAccurate(best);
  }

  /** Near a minimum the slope vanishes, so accuracy is also judged by the slope a short way off. */
  private magnitude({ slope, index }: Estimate): number {
    const curvature = this.curvature(index);
    const way = Math.min(this.row(index).step, Math.sqrt(Math.abs(this.line.centre) / curvature));
    return Math.abs(slope) + (curvature * way || 0);
  }

  private isAccurate(estimate: Estimate): boolean {
    return estimate.error < Infinity && estimate.error <= ERROR.accurate * this.magnitude(estimate);
  }

  /** One-sided differences serve at the edge of f's domain, or of a cliff. */
  private choice(): Estimate | undefined {
    let chosen = this.best('central');
    if (chosen && chosen.error <= SMALL * Math.abs(chosen.slope)) return chosen;
    for (const side of ['forward', 'backward'] as const) {
      const estimate = this.best(side);
      const isKink = chosen?.side === 'central' && chosen.error < SMALL * this.kink(chosen.index);
      if (estimate && !isKink && (!chosen || estimate.error < SMALL * chosen.error)) chosen = estimate;
    }
    return chosen;
  }

  /** Steps that leave f unchanged mean few digits in f, or a plateau. Only the first has a clear slope further out. */
  private plateauOr(sloped: Estimate | undefined): Estimate | undefined {
    if (sloped && Math.abs(sloped.slope) > 2 * (sloped.error + this.kink(sloped.index))) return sloped;
    for (let index = this.top; index <= this.bottom; index++)
      if (this.isFlat(index)) return { slope: 0, error: this.rounding(index), index, side: 'central' };
    return sloped;
  }

  /** The estimate with the least error among the rows so far that change f. */
  private best(side: Side): Estimate | undefined {
    let best: Estimate | undefined;
    let noise = 0;
    for (let index = this.bottom - 2; index >= this.top; index--) {
      if (this.isFlat(index + 2)) {
        // The first change in f above a flat row is about one unit of its last digit.
        const { ahead, behind } = this.row(index + 1);
        noise = Math.max(Math.abs(ahead), Math.abs(behind)) / RATIO || 0;
        continue;
      }
      const estimate = this.estimate(index, side);
      const error = Math.max(estimate.error, noise / this.row(index + 1).step);
      if (!Number.isFinite(error)) continue;
      noise = Math.max(noise, estimate.error * this.row(index + 2).step);
      if (!best || error < best.error) best = { slope: estimate.slope, error, index, side };
    }
    return best;
  }

  /**
   * How far φ(0) lies from the parabola in |t| through three rows' even parts. Steps that leap over a
   * narrow well see no slope, and only this shows that they are too long.
   */
  private depth(index: number): number {
    const [a, b, c] = [this.row(index), this.row(index + 1), this.row(index + 2)];
    const term = ({ step, ahead, behind }: Row, p: Row, q: Row): number =>
      ((ahead + behind) / 2) * (p.step / (p.step - step)) * (q.step / (q.step - step));
    return Math.abs(term(a, b, c) + term(b, a, c) + term(c, a, b));
  }
}
