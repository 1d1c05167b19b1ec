// A whole method from a file, on Auchmuty's function.
import { EvaluationError } from '../../base/errors';
import { brief } from '../../base/format';
import { Vectors } from '../../linalg/vectors';
import { after } from '../../methods/journal';
import type { OwnMethod } from '../../methods/own-method';
import { runWhole, wholeWorkspace } from '../../methods/whole';
import { ProblemWalk } from '../../solver/problem-walk';
import type { StoppingRule } from '../../solver/stopping/stopping-rule';
import type { Problem } from '../../solver/types';
import type { Accuracy } from '../accuracy';
import { maximizeByLanczos } from '../krylov/lanczos';
import { rayleighQuotient, type Operator, type RitzPair } from '../operator';
import { halted, ProductCounter } from '../product-counter';
import type { Recurrence } from './iterate';

/** The look for a higher eigenvalue takes at most this many products, and must gain this many residuals. */
const LOOK = { products: 200, residuals: 100 };

/** f(x) = ‖x‖⁴/4 − xᵀ(A + σI)x/2, at one product for each point. */
function auchmutyProblem({ vectors, apply }: Operator, shift: number): Problem {
  const { space } = vectors;
  const [point, product] = [vectors.create(), vectors.create()];
  const top = space.bytesInUse;
  let xx = NaN;
  return {
    value(x) {
      point.set(x);
      // An async method outlives the scopes that made the operator, whose memory must not be handed out again.
      space.scoped(() => {
        space.release(top);
        apply(point, product);
      });
      xx = vectors.dot(point, point);
      return xx * (xx / 4 - shift / 2) - vectors.dot(point, product) / 2;
    },
    gradient(x, g) {
      for (let i = 0; i < g.length; i++) g[i] = (xx - shift) * x[i] - product[i];
    },
  };
}

/** Reads the Rayleigh quotient and the residual off each gradient, g = (‖x‖² − σ − θ) x + (θx − Ax). */
class AuchmutyWalk extends ProblemWalk implements Recurrence {
  theta = NaN;
  gap = NaN;
  private readonly rest = this.vectors.create();

  constructor(
    private readonly operator: Operator,
    private readonly shift: number,
    x0: Float64Array,
    counter: ProductCounter,
  ) {
    super(auchmutyProblem(operator, shift), x0, new Vectors(wholeWorkspace(), x0.length), counter);
  }

  get estimate(): number {
    return this.operator.value(this.theta);
  }

  get residual(): number {
    return this.operator.residual(this.gap, this.theta);
  }

  override standAt(...move: Parameters<ProblemWalk['standAt']>): void {
    super.standAt(...move);
    const { vectors, x, gradient, rest } = this;
    const xx = vectors.dot(x, x);
    const excess = vectors.dot(x, gradient) / xx;
    this.theta = xx - this.shift - excess;
    this.gap = Math.sqrt(vectors.combineThenDot(rest, 1, gradient, -excess, x, rest) / xx);
  }

  /** Every gradient is that of a fresh product. */
  refresh(): void {}
}

/** Moves x to the method's answer. `shifted` is as for a `LineWalk`. */
export function maximizeByWholeMethod(
  method: OwnMethod,
  { operator, x, shifted }: { operator: Operator; x: Float64Array; shifted: boolean },
  accuracy: Accuracy,
  ruleFor: (walk: Recurrence) => StoppingRule,
  counter: ProductCounter,
): RitzPair {
  const { vectors } = operator;
  const gap = vectors.create();
  const stage = method.journal.once(x, () => {
    const theta = rayleighQuotient(operator, x, gap);
    const walk = new AuchmutyWalk(operator, shifted ? 1 - theta : 0, x, counter);
    const { matvecs, evaluations } = counter;
    // The products that only watch the method are not its own.
    const countProducts = (): number =>
      (counter.matvecs = matvecs + perPoint * (counter.evaluations - evaluations));
    const perPoint = productsIn(() => walk.problem.value(x), counter);
    counter.beginStage();
    const summary = runWhole(method, counter.options, {
      walk,
      rule: ruleFor(walk),
      budget: counter,
      observer: { onIteration: (record, point) => void (countProducts(), counter.publish(record, point)) },
    });
    return after(summary, (ending) => {
      countProducts();
      return { ending, counter, point: walk.x.slice(), slope: walk.vectors.norm(walk.gradient) };
    });
  });
  const { status, message, location } = stage.ending;
  if (status === 'failed') throw new EvaluationError(message, { location });
  counter.resumeFrom(stage.counter);
  // If the search broke this stage off before it started again, it must do so again.
  if (status === 'budget' && stage.counter !== counter) halted(() => counter.allowIteration(0));
  const isZero = stage.point.every((entry) => entry === 0);
  if (!isZero) x.set(stage.point);
  operator.tidy?.(x);
  const theta = rayleighQuotient(operator, x, gap);
  const ritz = { status, message, theta, residual: vectors.norm(gap) };
  if (status !== 'converged') return ritz;

  // The gradient vanishes at 0 and at every eigenvector, and a method that does not descend may well find those.
  const highest = highestSeen(operator, accuracy, counter);
  const slack = LOOK.residuals * Math.min(ritz.residual, stage.slope) + accuracy.threshold(theta);
  if (highest <= theta + slack) return ritz;
  const found = isZero ? 'x = 0' : `a point that gives ${brief(operator.value(theta))}`;
  return {
    ...ritz,
    status: 'stalled',
    message: `${method.source.name} ended at ${found}, where Auchmuty's function is stationary but has no minimum: another vector gives ${brief(operator.value(highest))}.`,
  };
}

/** Does `work` off the books, and returns the products that it took. */
function productsIn(work: () => unknown, counter: ProductCounter): number {
  const [began, { matvecs }] = [performance.now(), counter];
  work();
  const products = counter.matvecs - matvecs;
  counter.matvecs = matvecs;
  counter.excuse((performance.now() - began) / 1000);
  return products;
}

function highestSeen(operator: Operator, accuracy: Accuracy, counter: ProductCounter): number {
  const own = new ProductCounter(
    { seed: counter.options.seed, maxEvaluations: LOOK.products },
    {},
    counter.stream + 7,
  );
  let theta = NaN;
  productsIn(
    () =>
      ({ theta } = maximizeByLanczos(
        { ...operator, tidy: undefined },
        own.randomStart(operator.vectors),
        accuracy,
        own,
      )),
    counter,
  );
  return theta;
}
