/** A power law steeper than this comes from a variable that is passing through 0. */
const STEEPEST_POWER = 4;
/** The share of a variable's value over which a tangent is taken as a secant. */
const SHORT = 1e-4;

/** A law carries y on from the points (a, ya) and (b, yb) to c. NaN where it does not apply. */
type Law = (a: number, ya: number, b: number, yb: number, c: number) => number;

const linear: Law = (a, ya, b, yb, c) => yb + ((yb - ya) * (c - b)) / (b - a);
const logarithmic: Law = (a, ya, b, yb, c) => yb + ((yb - ya) * Math.log(c / b)) / Math.log(b / a);
const power: Law = (a, ya, b, yb, c) => {
  const exponent = Math.log(yb / ya) / Math.log(b / a);
  return Math.abs(exponent) <= STEEPEST_POWER ? yb * (c / b) ** exponent : NaN;
};

/** Guesses where a valley goes on. Far from the origin, each variable mostly follows one of three laws. */
export class ValleyPredictor {
  private before: Float64Array;
  /** For each variable, the law that best foretold the last point. */
  private laws?: Law[];

  constructor(
    private readonly leader: number,
    private last: Float64Array,
    tangent: Float64Array,
  ) {
    const step = (SHORT * last[leader]) / tangent[leader] || SHORT;
    this.before = last.map((value, k) => value - step * tangent[k]);
  }

  /** Points at which the leading variable has this value. The first is on a straight line. */
  guesses(value: number): Float64Array[] {
    const { laws } = this;
    return [(): Law => linear, (k: number): Law => laws?.[k] ?? power].map((lawOf) =>
      this.last.map((_, k) => this.follow(lawOf(k), k, value)),
    );
  }

  add(point: Float64Array): void {
    const error = (law: Law, k: number): number =>
      Math.abs(this.follow(law, k, point[this.leader]) - point[k]);
    this.laws = Array.from(point, (_, k) =>
      [logarithmic, power].reduce((best, law) => (error(law, k) < error(best, k) ? law : best), linear),
    );
    [this.before, this.last] = [this.last, point];
  }

  private follow(law: Law, k: number, value: number): number {
    const { before, last, leader } = this;
    const result = law(before[leader], before[k], last[leader], last[k], value);
    return Number.isFinite(result) || law === linear ? result : this.follow(linear, k, value);
  }
}
