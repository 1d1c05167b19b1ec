// The experiment file, and its way back to a StoredExperiment. Fields that it does not name are dropped.
import * as v from 'valibot';
import { checkOptions } from '../base/check-options';
import { MEMORY_ACTIONS } from '../solver/types';
import { OUTCOME } from './outcome-schema';
import { column, count, numbers } from './stored-numbers';
import { makeTrace } from './trace';
import type { StoredExperiment, Value } from './types';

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

const sampled = {
  values: column,
  feasibility: v.optional(
    v.object({ excess: column, equalities: v.array(v.object({ name: v.string(), values: column })) }),
  ),
};

const landscape = v.pipe(
  v.variant('kind', [
    v.object({ kind: v.literal('grid'), x1: range, x2: range, size: count, ...sampled }),
    v.object({ kind: v.literal('slice'), t: column, ...sampled }),
  ]),
  v.check(
    ({ feasibility, ...each }) =>
      [
        each.values,
        feasibility?.excess ?? each.values,
        ...(feasibility?.equalities.map(({ values }) => values) ?? []),
      ].every(({ length }) => length === (each.kind === 'grid' ? each.size ** 2 : each.t.length)),
    'expected a value for each point',
  ),
);

const named = v.custom<Record<string, number>>(
  (stored) => stored instanceof Object && Object.values(stored).every(Number.isFinite),
  'expected a number for each name',
);

const values = v.custom<Record<string, Value>>(
  (stored) =>
    stored instanceof Object &&
    Object.values(stored).every((value) => ['number', 'boolean', 'string'].includes(typeof value)),
  'expected a number, a boolean or text for each name',
);

const text = v.optional(v.string());
const flag = v.optional(v.boolean());

const run = v.object({
  label: v.string(),
  index: v.optional(count),
  key: text,
  name: text,
  methodName: text,
  varied: v.optional(values),
  inSuite: flag,
  input: v.object({
    path: v.string(),
    cutest: text,
    dataFolder: text,
    hash: text,
    exportName: text,
    mass: text,
    geometric: text,
    methodFile: text,
    methodHash: text,
    methodConstants: v.optional(v.array(v.string())),
    constants: v.optional(values),
  }),
  options,
  start: v.optional(
    v.object({ x0: v.optional(numbers), named: v.optional(named), scattered: flag, random: flag }),
  ),
  scatteredTo: v.optional(numbers),
  n: v.optional(count),
  asInPaper: flag,
  matrix: v.optional(matrix),
  trace,
  outcome: OUTCOME,
});

const experiment = v.object({
  title: v.string(),
  created: v.string(),
  folder: text,
  plan: v.optional(
    v.object({
      id: v.string(),
      runs: count,
      problems: count,
      shard: v.optional(v.tuple([count, count])),
      inputs: v.optional(v.record(v.string(), v.string())),
    }),
  ),
  runs: v.array(run),
  landscape: v.optional(landscape),
});

export const EXPERIMENT: v.GenericSchema<unknown, StoredExperiment> = experiment;

/** The type with every field required, at any depth. */
type Complete<Type> = Type extends Float64Array
  ? Type
  : Type extends object
    ? { [Field in keyof Type]-?: Complete<Type[Field]> }
    : Type;
type Covers<Read extends Kept, Kept> = Read;

/** Fails to compile if a field of the types, optional or not, is missing from the schema. */
export type EveryFieldIsRead = Covers<Complete<v.InferOutput<typeof experiment>>, Complete<StoredExperiment>>;
/** Fails to compile if the types allow a value, such as a new kind of remedy, that the schema refuses. */
export type EveryValueIsRead = Covers<StoredExperiment, v.InferOutput<typeof experiment>>;
