import { OPTIONS, type Options, stopsByPaper } from '../base/options';
import { Vectors } from '../linalg/vectors';
import { Workspace } from '../linalg/workspace';
import { BoundedWalk, clamp } from '../solver/bounded-walk';
import { Budget } from '../solver/budget';
import { runLoop } from '../solver/loop';
import { refuseMatrixOptions } from '../solver/matrix-options';
import { negatedObserver, negatedProblem } from './maximize';
import { makePlan } from '../solver/plan';
import { ProblemWalk } from '../solver/problem-walk';
import { explainUndefinedStart, movedStartNote } from './start';
import { PaperRule } from '../solver/stopping/paper-rule';
import { TunedRule } from '../diagnose/tuned-rule';
import type { Bounds, Minimum, Observer, Problem } from '../solver/types';
import { wordingFor } from '../solver/wording';

const TOLERANCE = 1e-6;
/** An aggregation costs about n³ operations with memory n, which at this size is about a millisecond. */
const FULL_MEMORY = 100;

/** Minimises `problem` from x0, or maximises it. The options must have been checked. */
export function minimizeProblem(
  given: Problem,
  x0: ArrayLike<number>,
  options: Options,
  watcher: Observer = {},
): Minimum {
  refuseMatrixOptions(options);
  const { maximize = false, tolerance = TOLERANCE, seed = OPTIONS.seed.default } = options;
  const [problem, observer] = maximize ? [negatedProblem(given), negatedObserver(watcher)] : [given, watcher];
  const { bounds } = problem;
  const words = wordingFor(maximize, problem.names);
  const start = bounds ? clamp(Float64Array.from(x0), bounds) : Float64Array.from(x0);

  return Workspace.borrow((space) =>
    space.withThreads(options.threads, () => {
      const vectors = new Vectors(space, start.length);
      const budget = new Budget(options, observer);
      const plan = makePlan(
        options,
        vectors,
        options.recipe === 'paper' ? {} : { fullMemoryUpTo: FULL_MEMORY },
      );
      const walk = bounds
        ? new BoundedWalk(problem, start, vectors, budget, bounds)
        : new ProblemWalk(problem, start, vectors, budget);
      const rule = stopsByPaper(options)
        ? new PaperRule(walk, tolerance, words)
        : new TunedRule(walk, tolerance, words, seed);
      const summary = runLoop({ vectors, walk, plan, rule, budget, observer });

      const f = maximize ? 0 - walk.f : walk.f;
      const norms = vectors.measure(walk.gradient, { max: NaN, euclidean: NaN });
      const notes = bounds ? movedStartNote(x0, start, words) : [];
      if (walk instanceof BoundedWalk) {
        walk.measureProjectedGradient(norms);
        if (walk.startedInside)
          notes.push('f or its slope is not finite on a bound at the start, so the run began just inside.');
      }
      return {
        ...summary,
        ...(walk.isUndefined && { message: explainUndefinedStart(problem, walk.x, f) }),
        warnings: [...notes, ...rule.warnings],
        f,
        x: Array.from(walk.x),
        gradientNorm: norms.max,
        gradientEvaluations: budget.gradientEvaluations,
        ...(bounds && { activeBounds: activeBounds(walk.x, bounds) }),
        ...(summary.status === 'converged' && rule.accuracy && { accuracy: rule.accuracy }),
      };
    }),
  );
}

function activeBounds(x: Float64Array, { lower, upper }: Bounds): Minimum['activeBounds'] {
  return [...x.keys()]
    .filter((i) => lower[i] < upper[i] && (x[i] === lower[i] || x[i] === upper[i]))
    .map((index) => ({ index, side: x[index] === lower[index] ? 'lower' : 'upper' }));
}
