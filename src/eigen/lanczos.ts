import { Accuracy, againstThreshold, withinThreshold } from './accuracy';
import { cutShort } from './finding';
import { type KrylovProblem, krylovSchur } from './krylov';
import { type Operator, rayleighQuotient, type Summit } from './operator';
import type { Tally } from './tally';

/** Many restarts gather rounding errors that only a fresh product shows. A new run from x is free of them. */
const MOST_RUNS = 4;

/** Moves x to the top eigenvector by Krylov–Schur, which for a symmetric operator is thick-restart Lanczos. */
export function climbByLanczos(operator: Operator, x: Float64Array, tally: Tally): Summit {
  const { vectors, apply } = operator;
  const accuracy = new Accuracy(tally.options, operator.norm);
  const problem: KrylovProblem = {
    vectors,
    apply,
    symmetric: true,
    rank: (real) => real,
    goal: (size) => accuracy.goal(size),
    report: ({ real, residual }) => [operator.value(real), operator.residual(residual, real)],
  };
  const gap = vectors.create();
  for (let run = 1; ; run++) {
    const { converged, halt } = krylovSchur(problem, x, tally);
    const theta = rayleighQuotient(operator, x, gap);
    const residual = vectors.norm(gap);
    const threshold = accuracy.threshold(theta);
    const shown = [operator.residual(residual, theta), operator.residual(threshold, theta)] as const;
    if (converged && residual <= threshold) {
      return { status: 'converged', message: withinThreshold(...shown), theta, residual };
    }
    if (halt || run === MOST_RUNS) {
      return { ...cutShort(halt, againstThreshold(...shown), 'Try a larger tolerance.'), theta, residual };
    }
  }
}
