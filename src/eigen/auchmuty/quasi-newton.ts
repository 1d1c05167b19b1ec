import { EvaluationError } from '../../base/errors';
import { stopsByPaper } from '../../base/options';
import { planWith } from '../../methods/parts';
import { type Run, runLoop } from '../../solver/loop';
import type { Ingredients } from '../../solver/plan';
import type { StoppingRule } from '../../solver/stopping/stopping-rule';
import type { Accuracy } from '../accuracy';
import { KnownHessian } from './known-hessian';
import type { Ending } from '../eigenpair';
import type { Operator, RitzPair } from '../operator';
import type { Recurrence } from './iterate';
import { LineWalk } from './line-walk';
import { RitzWalk } from './ritz-walk';
import { GradientRule, ResidualRule, withRestarts } from './rules';
import type { ProductCounter } from '../product-counter';
import { maximizeByWholeMethod } from './whole-method';

/** After an exact search the newest pair keeps the next direction conjugate to all, so more pairs only cost time. */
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
  const { options, method } = counter;
  const { recipe } = options;
  // The paper has no shift, so its recipe gets one only where λ₁ may not be positive.
  const positive = diagonal.greatest >= CLEARLY_POSITIVE || diagonal.sum >= 0;
  const shifted = recipe === 'tuned' || !positive;
  const ruleFor = (walk: Recurrence): StoppingRule =>
    stopsByPaper(options)
      ? new GradientRule(walk, options.tolerance)
      : new ResidualRule(walk, operator, accuracy);
  if (method?.isWhole)
    return maximizeByWholeMethod(method, { operator, x, shifted }, accuracy, ruleFor, counter);
  const exact = options.lineSearch === 'exact';
  const walk = exact ? new RitzWalk(operator, x, counter) : new LineWalk(operator, x, counter, shifted);

  const adjustments: Partial<Ingredients> = { refined: false };
  if (recipe === 'tuned') adjustments.Initial = KnownHessian.bind(null, operator, walk);
  const plan = planWith(method, options, vectors, counter, adjustments);

  let rule = ruleFor(walk);
  // L-BFGS keeps the textbook's W₀ under either recipe.
  const { initial } = plan;
  if (initial instanceof KnownHessian && exact) rule = withRestarts(rule, () => initial.stale);

  const ending = runStage({ vectors, walk, plan, rule }, counter);
  walk.refresh();
  return { ...ending, theta: walk.theta, residual: walk.gap };
}

/** Runs the loop as one stage of a solve. */
export function runStage(run: Omit<Run, 'budget' | 'observer'>, counter: ProductCounter): Ending {
  counter.beginStage();
  const { status, message, location, aggregations } = runLoop({
    ...run,
    budget: counter,
    observer: { onIteration: (record, point) => counter.publish(record, point) },
  });
  if (location) throw new EvaluationError(message, { location });
  counter.aggregations += aggregations;
  return { status, message };
}
