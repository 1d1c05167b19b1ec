import { OPTIONS } from '../base/options';
import { runLoop } from '../solver/loop';
import { type Ingredients, makePlan } from '../solver/plan';
import { Accuracy } from './accuracy';
import { AuchmutyWalk } from './auchmuty-walk';
import { HessianDiagonal } from './hessian-diagonal';
import type { Operator, Summit } from './operator';
import { GradientRule, ResidualRule } from './rules';
import type { Tally } from './tally';

const MEMORY = 3;
/** A diagonal entry of this share of the norm shows that λ₁ is positive enough to do without a shift. */
const CLEARLY_POSITIVE = 0.01;

/** Moves x to the top eigenvector, by minimising Auchmuty's function with the chosen quasi-Newton method. */
export function climbByQuasiNewton(operator: Operator, x: Float64Array, tally: Tally): Summit {
  const { vectors, diagonal } = operator;
  const { options } = tally;
  const recipe = options.recipe ?? OPTIONS.recipe.default;
  // The paper has no shift, so its recipe gets one only where λ₁ may not be positive.
  const positive = !diagonal || diagonal.greatest >= CLEARLY_POSITIVE || diagonal.sum >= 0;
  const walk = new AuchmutyWalk(
    operator,
    x,
    tally,
    recipe === 'tuned' || options.lineSearch === 'exact' || !positive,
  );

  const adjustments: Partial<Ingredients> = { memory: MEMORY };
  if (recipe === 'tuned') {
    adjustments.lineSearch = 'exact';
    adjustments.Initial = class extends HessianDiagonal {
      constructor() {
        super(operator, walk);
      }
    };
  }
  const rule =
    (options.stop ?? recipe) === 'paper'
      ? new GradientRule(walk, options.tolerance)
      : new ResidualRule(walk, operator, new Accuracy(options));

  tally.beginStage();
  const { status, message, aggregations } = runLoop({
    vectors,
    walk,
    plan: makePlan(options, vectors, adjustments),
    rule,
    budget: tally,
    observer: { onIteration: (record, point) => tally.publish(record, point) },
  });
  tally.aggregations += aggregations;
  walk.refresh();
  return { status, message, theta: walk.theta, residual: walk.gap };
}
