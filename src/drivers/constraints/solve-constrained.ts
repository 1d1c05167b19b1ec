import { EvaluationError } from '../../base/errors';
import { brief } from '../../base/format';
import type { ResolvedOptions } from '../../base/resolve-options';
import { Vectors } from '../../linalg/vectors';
import { Workspace } from '../../linalg/workspace';
import type { OwnMethod } from '../../methods/own-method';
import { planWith } from '../../methods/parts';
import { negatedProblem } from '../../solve/maximize';
import { activeBounds } from '../../solve/solve';
import { movedStartNote } from '../../solve/start';
import { clamp } from '../../solver/bounded-walk';
import { Halt, type Budget } from '../../solver/budget';
import type { Plan } from '../../solver/plan';
import type { Minimum, Observer, Problem } from '../../solver/types';
import { wordingFor } from '../../solver/wording';
import { describeConstraints, verdictOf, type Verdict } from './answer';
import { maxNorm } from './arrays';
import { DampedMemory } from './damped-memory';
import { isFeasible, violations } from './feasibility';
import { Program, type Point, type SlopedPoint } from './program';
import { FaceSolver } from './quadratic/face';
import type { Forces } from './review/forces';
import { Sqp } from './sqp';
import { usableStart } from './start';

/** The normals of the active constraints are dense, and serve only for standard errors. */
const NORMALS_UP_TO = 500;

/** As `solve`, for a problem with constraints. */
export function solveConstrained(
  given: Problem,
  x0: ArrayLike<number>,
  options: ResolvedOptions,
  whole: Budget,
  onIteration?: Observer['onIteration'],
  method?: OwnMethod,
): Minimum {
  const start = Float64Array.from(x0);
  if (given.bounds) clamp(start, given.bounds);
  const problem = options.maximize ? negatedProblem(given) : given;
  return whole.part(options, (budget) =>
    Workspace.borrow((forMemory) =>
      Workspace.borrow((forFactor) => {
        const faces = new FaceSolver(forFactor, () => {
          const halt = budget.exhausted;
          if (halt && halt.limit !== 'maxEvaluations') throw halt;
        });
        const program = new Program(problem, given.constraints!, start, budget, faces, options.tolerance);
        const vectors = new Vectors(forMemory, program.free.length);
        const plan = planWith(method, options, vectors, budget);
        const result = descend(program, given, start, { plan, vectors }, options, onIteration);
        result.warnings.unshift(
          ...(given.warnings ?? []),
          ...movedStartNote(x0, start, wordingFor(options.maximize, given.names)),
        );
        return result;
      }),
    ),
  );
}

function descend(
  program: Program,
  given: Problem,
  x0: Float64Array,
  { plan, vectors }: { plan: Plan; vectors: Vectors },
  options: ResolvedOptions,
  onIteration: Observer['onIteration'],
): Minimum {
  const { budget } = program;
  const sign = options.maximize ? -1 : 1;
  const words = wordingFor(options.maximize, given.names);
  let first: Point | undefined;
  let sqp: Sqp | undefined;
  let forces: Forces | undefined;
  let verdict: Verdict;
  let point: Point | SlopedPoint | undefined;
  try {
    first = program.evaluate(x0);
    const start = usableStart(program, first, given, sign);
    const observer: typeof onIteration =
      onIteration && ((record, x) => onIteration({ ...record, f: sign * record.f }, x));
    sqp = new Sqp(program, start, new DampedMemory(plan, vectors), options, observer);
    const ending = sqp.run();
    if (ending.kind === 'minimum') forces = ending.forces;
    point = sqp.model.point;
    verdict = verdictOf(ending, program, sqp.model.point, start, words);
  } catch (error) {
    point = sqp?.best ?? sqp?.model.point ?? first;
    const violation = point && maxNorm(violations(program, point));
    if (error instanceof Halt)
      verdict = error.ending(
        sqp?.best ? 'the best feasible point so far' : `a violation of ${brief(violation ?? NaN)}`,
      );
    else if (error instanceof EvaluationError)
      verdict = { status: 'failed', message: error.message, location: error.location, remedy: error.remedy };
    else throw error;
  }

  const constraints = point && describeConstraints(program, point, sign, forces);
  const sloped = point && 'jacobian' in point ? point : undefined;
  const violation = point ? maxNorm(violations(program, point)) : 0;
  const x = point?.x ?? x0;
  const residual = forces?.residual.map((slope, place) => slope / forces.model.scale[program.free[place]]);
  return {
    ...verdict,
    warnings: [...program.slopes.warnings, ...(verdict.warnings ?? [])],
    method: plan.method,
    recipe: plan.recipe,
    iterations: sqp?.record.iteration ?? 0,
    aggregations: sqp?.aggregations ?? 0,
    seconds: budget.seconds,
    f: sign * (point?.f ?? NaN) + 0,
    x: Array.from(x),
    gradientNorm: residual ? maxNorm(residual) : (sqp?.record.gradientNorm ?? NaN),
    ...budget.counts,
    gradientSource: given.gradientSource ?? 'supplied',
    ...(given.bounds && { activeBounds: activeBounds(x, given.bounds) }),
    ...(constraints && { constraints }),
    ...((sloped ? !isFeasible(program, sloped) : violation > 0) && { violation }),
    ...(sloped &&
      x.length <= NORMALS_UP_TO && {
        activeNormals: constraints!.flatMap(({ active }, i) => (active ? [normalOf(sloped, i)] : [])),
      }),
  };
}

function normalOf({ x, jacobian: { starts, indices, real } }: SlopedPoint, row: number): number[] {
  const normal = Array.from(x, () => 0);
  for (let k = starts[row]; k < starts[row + 1]; k++) normal[indices[k]] = real[k];
  return normal;
}
