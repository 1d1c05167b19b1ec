import { OPTIONS } from '../../base/options';
import { type Run, runLoop } from '../../solver/loop';
import { type Ingredients, makePlan } from '../../solver/plan';
import type { StoppingRule } from '../../solver/stopping/stopping-rule';
import type { Accuracy } from '../accuracy';
import { AuchmutyWalk } from './walk';
import { KnownHessian } from './known-hessian';
import type { Ending } from '../eigenpair';
import type { Operator, RitzPair } from '../operator';
import { GradientRule, ResidualRule, withRestarts } from './rules';
import type { ProductCounter } from '../product-counter';

export const MEMORY = 3;
/** A diagonal entry of this share of the norm shows that λ₁ is positive enough to do without a shift. */
const CLEARLY_POSITIVE = 0.01;

/** Moves x to the top eigenvector, by minimising Auchmuty's function with the chosen quasi-Newton method. */
export function maximizeByQuasiNewton(
  operator: Operator,
  x: Float64Array,
  accuracy: Accuracy,
  counter: ProductCounter,
): RitzPair {
  const { vectors, diagonal } = operator;
  const { options } = counter;
  const recipe = options.recipe ?? OPTIONS.recipe.default;
  // The paper has no shift, so its recipe gets one only where λ₁ may not be positive.
  const positive = diagonal.greatest >= CLEARLY_POSITIVE || diagonal.sum >= 0;
  const walk = new AuchmutyWalk(
    operator,
    x,
    counter,
    recipe === 'tuned' || options.lineSearch === 'exact' || !positive,
  );

  const adjustments: Partial<Ingredients> = { memory: MEMORY, refined: false };
  if (recipe === 'tuned') {
    adjustments.lineSearch = 'exact';
    adjustments.Initial = KnownHessian.bind(null, operator, walk);
  }
  const plan = makePlan(options, vectors, adjustments);

  let rule: StoppingRule =
    (options.stop ?? recipe) === 'paper'
      ? new GradientRule(walk, options.tolerance)
      : new ResidualRule(walk, operator, accuracy);
  // L-BFGS keeps the textbook's W₀ under either recipe.
  const { initial } = plan;
  if (initial instanceof KnownHessian && (options.lineSearch ?? 'exact') === 'exact') {
    rule = withRestarts(rule, () => initial.stale);
  }

  const ending = runStage({ vectors, walk, plan, rule }, counter);
  walk.refresh();
  return { ...ending, theta: walk.theta, residual: walk.gap };
}

/** Runs the loop as one stage of a solve. */
export function runStage(run: Omit<Run, 'budget' | 'observer'>, counter: ProductCounter): Ending {
  counter.beginStage();
  const { status, message, aggregations } = runLoop({
    ...run,
    budget: counter,
    observer: { onIteration: (record, point) => counter.publish(record, point) },
  });
  counter.aggregations += aggregations;
  return { status, message };
}
