// The library. Whatever is exported here must be kept working.
import { checkOptions } from './base/check-options';
import { InputError } from './base/errors';
import type { Options } from './base/options';
import { solveEigenproblem } from './eigen/solve';
import type { EigenResult } from './eigen/types';
import { matrixFromRows } from './matrix/from-rows';
import { readMatrix } from './matrix/read';
import { SparseMatrix } from './matrix/sparse-matrix';
import { problemFromFunctions } from './objective/from-functions';
import { checkStart } from './objective/start';
import type { MinimizeResult, ObjectiveFunctions } from './objective/types';
import { minimizeProblem } from './solver/minimize';

export type { EigenResult, MinimizeResult, ObjectiveFunctions, Options };

/** What an objective file exports, so that `import * as objective` can be passed as it is. */
export interface Objective extends ObjectiveFunctions {
  x0: ArrayLike<number> | (() => ArrayLike<number>);
  options?: Options;
}

/** A matrix that `readMatrixMarket` has read. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** What the reader had to assume. */
  readonly warnings: readonly string[];
}

type Minimand = ObjectiveFunctions | NonNullable<ObjectiveFunctions['f']>;

/**
 * Minimises a function on the calling thread. Look at `status` before using `x`. Throws only if the input is
 * refused. Automatic gradients need a file's source, so without a gradient this uses differences.
 */
export function minimize(objective: Objective, options?: Options): MinimizeResult;
export function minimize(f: Minimand, x0: ArrayLike<number>, options?: Options): MinimizeResult;
export function minimize(
  first: Objective | Minimand,
  second?: ArrayLike<number> | Options,
  third?: Options,
): MinimizeResult {
  const objective: Partial<Objective> = typeof first === 'function' ? { f: first } : (first ?? {});
  if (typeof (objective.f ?? objective.valueAndGradient) !== 'function') {
    throw new InputError(
      'minimize needs a function, or an object with f or valueAndGradient, as in minimize(f, [0, 0]).',
    );
  }
  const startGiven = typeof first === 'function' || Array.isArray(second) || ArrayBuffer.isView(second);
  const start = startGiven ? second : objective.x0;
  const x0 = checkStart(typeof start === 'function' ? start() : start);
  const options = {
    ...checkOptions(objective.options, "the objective's options"),
    ...checkOptions(startGiven ? third : second, 'the options'),
  };
  const problem = problemFromFunctions(objective, x0.length, options);
  const minimum = minimizeProblem(problem, x0, options);
  return {
    ...minimum,
    warnings: [...problem.warnings, ...minimum.warnings],
    gradientSource: problem.gradientSource,
  };
}

/** The largest eigenvalue, or what `options.which` asks for, of a matrix that was read or is given by rows. */
export function largestEigenvalue(matrix: Matrix | ArrayLike<number>[], options?: Options): EigenResult {
  const checked = checkOptions(options, 'the options');
  if (matrix instanceof SparseMatrix) return solveEigenproblem(matrix, checked);
  if (Array.isArray(matrix)) return solveEigenproblem(matrixFromRows(matrix), checked);
  throw new InputError(
    'largestEigenvalue needs an array of rows, or a matrix from `await readMatrixMarket(path)`.',
  );
}

/** Reads a Matrix Market file, gzipped or not, from its path, its bytes or its text. */
export async function readMatrixMarket(source: string | Uint8Array): Promise<Matrix> {
  if (source instanceof Uint8Array) return readMatrix(source);
  if (typeof source !== 'string')
    throw new InputError("readMatrixMarket needs a file's path, its bytes or its text.");
  return readMatrix(/[\r\n]/.test(source) ? Buffer.from(source) : source);
}
