// How a run ended, as an experiment file stores it.
import * as v from 'valibot';
import { OPTIONS } from '../base/options';
import { QUANTITY_NAMES, type Quantity } from '../eigen/types';
import type { Variables } from '../objective/types';
import type { Status } from '../solver/types';
import { fitFields } from './fit-schema';
import { STATUS_LABELS } from './status';
import { column, count, number, numbers, readBy, readList, readNumber, runBeside } from './stored-numbers';

/** Deeper than any x0, and far from the end of the stack. */
const MOST_NESTING = 200;

/** Not v.record, which drops a variable that is called `constructor` or `prototype`. */
function readVariables(stored: unknown, depth = 0): Variables | undefined {
  const list = readList(stored);
  if (list) return Array.from(list);
  if (typeof stored !== 'object' || stored === null || depth > MOST_NESTING) return readNumber(stored);
  const parts = Object.entries(stored).map(([key, part]) => [key, readVariables(part, depth + 1)] as const);
  if (parts.some(([, part]) => part === undefined)) return undefined;
  return (Array.isArray(stored) ? parts.map(([, part]) => part) : Object.fromEntries(parts)) as Variables;
}

const variables = readBy(readVariables, 'numbers, in lists and objects');

const status = v.picklist(Object.keys(STATUS_LABELS) as Status[]);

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
  status,
  message: v.string(),
  warnings: v.array(v.string()),
  method: v.picklist(OPTIONS.method.choices),
  methodFile: v.optional(v.string()),
  recipe: v.picklist(OPTIONS.recipe.choices),
  iterations: count,
  evaluations: count,
  aggregations: count,
  seconds: number,
};

const constraint = v.object({
  name: v.string(),
  left: number,
  relation: v.picklist(['=', '<=', '>=']),
  right: number,
  violation: number,
  active: v.boolean(),
  sensitivity: v.nullable(number),
});

const violation = v.optional(number);

const minimumFields = {
  ...summary,
  f: number,
  x: numbers,
  gradientNorm: number,
  gradientEvaluations: count,
  gradientSource: v.picklist(['supplied', 'automatic', 'differences']),
  reviewEvaluations: v.optional(count),
  calls: v.optional(count),
  parameters: v.optional(variables),
  names: v.optional(v.array(v.string())),
  accuracy: v.optional(numbers),
  bounds: v.optional(v.object({ lower: numbers, upper: numbers })),
  activeBounds: v.optional(v.array(v.object({ index: count, side: v.picklist(['lower', 'upper']) }))),
  constraints: v.optional(v.array(constraint)),
  violation,
  ...fitFields(status, variables),
  starts: v.optional(
    v.array(v.object({ x0: numbers, status, f: number, x: numbers, evaluations: count, violation })),
  ),
  bestStart: v.optional(count),
  faultPoint: v.optional(numbers),
};

const minimum = v.pipe(
  v.object(minimumFields),
  v.check(
    ({ x, names, accuracy, bounds, standardErrors, intervals, groups = [] }) =>
      runBeside(x, names, accuracy, bounds?.lower, bounds?.upper, standardErrors, intervals) &&
      groups.every((group) => runBeside(x, group.x, group.standardErrors, group.intervals)),
    'expected a value for each variable',
  ),
);

const vector = v.object({ real: column, imaginary: v.optional(column) });

const eigenvalue = v.object({
  ...summary,
  quantity: v.picklist(Object.keys(QUANTITY_NAMES) as Quantity[]),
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
  vector: v.optional(vector),
  eigenvalues: v.optional(numbers),
  imaginaries: v.optional(numbers),
  residuals: v.optional(numbers),
  relativeResiduals: v.optional(numbers),
  errorBounds: v.optional(numbers),
  target: v.optional(number),
  frequencies: v.optional(numbers),
  vectors: v.optional(v.array(vector)),
  convergence: v.optional(v.array(v.object({ products: column, residuals: column }))),
  countProved: v.optional(v.boolean()),
});

export const OUTCOME = v.variant('kind', [
  v.object({ kind: v.literal('minimum'), result: minimum }),
  v.object({ kind: v.literal('eigenvalue'), result: eigenvalue }),
  v.object({
    kind: v.literal('none'),
    reason: v.picklist(['refused', 'cancelled', 'budget', 'failed']),
    message: v.string(),
    skipped: v.optional(v.boolean()),
    ...fault,
  }),
]);
