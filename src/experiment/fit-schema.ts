// What a fit adds to a minimum, as an experiment file stores it.
import * as v from 'valibot';
import { OPTIONS } from '../base/options';
import { withNulls } from '../fit/shaped';
import type { FitDescription, Shaped } from '../fit/types';
import type { Status } from '../solver/types';
import { column, count, number, numbers, numbersOrNulls, runBeside } from './stored-numbers';

const optionalColumn = v.optional(column);
const counts = v.optional(numbers);
const numberOrNull = v.nullable(number);
const hasEachPoint = 'expected a value for each point';

const curve = v.pipe(
  v.object({ x: column, y: column, lower: optionalColumn, upper: optionalColumn }),
  v.check(({ x, y, lower, upper }) => runBeside(x, y, lower, upper), hasEachPoint),
);

const plot = v.pipe(
  v.object({
    kind: v.picklist(['curve', 'observed', 'residuals']),
    xLabel: v.string(),
    yLabel: v.string(),
    x: column,
    y: column,
    sigma: optionalColumn,
    residuals: column,
    lines: optionalColumn,
    extreme: counts,
    discounted: counts,
    leftOut: v.optional(v.object({ x: column, y: column, lines: optionalColumn })),
    curve: v.optional(curve),
    firstCurve: optionalColumn,
    groups: v.optional(v.array(v.object({ name: v.string(), points: count, curve: v.optional(curve) }))),
  }),
  v.check(
    ({ x, y, sigma, residuals, lines, leftOut, curve, firstCurve }) =>
      runBeside(x, y, sigma, residuals, lines) &&
      runBeside(curve?.x, firstCurve) &&
      runBeside(leftOut?.x, leftOut?.y, leftOut?.lines),
    hasEachPoint,
  ),
);

const fit = v.object({
  points: v.optional(count),
  degreesOfFreedom: v.optional(number),
  rSquared: v.optional(number),
  aic: v.optional(number),
  reducedChiSquared: v.optional(number),
  undetermined: v.optional(v.array(count)),
  formula: v.optional(v.string()),
  file: v.optional(v.string()),
  lines: v.optional(v.tuple([count, count])),
  outsideRange: v.optional(count),
  discounted: v.optional(count),
  extremePoints: counts,
  errors: v.optional(v.picklist(OPTIONS.errors.choices)),
  profileErrors: v.optional(v.array(v.object({ index: count, below: numberOrNull, above: numberOrNull }))),
  loss: v.optional(v.picklist(OPTIONS.loss.choices)),
  lossScale: v.optional(number),
  level: v.optional(number),
  aicBasis: v.optional(v.string()),
});

const described = {
  standardErrors: v.optional(numbersOrNulls),
  intervals: v.optional(v.array(v.tuple([numberOrNull, numberOrNull]))),
  derived: v.optional(v.record(v.string(), v.object({ value: number, standardError: numberOrNull }))),
  fit: v.optional(fit),
};

type Schema<Value> = v.GenericSchema<unknown, Value>;
type Fields = {
  [Name in keyof FitDescription]-?: v.OptionalSchema<Schema<NonNullable<FitDescription[Name]>>, undefined>;
};

export function fitFields(status: Schema<Status>, variables: Schema<Shaped<number>>): Fields {
  const group = v.object({
    name: v.string(),
    status,
    message: v.string(),
    f: number,
    x: numbers,
    parameters: variables,
    errors: v.pipe(variables, v.transform(withNulls)),
    ...described,
  });
  return {
    ...described,
    covariance: v.optional(v.array(numbersOrNulls)),
    correlations: v.optional(v.array(numbersOrNulls)),
    groups: v.optional(v.array(group)),
    shared: counts,
    plot: v.optional(plot),
    faultRow: v.optional(count),
  };
}
