import { counted } from '../base/format';
import { OPTIONS } from '../base/options';
import { runLoop } from '../solver/loop';
import { type Ingredients, makePlan } from '../solver/plan';
import type { StoppingRule } from '../solver/stopping/stopping-rule';
import { Accuracy } from './accuracy';
import { AuchmutyWalk } from './auchmuty-walk';
import { HessianFactor } from './hessian-factor';
import { KnownHessian } from './known-hessian';
import type { Operator, Summit } from './operator';
import { GradientRule, ResidualRule, withRestarts } from './rules';
import type { Tally } from './tally';

const MEMORY = 3;
/** A diagonal entry of this share of the norm shows that λ₁ is positive enough to do without a shift. */
const CLEARLY_POSITIVE = 0.01;

/** Moves x to the top eigenvector, by minimising Auchmuty's function with the chosen quasi-Newton method. */
export function climbByQuasiNewton(operator: Operator, x: Float64Array, tally: Tally): Summit {
  const { vectors, diagonal, triangle } = operator;
  const { options } = tally;
  const recipe = options.recipe ?? OPTIONS.recipe.default;
  // The paper has no shift, so its recipe gets one only where λ₁ may not be positive.
  const positive = diagonal.greatest >= CLEARLY_POSITIVE || diagonal.sum >= 0;
  const walk = new AuchmutyWalk(
    operator,
    x,
    tally,
    recipe === 'tuned' || options.lineSearch === 'exact' || !positive,
  );

  const adjustments: Partial<Ingredients> = { memory: MEMORY, refined: false };
  const factor = triangle && new HessianFactor(operator, triangle, tally);
  if (recipe === 'tuned') {
    adjustments.lineSearch = 'exact';
    adjustments.Initial = KnownHessian.bind(null, operator, walk, factor);
  }
  const plan = makePlan(options, vectors, adjustments);

  let rule: StoppingRule =
    (options.stop ?? recipe) === 'paper'
      ? new GradientRule(walk, options.tolerance)
      : new ResidualRule(walk, operator, new Accuracy(options, operator.norm));
  // L-BFGS keeps the textbook's W₀ under either recipe.
  const { initial } = plan;
  if (initial instanceof KnownHessian) {
    const exact = (options.lineSearch ?? 'exact') === 'exact';
    rule = withRestarts(rule, (iteration) => factor?.renew(iteration, walk) || (exact && initial.stale));
  }

  tally.beginStage();
  const { status, message, aggregations } = runLoop({
    vectors,
    walk,
    plan,
    rule,
    budget: tally,
    observer: { onIteration: (record, point) => tally.publish(record, point) },
  });
  tally.aggregations += aggregations;
  walk.refresh();
  const note =
    factor?.since === undefined
      ? ''
      : ` Progress was slow, so after ${counted(factor.since, 'iteration')} W₀ came from a Cholesky factor.`;
  return { status, message: message + note, theta: walk.theta, residual: walk.gap };
}
