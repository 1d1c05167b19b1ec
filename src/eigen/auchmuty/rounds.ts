// Several eigenvalues by a quasi-Newton method: each is the minimum of Auchmuty's function across those before it.
import { makePlan } from '../../solver/plan';
import { RESTART, type StoppingRule, type Verdict } from '../../solver/stopping/stopping-rule';
import { Accuracy, againstThreshold, scaleFor } from '../accuracy';
import { type Convergence, type Ending, isCutShort } from '../eigenpair';
import { NO_DIAGONAL, type Operator } from '../operator';
import type { ProductCounter } from '../product-counter';
import type { Round } from '../round';
import { KnownHessian } from './known-hessian';
import { maximizeByQuasiNewton, runStage } from './quasi-newton';
import { SubspaceWalk } from './subspace-walk';

/** The directions that are kept. More save products, and cost time at each. */
const DIRECTIONS = { least: 12, each: 2, most: 40 };
/** Iterations between looks at the error of the products. */
const ERROR_LOOK = 4;
/** Within this many times its goal, a gradient is so much rounding that its direction serves no other eigenvalue. */
const ROUGH = 1e5;
/** Iterations after which a later value is left until those before it are locked. A shift may be due soon after. */
const MOST_AHEAD = 25;

/** For the exact line search. */
export function roundInSubspace(round: Round, x: Float64Array, counter: ProductCounter): Ending | undefined {
  const { operator, locked, needed } = round;
  const { vectors } = operator;
  const capacity = Math.min(DIRECTIONS.most, DIRECTIONS.least + DIRECTIONS.each * needed);
  const walk = new SubspaceWalk(operator, locked, x, capacity, counter);
  const plan = makePlan(counter.options, vectors, {
    refined: false,
    Initial: KnownHessian.bind(null, operator, walk),
  });
  // A diagonal W₀ makes a direction serve one value only. A complex vector's multiple by i creeps into a long wait.
  const reach = operator.diagonal === NO_DIAGONAL && !locked.complex ? (capacity >> 1) - 2 : 1;
  const rule = new LockingRule(walk, round, reach, counter);
  const ending = runStage({ vectors, walk, plan, rule }, counter);
  if (walk.place > 0) walk.standAt(0);
  vectors.copy(x, walk.x);
  return isCutShort(ending) ? ending : undefined;
}

/**
 * Takes up to `reach` of the wanted values in turn to a rough residual, and the last of them to its goal, which
 * finishes the others on the way. Then locks them from the top, and goes on while the next is wanted.
 */
class LockingRule implements StoppingRule {
  /** Those of the values that were taken in turn and are not yet locked. */
  private readonly curves: Convergence[] = [];
  private locking = false;
  private needed: number;
  private top = NaN;
  private since = 0;

  constructor(
    private readonly walk: SubspaceWalk,
    private readonly round: Round,
    private readonly reach: number,
    private readonly counter: ProductCounter,
  ) {
    this.needed = round.needed;
  }

  judge(): Verdict | undefined {
    const { walk, round, counter } = this;
    const goal = round.accuracy.goal(walk.theta);
    if (walk.place === 0) this.top = walk.theta;
    if (walk.gap <= ROUGH * goal && this.mayGoAhead()) return this.goTo(walk.place + 1);
    const atRounding = counter.iterations % ERROR_LOOK === 0 && walk.gap < 2 * walk.productError;
    const overdue = walk.place > 0 && counter.iterations - this.since > MOST_AHEAD;
    if (walk.gap <= goal || atRounding || overdue) return this.finish();
    if (!walk.full) return undefined;
    walk.restart();
    // With a scalar W₀ the Ritz vectors hold all that the stored pair knew, and it would only spoil them.
    return round.operator.diagonal === NO_DIAGONAL ? RESTART : undefined;
  }

  /** Not even the gradient leads out of the kept directions, so the vector is as good as rounding allows. */
  stuck(_: unknown, retried: boolean): Verdict {
    return retried ? this.finish() : RESTART;
  }

  progress(): string {
    const { walk } = this;
    const { operator, accuracy } = this.round;
    return againstThreshold(walk.residual, operator.residual(accuracy.threshold(walk.theta), walk.theta));
  }

  private mayGoAhead(): boolean {
    const { walk, round } = this;
    const inReach = !this.locking && walk.place + 1 < Math.min(this.needed, this.reach);
    return inReach && round.wants(walk.nextTheta) && round.accuracy.resolves(walk.nextTheta, this.top);
  }

  private goTo(place: number): Verdict {
    this.curves.push(this.counter.takeConvergence());
    this.since = this.counter.iterations;
    this.round.noteProgress();
    this.walk.standAt(place);
    return RESTART;
  }

  private finish(): Verdict {
    const { walk, round, curves } = this;
    if (walk.place > 0) {
      this.locking = true;
      return this.goTo(0);
    }
    const last = {
      products: [this.counter.matvecs],
      residuals: [walk.residual / Math.abs(walk.estimate) || 0],
    };
    round.lock(walk.x, walk.theta, walk.gap, joined(curves.shift(), this.counter.takeConvergence(), last));
    this.needed--;
    this.locking = curves.length > 0;
    const goesOn = round.wants(walk.nextTheta) && walk.moveOn();
    return goesOn ? RESTART : { kind: 'end', status: 'converged', message: '' };
  }
}

/** The parts of one value's curve, with one finite point for each number of products. */
function joined(...parts: (Record<keyof Convergence, ArrayLike<number>> | undefined)[]): Convergence {
  const points = new Map<number, number>();
  for (const { products, residuals } of parts.filter((part) => part !== undefined)) {
    for (let k = 0; k < products.length; k++)
      if (residuals[k] < Infinity) points.set(products[k], residuals[k]);
  }
  return { products: Float64Array.from(points.keys()), residuals: Float64Array.from(points.values()) };
}

/** For the other line searches and the paper's rule: one eigenvalue, just as the first is found. */
export function roundByDeflation(round: Round, x: Float64Array, counter: ProductCounter): Ending | undefined {
  round.locked.deflate(x);
  const { operator, scale } = deflated(round, x);
  const ritz = maximizeByQuasiNewton(operator, x, new Accuracy(round.accuracy, operator.norm), counter);
  if (isCutShort(ritz) || (counter.method && ritz.status !== 'converged')) return ritz;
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
