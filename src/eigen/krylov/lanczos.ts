import { type Accuracy, againstThreshold, withinThreshold } from '../accuracy';
import { cutShort, type Ending } from '../eigenpair';
import { type KrylovProblem, krylovSchur } from './krylov-schur';
import { type Operator, rayleighQuotient, type RitzPair } from '../operator';
import type { Round } from '../round';
import type { ProductCounter } from '../product-counter';

/** Many restarts gather rounding errors that only a fresh product shows. A new run from x is free of them. */
const MOST_RUNS = 4;

/** A round's basis has room for two vectors to each of at most so many eigenvalues. */
const MOST_AT_ONCE = 50;

function symmetricProblem(operator: Operator, accuracy: Accuracy): KrylovProblem {
  return {
    vectors: operator.vectors,
    apply: operator.apply,
    symmetric: true,
    rank: (real) => real,
    goal: (real) => accuracy.goal(real),
    report: ({ real, residual }) => [operator.value(real), operator.residual(residual, real)],
  };
}

/** Moves x to the top eigenvector by Krylov–Schur, which for a symmetric operator is thick-restart Lanczos. */
export function maximizeByLanczos(
  operator: Operator,
  x: Float64Array,
  accuracy: Accuracy,
  counter: ProductCounter,
): RitzPair {
  const { vectors } = operator;
  const problem = symmetricProblem(operator, accuracy);
  const gap = vectors.create();
  for (let run = 1; ; run++) {
    const { converged, halt } = krylovSchur(problem, x, counter);
    operator.tidy?.(x);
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

export function roundByLanczos(round: Round, x: Float64Array, counter: ProductCounter): Ending | undefined {
  const { operator, accuracy, locked } = round;
  const problem = {
    ...symmetricProblem(operator, accuracy),
    ...(round.rank && { rank: round.rank }),
    locked,
    wanted: Math.ceil(round.needed / Math.ceil(round.needed / MOST_AT_ONCE)),
    polished: operator.norm === 0,
    onProgress: () => round.noteProgress(),
    pursues: (next: number, first: number) => accuracy.resolves(next, first),
  };
  const open = { vector: operator.vectors.create(), progress: '' };
  let first = true;
  const { converged, halt } = krylovSchur(problem, x, counter, (z, { real, residual }, convergence) => {
    if (open.progress) return;
    const taken = residual <= accuracy.goal(real) && (first || round.wants(real));
    first = false;
    if (taken) return round.lock(z, real, residual, convergence);
    operator.vectors.copy(open.vector, z);
    open.progress = againstThreshold(
      operator.residual(residual, real),
      operator.residual(accuracy.threshold(real), real),
    );
  });
  if (converged || !open.progress) return undefined;
  operator.vectors.copy(x, open.vector);
  return cutShort(halt, open.progress, 'Try a larger tolerance.');
}
