import { strongWolfe } from '../solver/line-search/wolfe';
import { CholeskyMatrix, type DenseHessian } from './cholesky-matrix';
import { DiagonalMatrix } from '../solver/memory/initial-matrix';
import { LimitedMemory } from '../solver/memory/limited-memory';
import { measureHessian } from './curvature';
import type { Neighbourhood } from './neighbourhood';

const PAIRS = 10;
/** Steps whose gain f cannot show. Slopes still guide them, but noise could suggest them for ever. */
const UNSEEN_STEPS = 3;
/** Beside x: a `step` lost in its last digits, a `move` worth no search, a direction whose `failure` is rounding. */
const NEGLIGIBLE = { step: 1e-14, move: 1e-10, failure: 1e-7 };

/** A review's own short minimisation: L-BFGS on the walk of a neighbourhood, from a measured Hessian if there is one. */
export class Relaxation {
  /** The next step, when `run` ended. */
  readonly direction: Float64Array;
  private readonly memory: LimitedMemory;
  private readonly diagonal: DiagonalMatrix;
  private readonly search = strongWolfe(0.9);

  constructor(private readonly around: Neighbourhood) {
    const { vectors } = around.walk;
    this.direction = vectors.create();
    this.diagonal = new DiagonalMatrix(vectors);
    this.memory = new LimitedMemory(vectors, PAIRS, this.diagonal);
  }

  factor(hessian: DenseHessian): CholeskyMatrix {
    const { around } = this;
    const { lower, upper } = around.walk.bounds;
    return new CholeskyMatrix(hessian, (i) => lower[i] === upper[i], around.size, around.curvatures());
  }

  /** True if it came to where a further step promises no more than `goal(f)`, or than noise, within the evaluations. */
  run(hessian: DenseHessian | undefined, goal: (f: number) => number, evaluations: number): boolean {
    const { around, memory, direction } = this;
    const { walk } = around;
    const { budget, vectors } = walk;
    const last = budget.evaluations + evaluations;
    const report = { action: 'none' as const, pair: NaN, dependence: NaN };
    let measuredAt = budget.evaluations;
    memory.restartFrom(hessian ? this.factor(hessian) : this.diagonal, around.curvatures());

    // One line search must bear out a small promise, since W may be far too small.
    for (let unseen = 0, wasSmall = false; ;) {
      memory.descend(walk.gradient, direction);
      const slope = walk.restrict(direction);
      const isSmall = -slope <= goal(walk.f);
      const isUnseen = -slope <= around.noise;
      if (isSmall && (wasSmall || around.relativeLength(direction) <= NEGLIGIBLE.step)) return true;
      if (!Number.isFinite(slope) || budget.evaluations >= last || (isUnseen && unseen++ >= UNSEEN_STEPS))
        return isSmall || isUnseen;
      if (hessian && budget.evaluations > measuredAt + PAIRS + 2 * hessian.variables.length) {
        // The steps have by now cost more than a fresh Hessian does.
        const { lower, upper } = walk.bounds;
        const variables = hessian.variables.filter((i) => lower[i] < upper[i]);
        memory.restartFrom(this.factor(measureHessian(around, variables)));
        measuredAt = budget.evaluations;
        continue;
      }
      wasSmall = isSmall;
      walk.aim(direction);
      const step = this.search(walk, { slope, direction, curvature: NaN });
      const length = around.relativeLength(direction);
      // At a kink the search gets nowhere, or next to nowhere.
      if (step <= NEGLIGIBLE.failure && step * length <= NEGLIGIBLE.move)
        return isSmall || isUnseen || length <= NEGLIGIBLE.failure;
      const pair = memory.incoming;
      walk.accept(pair.s, pair.y);
      pair.sy = vectors.dot(pair.s, pair.y);
      if (pair.sy > 0 && pair.sy < Infinity) memory.add({ ...report });
    }
  }
}
