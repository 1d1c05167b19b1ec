import { InputError } from '../../base/errors';
import { counted } from '../../base/format';
import type { Vectors } from '../../linalg/vectors';
import type { InitialMatrix } from './initial-matrix';
import type { CurvatureMemory, MemoryReport, Pair } from './memory';

/** W takes 200 MB at this size. */
export const DENSE_LIMIT = 5000;

/** Full MBFGS: W as an n × n matrix. W₀ is fixed by the first pair. */
export class DenseMemory implements CurvatureMemory {
  count = 0;
  incoming: Pair;
  private last: Pair;
  private readonly rows: Float64Array[];
  private readonly product: Float64Array;

  constructor(
    private readonly vectors: Vectors,
    private readonly initial: InitialMatrix,
  ) {
    if (vectors.size > DENSE_LIMIT) {
      throw new InputError(
        `MBFGS stores a dense matrix, so it takes at most ${counted(DENSE_LIMIT, 'variable')}, and this problem ` +
          `has ${counted(vectors.size, 'variable')}. Use the method aggmbfgs.`,
      );
    }
    this.rows = Array.from({ length: vectors.size }, () => vectors.create());
    this.product = vectors.create();
    [this.incoming, this.last] = [0, 1].map(() => ({ s: vectors.create(), y: vectors.create(), sy: NaN }));
  }

  get newest(): Pair | undefined {
    return this.count > 0 ? this.last : undefined;
  }

  add(report: MemoryReport): void {
    const { vectors, rows, product: u } = this;
    const { s, y, sy } = this.incoming;
    if (this.count++ === 0) this.fillWithInitial();
    // W += s uᵀ + u sᵀ, with u = ((1 + ȳᵀWȳ/sᵀȳ) s/2 − Wȳ) / sᵀȳ
    for (let i = 0; i < rows.length; i++) u[i] = vectors.dot(rows[i], y);
    vectors.combine(u, (1 + vectors.dot(y, u) / sy) / (2 * sy), s, -1 / sy, u);
    for (let i = 0; i < rows.length; i++) {
      vectors.add(rows[i], s[i], u);
      vectors.add(rows[i], u[i], s);
    }
    [this.incoming, this.last] = [this.last, this.incoming];
    report.action = 'added';
  }

  descend(gradient: Float64Array, direction: Float64Array): number {
    const { vectors, rows } = this;
    if (this.count === 0) this.initial.apply(direction, gradient);
    else for (let i = 0; i < rows.length; i++) direction[i] = vectors.dot(rows[i], gradient);
    vectors.scale(direction, -1, direction);
    return vectors.dot(gradient, direction);
  }

  reset(curvatures?: Float64Array): void {
    this.count = 0;
    this.initial.reset(curvatures);
  }

  private fillWithInitial(): void {
    this.initial.learn(this.incoming);
    this.rows.forEach((row, i) => {
      row.fill(0)[i] = 1;
      this.initial.apply(row, row);
    });
  }
}
