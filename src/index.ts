// The library. Whatever is exported here must be kept working.
import { resolve } from 'node:path';
import { checkOptions } from './base/check-options';
import { EvaluationError, InputError } from './base/errors';
import type { Options } from './base/options';
import { unusedOptionWarnings } from './base/resolve-options';
import { solveEigenproblem } from './eigen/solve';
import type { EigenResult } from './eigen/types';
import type { NoAnswer } from './experiment/types';
import { matrixFromRows } from './matrix/from-rows';
import { readMatrix } from './matrix/read';
import { SparseMatrix } from './matrix/sparse-matrix';
import { isList } from './base/describe';
import { objectiveFromMembers } from './objective/from-functions';
import { solveObjective } from './objective/minimize';
import type { MinimizeResult, ObjectiveFunctions, Variables } from './objective/types';
import { createRunner } from './run/runner';
import type { IterationRecord } from './solver/types';

export { runExperiment, type ExperimentOptions } from './cli/run-experiment';
export type { RunJson as ExperimentResult } from './experiment/result-json';
export type { LineSearchInput, MethodInput, ScalingInput, SecantInput, WholeMethod } from './methods/types';
export type { EigenResult, IterationRecord, MinimizeResult, ObjectiveFunctions, Options, Variables };

export interface MinimizeOptions extends Options {
  /** Called at the start and after each iteration. Both arguments are copies. */
  onIteration?: (record: IterationRecord, x: number[]) => void;
}

/** Any function of the variables, in whatever shape it takes them. */
type Shaped<Result> = (...variables: never[]) => Result;

/** Gives triples such as `[h, '<=', 3 * r]`, in objects and arrays. Anything else must be of the objective's own use. */
type Constraints<X> = ((variables: X) => unknown) | object;

/** Bounds in the shape of x0, with any part left out. */
type Limits = number | null | undefined | ArrayLike<Limits> | { readonly [name: string]: Limits };

/** What an objective file may export besides its function and its start. */
interface Settings {
  options?: Options;
  lower?: Limits;
  upper?: Limits;
  bounds?: Limits;
  fixed?: ArrayLike<string | number>;
  data?: object;
  shared?: ArrayLike<string | number>;
}

/** What an objective file exports, so that `import * as objective` can be passed as it is. */
export interface Objective extends ObjectiveFunctions, Settings {
  x0: ArrayLike<number> | (() => ArrayLike<number>);
  constraints?: Constraints<number[]>;
}

/** The same with variables in any shape, or with a fit in place of f. */
export interface ShapedObjective<X> extends Settings {
  x0: X | (() => X);
  f?: (variables: X) => number;
  gradient?: (variables: X) => Variables;
  residuals?: (variables: X) => ArrayLike<number>;
  model?: (predictor: number, parameters: X) => number;
  derived?: (variables: X) => object;
  constraints?: Constraints<X>;
}

/** The same with functions that take the variables one by one, or a model of several predictors. */
export interface AnyObjective extends Settings {
  x0: Variables | (() => Variables);
  f?: Shaped<number>;
  gradient?: Shaped<Variables>;
  residuals?: Shaped<ArrayLike<number>>;
  model?: Shaped<number>;
  derived?: Shaped<object>;
  constraints?: Shaped<unknown> | object;
}

/** A matrix that `readMatrixMarket` has read. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** What the reader had to assume. */
  readonly warnings: readonly string[];
}

type Minimand = ObjectiveFunctions | NonNullable<ObjectiveFunctions['f']>;
type Rows = Matrix | ArrayLike<number>[];

/**
 * Minimises a function on the calling thread. Look at `status` before using `x`. Throws only if the input is
 * refused. Automatic gradients need a file's source, so without a gradient this uses differences.
 */
