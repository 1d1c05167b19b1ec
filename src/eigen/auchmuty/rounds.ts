// Several eigenvalues by a quasi-Newton method: each is the minimum of Auchmuty's function across those before it.
import { makePlan } from '../../solver/plan';
import { RESTART, type StoppingRule, type Verdict } from '../../solver/stopping/stopping-rule';
import { Accuracy, againstThreshold, scaleFor } from '../accuracy';
import { type Ending, isCutShort } from '../eigenpair';
import { NO_DIAGONAL, type Operator } from '../operator';
import type { ProductCounter } from '../product-counter';
import type { Round } from '../round';
import { KnownHessian } from './known-hessian';
import { maximizeByQuasiNewton, MEMORY, runStage } from './quasi-newton';
import { SubspaceWalk } from './subspace-walk';

/** The directions that are kept. More save products, and cost time at each. */
const DIRECTIONS = { least: 12, each: 2, most: 40 };
/** Iterations between looks at the error of the products. */
const ERROR_LOOK = 4;

/** For the exact line search. */
export function roundInSubspace(round: Round, x: Float64Array, counter: ProductCounter): Ending | undefined {
  const { operator, locked, needed } = round;
  const { vectors } = operator;
  const capacity = Math.min(DIRECTIONS.most, DIRECTIONS.least + DIRECTIONS.each * needed);
  const walk = new SubspaceWalk(operator, locked, x, capacity, counter);
  const plan = makePlan(counter.options, vectors, {
    memory: MEMORY.exact,
    refined: false,
    lineSearch: 'exact',
    Initial: KnownHessian.bind(null, operator, walk),
  });
  const ending = runStage({ vectors, walk, plan, rule: new LockingRule(walk, round, counter) }, counter);
  vectors.copy(x, walk.x);
  return isCutShort(ending) ? ending : undefined;
}

/** Locks each vector that reaches its goal, and goes on to the next while that is wanted. */
class LockingRule implements StoppingRule {
  constructor(
    private readonly walk: SubspaceWalk,
    private readonly round: Round,
    private readonly counter: ProductCounter,
  ) {}

  judge(): Verdict | undefined {
    const { walk, round } = this;
    const atRounding = this.counter.iterations % ERROR_LOOK === 0 && walk.gap < 2 * walk.productError;
    if (walk.gap <= round.accuracy.goal(walk.theta) || atRounding) return this.lock();
    if (!walk.full) return undefined;
    walk.restart();
    return RESTART;
  }

  /** Not even the gradient leads out of the kept directions, so the vector is as good as rounding allows. */
  stuck(_: unknown, retried: boolean): Verdict {
    return retried ? this.lock() : RESTART;
  }

  progress(): string {
    const { walk } = this;
    const { operator, accuracy } = this.round;
    return againstThreshold(walk.residual, operator.residual(accuracy.threshold(walk.theta), walk.theta));
  }

  private lock(): Verdict {
    const { walk, round } = this;
    round.lock(walk.x, walk.theta, walk.gap, this.counter.takeConvergence());
    const goesOn = round.wants(walk.nextTheta) && walk.moveOn();
    return goesOn ? RESTART : { kind: 'end', status: 'converged', message: '' };
  }
}

/** For the other line searches and the paper's rule: one eigenvalue, just as the first is found. */
export function roundByDeflation(round: Round, x: Float64Array, counter: ProductCounter): Ending | undefined {
  round.locked.deflate(x);
  const { operator, scale } = deflated(round, x);
  const ritz = maximizeByQuasiNewton(operator, x, new Accuracy(round.accuracy, operator.norm), counter);
  if (isCutShort(ritz)) return ritz;
  round.lock(x, ritz.theta / scale, ritz.residual / scale, counter.takeConvergence());
  return undefined;
}

/** The operator with the locked vectors' eigenvalues moved below all others, and scaled to a norm of about 1. */
function deflated({ operator, locked }: Round, x: Float64Array): { operator: Operator; scale: number } {
  const { vectors, norm } = operator;
  const across = vectors.create();
  const apply = (v: Float64Array, product: Float64Array, scale: number, bottom: number): void => {
    vectors.copy(across, v);
    locked.deflate(across);
    operator.apply(across, product);
    locked.deflate(product);
    vectors.combine(across, 1, v, -1, across);
    vectors.combine(product, scale, product, scale * bottom, across);
  };
  // The norm of an inverse is not known, but two steps of the power method come close.
  let size = norm;
  for (let step = 0, product = vectors.create(); norm === 0 && step < 2; step++) {
    apply(x, product, 1, 0);
    size = vectors.norm(product) / vectors.norm(x);
    vectors.scale(x, 1 / vectors.norm(product), product);
  }
  const scale = scaleFor(size);
  return {
    scale,
    operator: {
      vectors,
      apply: (v, product) => apply(v, product, scale, -norm),
      diagonal: NO_DIAGONAL,
      norm: scale * norm,
      value: (theta) => operator.value(theta / scale),
      theta: (value) => scale * operator.theta(value),
      residual: (residual, theta) => operator.residual(residual / scale, theta / scale),
    },
  };
}
