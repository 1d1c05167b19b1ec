/** A column this close to the span of the others, for its length, adds nothing but rounding. */
const DEPENDENT = 1e-14;

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

interface Member {
  /** The point followed by 1, or the ray followed by 0. */
  column: Float64Array;
  cost: number;
  weight: number;
}

/**
 * The shortest vector in the convex hull of some points, plus any multiples of some rays. It solves the nonnegative
 * least squares min ‖[P R; 1 0] w − (0, 1)‖ by Lawson and Hanson's steps, and forgets each member that has no weight.
 */
export class ConvexHull {
  private members: Member[] = [];
  /** The QR factors of the first members' columns, with R by columns. */
  private readonly q: Float64Array[] = [];
  private readonly r: number[][] = [];
  private readonly target: Float64Array;

  constructor(private readonly size: number) {
    this.target = new Float64Array(size + 1).fill(1, size);
  }

  get shortest(): Float64Array {
    const residual = this.target.slice();
    this.orthogonalize(residual);
    return residual.slice(0, this.size).map((entry) => entry / (residual[this.size] - 1));
  }

  /** The mean of the points' costs, with the weights that give the shortest vector. */
  get cost(): number {
    const total = (entry: (member: Member) => number): number =>
      this.members.reduce((sum, member) => sum + member.weight * entry(member), 0);
    return total(({ cost }) => cost) / total(({ column }) => column[this.size]);
  }

  /** False if the point brings the hull no nearer to 0. */
  addPoint(point: Float64Array, cost = 0): boolean {
    return this.add({ column: Float64Array.of(...point, 1), cost, weight: 0 });
  }

  addRay(ray: Float64Array, cost = 0): boolean {
    return this.add({ column: Float64Array.of(...ray, 0), cost, weight: 0 });
  }

  private add(member: Member): boolean {
    this.members.push(member);
    for (;;) {
      const wanted = this.leastSquares();
      // Go towards those weights as far as all stay positive, and drop the member that reaches 0.
      const shares = this.members.map(({ weight }, k) =>
        wanted[k] > 0 ? 1 : weight / (weight - wanted[k]) || 0,
      );
      const share = Math.min(...shares);
      this.members.forEach((each, k) => (each.weight += share * (wanted[k] - each.weight)));
      const dropped = shares.findIndex((each, k) => each === share && !(wanted[k] > 0));
      if (dropped < 0) return this.members.includes(member);
      this.members.splice(dropped, 1);
      this.q.length = this.r.length = dropped;
    }
  }

  /** The weights with no regard to their signs. A last member that depends on the others gets none. */
  private leastSquares(): number[] {
    const { members, q, r } = this;
    for (const { column } of members.slice(q.length)) {
      const rest = column.slice();
      const along = this.orthogonalize(rest);
      const length = Math.sqrt(dot(rest, rest));
      if (!(length > DEPENDENT * Math.sqrt(dot(column, column)))) break;
      q.push(rest.map((entry) => entry / length));
      r.push([...along, length]);
    }
    const weights = members.map((_, k) => q[k]?.[this.size] ?? 0);
    for (let k = q.length - 1; k >= 0; k--) {
      weights[k] /= r[k][k];
      for (let j = 0; j < k; j++) weights[j] -= r[k][j] * weights[k];
    }
    return weights;
  }

  /** Gram–Schmidt, twice: the direction of a very short remainder must still be right. Returns Qᵀv. */
  private orthogonalize(v: Float64Array): number[] {
    const along = this.q.map(() => 0);
    for (let pass = 0; pass < 2; pass++)
      this.q.forEach((unit, k) => {
        const part = dot(unit, v);
        along[k] += part;
        for (let i = 0; i < v.length; i++) v[i] -= part * unit[i];
      });
    return along;
  }
}
