// The exports `model` with `data`, and `residuals`.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { causeOfNaN } from './cause-of-nan';
import type { Context, Definition } from './context';
import { describe, describeThrown, isList } from '../base/describe';
import { formOf } from './fit-form';
import { clamped, NameIndex } from './layout';
import { signatureOf, takesOneArray, takesSeveral, type Signature, type UserFunction } from './signature';
import type { Strategy } from '../drivers/restarts/strategy';
import type { SolveSeries } from '../drivers/series';
import { isFixed } from '../fit/box';
import { formulaOf } from '../fit/formula';
import { groupStrategy } from '../fit/groups/strategy';
import { pointName } from '../fit/sample';
import { underLoss } from '../fit/search/pilot';
import { FitStrategy } from '../fit/search/strategy';
import type { Group } from '../fit/types';
import { deriveOf, misplacedExports } from './fit-exports';
import { memberOf } from './shape';
import { readData, type GivenData } from '../fit/read-data';
import { SumOfSquares, type FitCode } from '../fit/sum-of-squares';
import { Model, predictorAt, residualTerms } from '../fit/terms';

/** Undefined if the chosen export is a plain objective, which may have either name too. */
export function defineFit(context: Context): Definition | undefined {
  const { members, exportName } = context.source;
  const callee = members[exportName] as UserFunction;
  if (exportName === 'residuals') return defineResiduals(callee, context);
  if (exportName !== 'model' || !takesSeveral(callee)) return undefined;
  const { shape, bounds } = context.layout;
  if (shape.isFlat && takesOneArray(callee, clamped(context.x0, bounds), context.trial)) return undefined;
  if (members.data !== undefined) return defineModel(callee, context);
  if (callee.length === (shape.whole.members?.size ?? shape.size) && shape.isFlat) return undefined;
  throw new InputError(
    "model needs points to fit. Add: export const data = { file: './data.csv', x: 0, y: 1 };",
    {
      location: context.locate('model'),
    },
  );
}

function defineResiduals(residuals: UserFunction, context: Context): Definition | undefined {
  const { layout, trial } = context;
  const start = clamped(context.x0, layout.bounds);
  const signature = signatureOf(residuals, layout.shape, start, trial);
  const first = firstAnswer('residuals', () => residuals(...signature.passing(start)), context);
  if (typeof first === 'number') return undefined;
  const odd = isList(first) ? Array.from(first).findIndex((entry) => typeof entry !== 'number') : -1;
  if (!isList(first) || first.length === 0 || odd >= 0) {
    const given =
      odd >= 0 ? `entry ${odd} is ${describe((first as unknown[])[odd])}` : `returned ${describe(first)}`;
    throw refusal('residuals', `must return an array of numbers, but ${given}.`, context);
  }
  const sum = (variables: unknown): number =>
    Array.from(residuals(variables) as number[]).reduce((a, b) => a + b);
  if (Array.from(first).includes(NaN)) refuseMisuse('residuals', sum, signature, residuals.length, context);
  const all = new SumOfSquares(residualTerms(residuals, signature.passing, first.length), codeOf(context));
  return definition(all, undefined, signature, context);
}

function defineModel(callee: UserFunction, context: Context): Definition {
  const { layout, source, trial } = context;
  const { shape, bounds } = layout;
  const given = readData(source.members.data, source.dataPlace ?? { folder: '.' }, context.locate('data'));
  refuseTooFew(given, context);
  const { data } = given;
  const start = clamped(context.x0, bounds);
  // The first point is often special, as t = 0 is. With groups, a point at which the model throws fails only its own.
  const middle = data.y.length >> 1;
  const rows = [middle, middle >> 1, data.y.length - 1, 0];
  const works = (row: number): boolean =>
    trial(() => callee(predictorAt(data, row), shape.arrange(start))) !== undefined;
  const row = (given.groups && rows.find(works)) ?? middle;
  const predictor = (): unknown => predictorAt(data, row);
  const signature = signatureOf(callee, shape, start, trial, [predictor()]);
  const parameters = signature.passing(start);
  const before = JSON.stringify(parameters);
  const first = firstAnswer(
    'model',
    () => callee(predictor(), ...parameters),
    context,
    ` The model was at ${pointName(data, row)}.`,
  );
  if (typeof first !== 'number') {
    const hint =
      first === undefined ? ' Is a return missing?' : isList(first) ? ' It gets one point at a time.' : '';
    throw refusal('model', `must return a number, but returned ${describe(first)}.${hint}`, context);
  }
  const atPoint = (variables: unknown): number => callee(predictor(), variables) as number;
  if (Number.isNaN(first)) refuseMisuse('model', atPoint, signature, callee.length - 1, context);

  // Reversing equal values changes nothing that shows, but fails on a frozen array.
  const changesParameters =
    JSON.stringify(parameters) !== before ||
    trial(() => callee(predictor(), ...signature.passing(start).map(frozen))) === undefined;
  const model = new Model(callee, signature.passing, changesParameters, start);
  const code = codeOf(context);
  code.formula = formulaOf(String(callee), data.yLabel);
  code.groups = given.groups?.length;
  context.warnings.push(...given.warnings);
  const all = new SumOfSquares(model.termsFor(data), code);
  const callEach = (x: Float64Array, before: (row: number) => void): number =>
    all.total(
      model.callEach(x, data, before).map((value, i) => (value - data.y[i]) / (data.sigma?.[i] ?? 1)),
    );
  return { ...definition(all, given.groups, signature, context), data: given.file, callEach };
}

