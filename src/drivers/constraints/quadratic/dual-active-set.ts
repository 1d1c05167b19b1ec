// Goldfarb and Idnani's method (1983), for few variables. From the minimum without constraints, it makes one violated
// row after another hold, and drops those whose multipliers reach 0.
import { add, dot, maxNorm, norm, rowTimes, times } from '../arrays';
import { allowedMiss, violationOf, type Metric, type Quadratic, type Step } from './quadratic';

/** A row depends on the active ones if less than this share of it, in the metric, lies outside their span. */
const DEPENDENT = 1e-11;

/** Undefined if the rows contradict each other, or rounding has left W indefinite. */
export function solveByActiveSet(quadratic: Quadratic, metric: Metric): Step | undefined {
  const J = choleskyColumns(metric, quadratic.g.length);
  return J && new ActiveSet(quadratic, J).solve();
}

/** The columns of L, where W = L Lᵀ. */
function choleskyColumns(metric: Metric, n: number): Float64Array[] | undefined {
  const columns: Float64Array[] = [];
  const axis = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    const column = new Float64Array(n);
    axis.fill(0)[j] = 1;
    metric.apply(column, axis);
    for (const earlier of columns) add(column, -earlier[j], earlier);
    const pivot = Math.sqrt(column[j]);
    if (!(pivot > 0 && pivot < Infinity)) return undefined;
    columns.push(column.fill(0, 0, j).map((entry) => entry / pivot));
  }
  return columns;
}

/** J Jᵀ = W throughout, and with N the signed active rows, JᵀNᵀ = [R; 0]. Both are held by columns. */
class ActiveSet {
  private readonly active: { row: number; sign: number; multiplier: number }[] = [];
  private readonly R: Float64Array[] = [];
  private readonly d: Float64Array;
  /** Active, or dependent on the active rows and nearly met. */
  private readonly isMet: Uint8Array;

  constructor(
    private readonly quadratic: Quadratic,
    private readonly J: Float64Array[],
  ) {
    this.d = new Float64Array(J.length);
    this.isMet = new Uint8Array(quadratic.c.length);
    for (const column of J) add(this.d, -dot(column, quadratic.g), column);
  }

  solve(): Step | undefined {
    const { c } = this.quadratic;
    for (let turns = 0; turns < 20 * (c.length + this.J.length) + 1; turns++) {
      const row = this.mostViolated();
      if (row < 0) {
        const multipliers = new Float64Array(c.length);
        for (const each of this.active) multipliers[each.row] = each.sign * each.multiplier;
        return maxNorm(this.d) < Infinity ? { d: this.d, multipliers } : undefined;
      }
      if (!this.enforce(row)) return undefined;
    }
    return undefined;
  }

  private mostViolated(): number {
    const { A, c, isEquality, noise, slopeError } = this.quadratic;
    const change = times(A, this.d);
    const slack = Math.max(1e-13, slopeError) * maxNorm(this.d);
    let [worst, found] = [0, -1];
    for (let i = 0; i < c.length; i++) {
      const violation = violationOf(c[i] + change[i], isEquality[i]);
      if (!this.isMet[i] && violation > Math.max(worst, slack + noise[i])) [worst, found] = [violation, i];
    }
    return found;
  }

  /** False if the row contradicts the active ones. */
  private enforce(row: number): boolean {
    const { J, R, active, d, quadratic } = this;
    const { A, c, isEquality } = quadratic;
    const sign = Math.sign(c[row] + rowTimes(A, row, d));
    for (let multiplier = 0; ;) {
      const u = Float64Array.from(J, (column) => sign * rowTimes(A, row, column));
      const outside = norm(u.subarray(active.length));
      const violation = sign * (c[row] + rowTimes(A, row, d));
      const r = this.backSubstitute(u);
      const toHold = outside > DEPENDENT * norm(u) ? violation / outside / outside : Infinity;
      let [toDrop, leaving] = [Infinity, -1];
      active.forEach((each, k) => {
        const reach = Math.max(0, each.multiplier) / r[k];
        if (!isEquality[each.row] && r[k] > DEPENDENT && reach < toDrop) [toDrop, leaving] = [reach, k];
      });
      const t = Math.min(toHold, toDrop);
      if (!(t < Infinity)) {
        this.isMet[row] = 1;
        return multiplier === 0 && violation <= allowedMiss(quadratic);
      }
      if (toHold < Infinity) for (let j = active.length; j < J.length; j++) add(d, -t * u[j], J[j]);
      active.forEach((each, k) => (each.multiplier -= t * r[k]));
      multiplier += t;
      if (t < toHold) {
        this.drop(leaving);
        continue;
      }
      for (let j = J.length - 1; j > active.length; j--) this.rotate(j - 1, u, []);
      R.push(u);
      active.push({ row, sign, multiplier });
      this.isMet[row] = 1;
      this.refine();
      return true;
    }
  }

  private drop(k: number): void {
    const { R, active, isMet } = this;
    active.splice(k, 1);
    R.splice(k, 1);
    isMet.fill(0);
    for (const { row } of active) isMet[row] = 1;
    for (let j = k; j < R.length; j++) this.rotate(j, R[j], R.slice(j + 1));
  }

  /** The plane rotation that moves entry j + 1 of `column` into entry j, applied to `others` and to J too. */
  private rotate(j: number, column: Float64Array, others: Float64Array[]): void {
    if (column[j + 1] === 0) return;
    const radius = Math.hypot(column[j], column[j + 1]);
    const [cos, sin] = [column[j] / radius, column[j + 1] / radius];
    [column[j], column[j + 1]] = [radius, 0];
    for (const v of others) [v[j], v[j + 1]] = [cos * v[j] + sin * v[j + 1], cos * v[j + 1] - sin * v[j]];
    const [a, b] = [this.J[j], this.J[j + 1]];
    for (let i = 0; i < a.length; i++) {
      const held = a[i];
      a[i] = cos * held + sin * b[i];
      b[i] = cos * b[i] - sin * held;
    }
  }

  /** Where f is nearly linear, d comes back from far away with the rounding of that distance. This removes it. */
  private refine(): void {
    const { J, R, active, d } = this;
    const { A, c } = this.quadratic;
    const w = new Float64Array(active.length);
    active.forEach(({ row, sign }, k) => {
      w[k] = (sign * (c[row] + rowTimes(A, row, d)) - dot(w, R[k])) / R[k][k];
    });
    w.forEach((weight, k) => add(d, -weight, J[k]));
    this.backSubstitute(w).forEach((change, k) => (active[k].multiplier += change));
  }

  /** R⁻¹ times the first entries of u. */
  private backSubstitute(u: Float64Array): Float64Array {
    const { R } = this;
    const r = u.slice(0, R.length);
    for (let k = R.length - 1; k >= 0; k--) {
      r[k] /= R[k][k];
      for (let i = 0; i < k; i++) r[i] -= r[k] * R[k][i];
    }
    return r;
  }
}
