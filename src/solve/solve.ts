import type { Options } from '../base/options';
import { resolveOptions, type ResolvedOptions } from '../base/resolve-options';
import { Vectors } from '../linalg/vectors';
import { Workspace } from '../linalg/workspace';
import { after } from '../methods/journal';
import type { OwnMethod } from '../methods/own-method';
import { planWith } from '../methods/parts';
import { runWhole, wholeWorkspace } from '../methods/whole';
import { BoundedWalk, clamp, walkOver } from '../solver/bounded-walk';
import { Budget } from '../solver/budget';
import { runLoop, type Run } from '../solver/loop';
import { negatedProblem } from './maximize';
import type { ProblemWalk } from '../solver/problem-walk';
import { explainUndefinedStart, movedStartNote } from './start';
import { PaperRule } from '../diagnose/paper-rule';
import type { StoppingRule } from '../solver/stopping/stopping-rule';
import { TunedRule } from '../diagnose/tuned-rule';
import type { Bounds, Minimum, Observer, Problem, RunSummary } from '../solver/types';
import { wordingFor } from '../solver/wording';

/** A bare problem, on a budget of its own. */
export function minimizeProblem(
  problem: Problem,
  x0: ArrayLike<number>,
  given: Options,
  observer: Observer = {},
): Minimum {
  const options = resolveOptions(given, x0.length);
  return solve(problem, x0, options, new Budget(options, observer), observer.onIteration);
}

/**
 * Minimises `problem` from x0, or maximises it. The limits in `options` hold for this solve, and those of `budget`
 * for all that share it. The result and the records count this solve alone. An async `method` needs its journal's
 * `complete` around the caller.
 */
export function solve(
  problem: Problem,
  x0: ArrayLike<number>,
  options: ResolvedOptions,
  budget: Budget,
  onIteration?: Observer['onIteration'],
  method?: OwnMethod,
): Minimum {
  if (method?.isWhole) {
    return method.journal.once(x0, () => {
      const part = budget.lend(options);
      const { run, resultOf } = setOut(problem, x0, options, part, onIteration, wholeWorkspace());
      return after(runWhole(method, options, run), (summary) => {
        budget.add(part);
        return resultOf(summary);
      });
    });
  }
  return budget.part(options, (part) =>
    Workspace.borrow((space) =>
      space.withThreads(options.threads, () => {
        const { run, resultOf } = setOut(problem, x0, options, part, onIteration, space);
        return resultOf(runLoop({ ...run, plan: planWith(method, options, run.vectors, part) }));
      }),
    ),
  );
}

/** All that a solve needs besides its method, and the result once that has run. */
function setOut(
  given: Problem,
  x0: ArrayLike<number>,
  options: ResolvedOptions,
  budget: Budget,
  onIteration: Observer['onIteration'],
  space: Workspace,
): { run: Omit<Run, 'plan'> & { walk: ProblemWalk }; resultOf: (summary: RunSummary) => Minimum } {
  const { maximize, tolerance, seed } = options;
  const problem = maximize ? negatedProblem(given) : given;
  const observer: Observer = {
    onIteration:
      maximize && onIteration ? (record, x) => onIteration({ ...record, f: -record.f }, x) : onIteration,
  };
  const { bounds } = problem;
  const words = wordingFor(maximize, problem.names);
  const start = bounds ? clamp(Float64Array.from(x0), bounds) : Float64Array.from(x0);
  const vectors = new Vectors(space, start.length);
  const walk = walkOver(problem, start, vectors, budget);
  const rule =
    options.stop === 'paper'
      ? new PaperRule(walk, tolerance, words)
      : new TunedRule(walk, tolerance, words, seed);

  const resultOf = (summary: RunSummary): Minimum => {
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
      warnings: [...(given.warnings ?? []), ...notes, ...rule.warnings],
      f,
      x: Array.from(walk.x),
      gradientNorm: norms.max,
      ...budget.counts,
      gradientSource: given.gradientSource ?? 'supplied',
      ...(bounds && { activeBounds: activeBounds(walk.x, bounds) }),
      ...(summary.status === 'converged' && rule.accuracy && { accuracy: rule.accuracy }),
    };
  };
  return { run: { vectors, walk, rule: countedAsReview(rule, budget), budget, observer }, resultOf };
}

function countedAsReview(rule: StoppingRule, budget: Budget): StoppingRule {
  return {
    judge: (state) => budget.review(() => rule.judge(state)),
    stuck: (state, retried) => budget.review(() => rule.stuck(state, retried)),
    progress: (record) => rule.progress(record),
  };
}

export function activeBounds(x: Float64Array, { lower, upper }: Bounds): Minimum['activeBounds'] {
  return [...x.keys()]
    .filter((i) => lower[i] < upper[i] && (x[i] === lower[i] || x[i] === upper[i]))
    .map((index) => ({ index, side: x[index] === lower[index] ? 'lower' : 'upper' }));
}
