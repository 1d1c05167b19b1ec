import { strongWolfe } from '../solver/line-search/wolfe';
import { CholeskyMatrix, type DenseHessian } from './cholesky-matrix';
import { DiagonalMatrix } from '../solver/memory/initial-matrix';
import { LimitedMemory } from '../solver/memory/limited-memory';
import { measureHessian } from './curvature';
import { descentOn, type Descent } from './descent';
import type { Neighbourhood } from './neighbourhood';

const PAIRS = 10;
/** Steps whose gain f cannot show. Slopes still guide them, but noise could suggest them for ever. */
const UNSEEN_STEPS = 3;
/** Beside x: a `step` lost in its last digits, a `move` worth no search, a direction whose `failure` is rounding. */
const NEGLIGIBLE = { step: 1e-14, move: 1e-10, failure: 1e-7 };

/** A review's own short minimisation: L-BFGS on the walk of a neighbourhood, from a measured Hessian if there is one. */
export class Relaxation {
  /** The next step, when `run` ended. */
  direction: Float64Array = new Float64Array();
  private readonly memory: LimitedMemory;
  private readonly diagonal: DiagonalMatrix;
  private readonly descent: Descent;

  constructor(private readonly around: Neighbourhood) {
    const { walk } = around;
    this.diagonal = new DiagonalMatrix(walk.vectors);
    this.memory = new LimitedMemory(walk.vectors, PAIRS, this.diagonal);
    this.descent = descentOn(walk, { initial: this.diagonal, memory: this.memory, search: strongWolfe(0.9) });
  }

  factor(hessian: DenseHessian): CholeskyMatrix {
    const { around } = this;
    const { lower, upper } = around.walk.bounds;
    return new CholeskyMatrix(hessian, (i) => lower[i] === upper[i], around.size, around.curvatures());
  }

  /** True if it came to where a further step promises no more than `goal(f)`, or than noise, within the evaluations. */
  run(hessian: DenseHessian | undefined, goal: (f: number) => number, evaluations: number): boolean {
    const { around, memory } = this;
    const { walk } = around;
    const { budget, bounds } = walk;
    const last = budget.evaluations + evaluations;
    let [unseen, wasSmall, isDone, lastLength] = [0, false, false, NaN];
    this.diagonal.reset(around.curvatures());
    for (let measured = hessian, isStale = true; isStale;) {
      memory.restartFrom(measured ? this.factor(measured) : this.diagonal, around.curvatures());
      // By then the steps have cost more than a fresh Hessian does.
      const staleAt = hessian ? budget.evaluations + PAIRS + 2 * hessian.variables.length : Infinity;
      isStale = false;
      this.direction = this.descent(({ slope, direction, record: { step } }) => {
        // At a kink the search gets nowhere, or next to nowhere.
        if (step <= NEGLIGIBLE.failure && step * lastLength <= NEGLIGIBLE.move) return true;
        const length = around.relativeLength(direction);
        const isSmall = -slope <= goal(walk.f) || (!hessian && length <= NEGLIGIBLE.move);
        const isUnseen = -slope <= around.noise;
        isDone = isSmall || isUnseen;
        // One line search must bear out a small promise, since W may be far too small.
        if (isSmall && (wasSmall || length <= NEGLIGIBLE.step)) return true;
        if (budget.evaluations >= last || (isUnseen && unseen++ >= UNSEEN_STEPS)) return true;
        if (budget.evaluations > staleAt) return (isStale = true);
        [wasSmall, lastLength] = [isSmall, length];
        isDone ||= length <= NEGLIGIBLE.failure;
        return false;
      }).direction;
      if (isStale)
        measured = measureHessian(
          around,
          hessian!.variables.filter((i) => bounds.lower[i] < bounds.upper[i]),
        );
    }
    return isDone;
  }
}
