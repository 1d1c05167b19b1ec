// Version 1 of the experiment file, and its way back to a StoredExperiment. Fields that it does not name are dropped.
import * as v from 'valibot';
import { checkOptions } from '../base/check-options';
import { OPTIONS } from '../base/options';
import { MEMORY_ACTIONS } from '../solver/types';
import { makeTrace } from './trace';
import type { StoredExperiment } from './types';

/** JSON has no NaN or Infinity: they are stored as null, "Infinity" and "-Infinity". */
function decode(stored: unknown): number | undefined {
  if (typeof stored === 'number') return stored;
  if (stored === null) return NaN;
  return stored === 'Infinity' || stored === '-Infinity' ? Number(stored) : undefined;
}

const isNumber = (stored: unknown): boolean => decode(stored) !== undefined;
const number = v.pipe(
  v.custom(isNumber, 'expected a number'),
  v.transform((stored) => decode(stored)!),
);
// One pass over a long list, where v.array would make an object for each entry.
const numbers = v.pipe(
  v.custom<unknown[]>(
    (stored) => Array.isArray(stored) && stored.every(isNumber),
    'expected a list of numbers',
  ),
  v.transform((stored) => stored.map((entry) => decode(entry)!)),
);
const column = v.pipe(
  numbers,
  v.transform((list) => Float64Array.from(list)),
);
const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const range = v.tuple([v.number(), v.number()]);

const trace = v.pipe(
  v.record(v.string(), column),
  v.check(
    (columns) =>
      'iteration' in columns &&
      Object.values(columns).every(({ length }) => length === columns.iteration.length),
    'expected columns of one length',
  ),
  v.transform((columns) => makeTrace((name) => columns[name] ?? columns.iteration.map(() => NaN))),
  v.check(
    ({ action }) => action.every((index) => index in MEMORY_ACTIONS),
    'expected a known action at each iteration',
  ),
);

const options = v.pipe(
  v.unknown(),
  v.rawTransform(({ dataset, addIssue, NEVER }) => {
    try {
      return checkOptions(dataset.value, 'the options');
    } catch (error) {
      addIssue({ message: (error as Error).message });
      return NEVER;
    }
  }),
);

const fault = {
  location: v.optional(v.object({ file: v.string(), line: count, column: v.optional(count) })),
  remedy: v.optional(
    v.variant('kind', [
      v.object({ kind: v.literal('choose-export'), names: v.array(v.string()) }),
      v.object({ kind: v.literal('give-start') }),
      v.object({ kind: v.literal('automatic-gradient') }),
      v.object({ kind: v.literal('singular-value') }),
      v.object({ kind: v.literal('restarts') }),
    ]),
  ),
};

const summary = {
  ...fault,
  status: v.picklist(['converged', 'stalled', 'unbounded', 'budget', 'cancelled', 'failed']),
  message: v.string(),
  warnings: v.array(v.string()),
  method: v.picklist(OPTIONS.method.choices),
  recipe: v.picklist(OPTIONS.recipe.choices),
  iterations: count,
  evaluations: count,
  aggregations: count,
  seconds: number,
};

const minimum = {
  ...summary,
  f: number,
  gradientNorm: number,
  gradientEvaluations: count,
  gradientSource: v.picklist(['supplied', 'automatic', 'differences']),
};

const eigenvalue = v.object({
  ...summary,
  quantity: v.picklist([
    'largest-algebraic',
    'smallest-algebraic',
    'largest-magnitude',
    'largest-singular',
    'largest-real',
  ]),
  eigenvalue: number,
  imaginary: number,
  residual: number,
  matvecs: count,
  readSeconds: number,
  reference: v.optional(
    v.object({
      eigenvalue: number,
      imaginary: number,
      relativeError: number,
      matvecs: count,
      seconds: number,
    }),
  ),
  vector: v.optional(v.object({ real: column, imaginary: v.optional(column) })),
});

const suiteRow = v.object({
  ...minimum,
  name: v.string(),
  n: count,
  skipped: v.optional(v.boolean()),
  paper: v.optional(v.object({ iterations: count, evaluations: count, aggregations: v.optional(count) })),
});

const outcome = v.variant('kind', [
  v.object({ kind: v.literal('minimum'), result: v.object({ ...minimum, x: numbers }) }),
  v.object({ kind: v.literal('eigenvalue'), result: eigenvalue }),
  v.object({ kind: v.literal('suite'), rows: v.array(suiteRow), cancelled: v.boolean() }),
  v.object({
    kind: v.literal('none'),
    reason: v.picklist(['refused', 'cancelled', 'budget', 'failed']),
    message: v.string(),
    ...fault,
  }),
]);

const sparsity = v.pipe(
  v.object({ rows: count, columns: count, counts: numbers }),
  v.check((grid) => grid.counts.length === grid.rows * grid.columns, 'expected a count for each cell'),
);

const matrix = v.object({
  rows: count,
  columns: count,
  nonzeros: count,
  field: v.picklist(['real', 'integer', 'pattern', 'complex']),
  structure: v.picklist(['symmetric', 'hermitian', 'nonsymmetric', 'rectangular']),
  sparsity: v.optional(sparsity),
});

const landscape = v.pipe(
  v.variant('kind', [
    v.object({ kind: v.literal('grid'), x1: range, x2: range, size: count, values: column }),
    v.object({ kind: v.literal('slice'), t: column, values: column }),
  ]),
  v.check(
    (each) => each.values.length === (each.kind === 'grid' ? each.size ** 2 : each.t.length),
    'expected a value for each point',
  ),
);

const run = v.object({
  label: v.string(),
  input: v.object({ path: v.string(), hash: v.optional(v.string()), exportName: v.optional(v.string()) }),
  options,
  start: v.optional(v.object({ x0: v.optional(numbers), scattered: v.optional(v.boolean()) })),
  matrix: v.optional(matrix),
  trace,
  outcome,
});

export const EXPERIMENT: v.GenericSchema<unknown, StoredExperiment> = v.object({
  title: v.string(),
  created: v.string(),
  runs: v.array(run),
  landscape: v.optional(landscape),
});