function frozen(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  Object.values(value).forEach(frozen);
  return Object.freeze(value);
}

function definition(
  all: SumOfSquares,
  groups: Group[] | undefined,
  signature: Signature,
  context: Context,
): Definition {
  const { source, warnings, locate } = context;
  if (source.members.gradient !== undefined)
    warnings.push('The export gradient is ignored: the slopes of a fit are found for you.');
  warnings.push(...misplacedExports(source.members, source.usedExports, groups !== undefined));
  const shared = groups ? sharedOf(context) : [];
  const strategy = (series: SolveSeries): Strategy => {
    if (series.options.maximize)
      throw new InputError('A fit makes its sum of squares least, so it cannot have the option maximize.', {
        location: locate('options'),
      });
    if (groups) return groupStrategy(all, groups, shared, series);
    const { sum, hint } = underLoss(all, series);
    return new FitStrategy(sum, series, hint);
  };
  return { form: formOf(all), signature, strategy };
}

/** The indices of the parameters that the export `shared` names. */
function sharedOf({ source, layout, locate }: Context): number[] {
  const { shared = [] } = source.members;
  const index = new NameIndex(layout);
  const indices = (isList(shared) ? Array.from(shared) : [shared]).flatMap((name) => {
    const part =
      typeof name === 'number'
        ? memberOf(layout.shape.whole, name)
        : typeof name === 'string'
          ? index.find(name)
          : undefined;
    if (!part)
      throw new InputError(`shared lists ${describe(name)}, ${index.unknown()}`, {
        location: locate('shared'),
      });
    return Array.from({ length: part.size }, (_, k) => part.offset + k);
  });
  return [...new Set(indices)].filter((j) => !isFixed(j, layout.bounds)).sort((a, b) => a - b);
}

function codeOf(context: Context): FitCode {
  const { x0, layout, log, source, session, locate } = context;
  return {
    problemOf: (sum, options, isQuiet) => context.problemOf(formOf(sum), options, isQuiet),
    arrange: (x) => layout.shape.parameters(x),
    derive: deriveOf(context),
    faultPoint: () => log.faultPoint,
    x0,
    bounds: layout.bounds,
    // They are settled only once the model's signature is known.
    get names() {
      return layout.names;
    },
    calls(seed) {
      const run = session(seed);
      return {
        tracer: run.tracer,
        prepare() {
          run.prepare(true);
          log.calls++;
        },
      };
    },
    locate: (name = source.exportName) => locate(name),
  };
}

function refuseTooFew({ data, groups }: GivenData, { layout: { shape, bounds }, locate }: Context): void {
  const free = bounds ? bounds.lower.filter((lower, j) => lower < bounds.upper[j]).length : shape.size;
  if (data.y.length >= (groups ? 1 : Math.max(1, free))) return;
  const outside = data.leftOut ? ' within data.range' : '';
  throw new InputError(
    `${data.file ?? 'data'} has ${counted(data.y.length, 'usable point')}${outside}, but there are ${counted(free, 'parameter')} to fit. ` +
      'Add points, or list some parameters in the export fixed.',
    { location: locate('data') },
  );
}

/** What the function gives at the start, from which its kind is known. */
function firstAnswer(name: string, call: () => unknown, { trial, locate }: Context, place = ''): unknown {
  const { value, thrown } = trial(() => {
    try {
      return { value: call() };
    } catch (error) {
      return { thrown: error };
    }
  }) as { value?: unknown; thrown?: unknown };
  if (value instanceof Promise) value.catch(() => undefined);
  if (thrown === undefined) return value;
  throw new InputError(
    `${name} threw ${describeThrown(thrown).replace(/(?<![.!?])$/, place && '.')}${place}`,
    { location: locate(name, thrown) },
  );
}

/** Refuses a function that is NaN at the start because it misreads its variables, rather than for its domain. */
function refuseMisuse(
  name: string,
  value: (variables: unknown) => number,
  { kind }: Signature,
  parameterCount: number,
  context: Context,
): void {
  const { layout, trial, x0 } = context;
  if (kind !== 'whole') return;
  const tried = (variables: unknown): number => Number(trial(() => value(variables)));
  const cause = causeOfNaN(tried, clamped(x0, layout.bounds), parameterCount, layout);
  if (cause) throw refusal(name, `is NaN at the start: ${cause}.`, context);
}

function refusal(name: string, fault: string, { locate }: Context): InputError {
  return new InputError(`${name} ${fault}`, { location: locate(name) });
}