export function minimize(objective: Objective, options?: MinimizeOptions): MinimizeResult;
export function minimize<X>(
  objective: ShapedObjective<X>,
  options?: MinimizeOptions,
): MinimizeResult & { parameters: X };
export function minimize(objective: AnyObjective, options?: MinimizeOptions): MinimizeResult;
export function minimize(f: Minimand, x0: ArrayLike<number>, options?: MinimizeOptions): MinimizeResult;
export function minimize<X>(
  f: (variables: X) => number,
  x0: X,
  options?: MinimizeOptions,
): MinimizeResult & { parameters: X };
export function minimize(f: Shaped<number>, x0: Variables, options?: MinimizeOptions): MinimizeResult;
export function minimize(first: unknown, second?: unknown, third?: MinimizeOptions): MinimizeResult {
  const members = typeof first === 'function' ? { f: first } : first;
  if (typeof members !== 'object' || members === null || isList(members)) {
    throw new InputError(
      'minimize needs a function, or an object with f or valueAndGradient, as in minimize(f, [0, 0]).',
    );
  }
  const hasOwnStart = 'x0' in members || 'default' in members;
  const isStartGiven = !hasOwnStart || isList(second) || typeof second === 'number' || third !== undefined;
  const given = (isStartGiven ? third : second) as MinimizeOptions | undefined;
  const onIteration = given?.onIteration ?? undefined;
  if (onIteration !== undefined && typeof onIteration !== 'function')
    throw new InputError('In the options: onIteration must be a function.');
  const options = checkOptions(onIteration ? { ...given, onIteration: undefined } : given, 'the options');
  return solveObjective(objectiveFromMembers(members, isStartGiven ? second : undefined), options, {
    onIteration: onIteration && ((record, x) => onIteration({ ...record }, Array.from(x))),
  });
}

/**
 * Minimises an objective file on a thread of its own, with automatic gradients. Its console output goes to standard
 * error. Rejects if the file is refused, or ends before it has a result.
 */
export async function minimizeFile(path: string, options?: Options): Promise<MinimizeResult> {
  if (typeof path !== 'string')
    throw new InputError("minimizeFile needs a file's path. For functions, use minimize.");
  const overrides = checkOptions(options, 'the options');
  const runner = createRunner(__dirname, 'stderr');
  try {
    const [{ outcome }] = await runner.start([{ kind: 'minimize', path: resolve(path), overrides }]).runs;
    if (outcome?.kind === 'minimum') return outcome.result;
    const { reason, message, ...details } = outcome as NoAnswer;
    throw new (reason === 'refused' ? InputError : EvaluationError)(message, details);
  } finally {
    await runner.dispose();
  }
}

/**
 * The largest eigenvalue, or what `options.which` and `options.count` ask for, of a matrix that was read or is
 * given by rows. With `options.mass` it solves K x = λ M x, and with `options.geometric` the buckling problem K x = λ G x.
 */
export function largestEigenvalue(
  matrix: Rows,
  options?: Options & { mass?: Rows; geometric?: Rows },
): EigenResult {
  const { mass, geometric, ...others } = options ?? {};
  const checked = checkOptions(typeof options !== 'object' ? options : others, 'the options');
  const stiffness = sparse(matrix, 'largestEigenvalue');
  const result = solveEigenproblem(
    stiffness,
    checked,
    {},
    {
      mass: mass === undefined ? undefined : sparse(mass, 'mass'),
      geometric: geometric === undefined ? undefined : sparse(geometric, 'geometric'),
    },
  );
  return { ...result, warnings: [...unusedOptionWarnings(checked, checked, 'matrix'), ...result.warnings] };
}

function sparse(matrix: Rows, subject: string): SparseMatrix {
  if (matrix instanceof SparseMatrix) return matrix;
  if (Array.isArray(matrix)) return matrixFromRows(matrix);
  throw new InputError(
    `${subject} needs an array of rows, or a matrix from \`await readMatrixMarket(path)\`.`,
  );
}

/** Reads a Matrix Market or Abaqus file, gzipped or not, from its path, its bytes or its text. */
export async function readMatrixMarket(
  source: string | Uint8Array,
  options?: Pick<Options, 'threads'>,
): Promise<Matrix> {
  const { threads } = checkOptions(options, 'the options');
  if (source instanceof Uint8Array) return readMatrix(source, { threads });
  if (typeof source !== 'string')
    throw new InputError("readMatrixMarket needs a file's path, its bytes or its text.");
  return readMatrix(/[\r\n]/.test(source) ? Buffer.from(source) : source, { threads });
}
