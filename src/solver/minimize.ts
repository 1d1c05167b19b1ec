import { OPTIONS, type Options } from '../base/options';
import { Vectors } from '../linalg/vectors';
import { Workspace } from '../linalg/workspace';
import { Budget } from './budget';
import { runLoop } from './loop';
import { refuseMatrixOptions } from './matrix-options';
import { makePlan } from './plan';
import { ProblemWalk } from './problem-walk';
import { PaperRule } from './stopping/paper-rule';
import { TunedRule } from './stopping/tuned-rule';
import type { Minimum, Observer, Problem } from './types';

const TOLERANCE = 1e-6;

/** Minimises `problem` from x0. The options must have been checked. */
export function minimizeProblem(
  problem: Problem,
  x0: ArrayLike<number>,
  options: Options,
  observer: Observer = {},
): Minimum {
  refuseMatrixOptions(options);
  return Workspace.borrow((space) => {
    const vectors = new Vectors(space, x0.length);
    const budget = new Budget(options, observer);
    const plan = makePlan(options, vectors);
    const walk = new ProblemWalk(problem, x0, vectors, budget);
    const tolerance = options.tolerance ?? TOLERANCE;
    const rule =
      (options.stop ?? plan.recipe) === 'paper'
        ? new PaperRule(walk, vectors, tolerance)
        : new TunedRule(walk, vectors, tolerance, options.seed ?? OPTIONS.seed.default);
    const summary = runLoop({ vectors, walk, plan, rule, budget, observer });
    return {
      ...summary,
      warnings: [...rule.warnings],
      f: walk.f,
      x: Array.from(walk.x),
      gradientNorm: vectors.maxNorm(walk.gradient),
      gradientEvaluations: walk.gradientEvaluations,
    };
  });
}
