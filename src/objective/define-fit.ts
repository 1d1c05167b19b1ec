// The exports `model` with `data`, and `residuals`.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import type { UserCode } from './user-code';
import type { Functions } from './user-functions';
import type { Options } from '../base/options';
import type { Strategy } from '../drivers/restarts/strategy';
import type { SolveSeries } from '../drivers/series';
import type { DataSource } from '../fit/types';
import type { Problem } from '../solver/types';
import { describe, describeThrown, isList } from '../base/describe';
import { functionsOfFit } from './fit-functions';
import { NameIndex } from './layout';
import { takesOneArray, takesSeveral, type Signature, type UserFunction } from './signature';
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

export type ProblemOf = (functions: Functions, options: Options, isQuiet?: boolean) => Problem;

/** What a fit has beyond any other objective. */
export interface FitParts {
  strategy(series: SolveSeries): Strategy;
  data?: DataSource;
  /** A model's f, with `before` called just before the model is for each point. For a debugger. */
  callEach?(x: Float64Array, before: (row: number) => void): number;
}

type Definition = FitParts & { functions: Functions; signature: Signature };

/** Undefined if the chosen export is a plain objective, which may have either name too. */
export function defineFit(user: UserCode, problemOf: ProblemOf): Definition | undefined {
  const { members, exportName } = user;
  const callee = members[exportName] as UserFunction;
  if (exportName === 'residuals') return defineResiduals(callee, user, problemOf);
  if (exportName !== 'model' || !takesSeveral(callee)) return undefined;
  const { shape } = user;
  if (shape.isFlat && takesOneArray(callee, user.start, user.trial)) return undefined;
  if (members.data !== undefined) return defineModel(callee, user, problemOf);
  if (callee.length === (shape.whole.members?.size ?? shape.size) && shape.isFlat) return undefined;
  throw new InputError(
    "model needs points to fit. Add: export const data = { file: './data.csv', x: 0, y: 1 };",
    {
      location: user.locate('model'),
    },
  );
}

function defineResiduals(
  residuals: UserFunction,
  user: UserCode,
  problemOf: ProblemOf,
): Definition | undefined {
  const { start } = user;
  const signature = user.signatureOf(residuals);
  const first = firstAnswer('residuals', () => residuals(...signature.passing(start)), user);
  if (typeof first === 'number') return undefined;
  const odd = isList(first) ? Array.from(first).findIndex((entry) => typeof entry !== 'number') : -1;
  if (!isList(first) || first.length === 0 || odd >= 0) {
    const given =
      odd >= 0 ? `entry ${odd} is ${describe((first as unknown[])[odd])}` : `returned ${describe(first)}`;
    throw user.refusal('residuals', `must return an array of numbers, but ${given}.`);
  }
  const sum = (variables: unknown): number =>
    Array.from(residuals(variables) as number[]).reduce((a, b) => a + b);
  if (Array.from(first).includes(NaN)) refuseMisuse('residuals', sum, signature, residuals.length, user);
  const all = new SumOfSquares(
    residualTerms(residuals, signature.passing, first.length),
    codeOf(user, problemOf),
  );
  return definition(all, undefined, signature, user);
}

function defineModel(callee: UserFunction, user: UserCode, problemOf: ProblemOf): Definition {
  const { shape, start, trial } = user;
  const given = readData(user.members.data, user.file?.dataPlace ?? { folder: '.' }, user.locate('data'));
  refuseTooFew(given, user);
  const { data } = given;
  // The first point is often special, as t = 0 is. With groups, a point at which the model throws fails only its own.
  const middle = data.y.length >> 1;
  const rows = [middle, middle >> 1, data.y.length - 1, 0];
  const works = (row: number): boolean =>
    trial(() => callee(predictorAt(data, row), shape.arrange(start))) !== undefined;
  const row = (given.groups && rows.find(works)) ?? middle;
  const predictor = (): unknown => predictorAt(data, row);
  const signature = user.signatureOf(callee, [predictor()]);
  const parameters = signature.passing(start);
  const before = JSON.stringify(parameters);
  const first = firstAnswer(
    'model',
    () => callee(predictor(), ...parameters),
    user,
    ` The model was at ${pointName(data, row)}.`,
  );
  if (typeof first !== 'number') {
    const hint =
      first === undefined ? ' Is a return missing?' : isList(first) ? ' It gets one point at a time.' : '';
    throw user.refusal('model', `must return a number, but returned ${describe(first)}.${hint}`);
  }
  const atPoint = (variables: unknown): number => callee(predictor(), variables) as number;
  if (Number.isNaN(first)) refuseMisuse('model', atPoint, signature, callee.length - 1, user);

  // Reversing equal values changes nothing that shows, but fails on a frozen array.
  const changesParameters =
    JSON.stringify(parameters) !== before ||
    trial(() => callee(predictor(), ...signature.passing(start).map(frozen))) === undefined;
  const model = new Model(callee, signature.passing, changesParameters, start);
  const code = codeOf(user, problemOf);
  code.formula = formulaOf(String(callee), data.yLabel);
  code.groups = given.groups?.length;
  user.warnings.push(...given.warnings);
  const all = new SumOfSquares(model.termsFor(data), code);
  const callEach = (x: Float64Array, before: (row: number) => void): number =>
    all.total(
      model.callEach(x, data, before).map((value, i) => (value - data.y[i]) / (data.sigma?.[i] ?? 1)),
    );
  return { ...definition(all, given.groups, signature, user), data: given.file, callEach };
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
  user: UserCode,
): Definition {
  const { warnings, locate } = user;
  if (user.members.gradient !== undefined)
    warnings.push('The export gradient is ignored: the slopes of a fit are found for you.');
  warnings.push(...misplacedExports(user.members, user.file?.usedExports, groups !== undefined));
  const shared = groups ? sharedOf(user) : [];
  const strategy = (series: SolveSeries): Strategy => {
    if (series.options.maximize)
      throw new InputError('A fit makes its sum of squares least, so it cannot have the option maximize.', {
        location: locate('options'),
      });
    if (groups) return groupStrategy(all, groups, shared, series);
    const { sum, hint } = underLoss(all, series);
    return new FitStrategy(sum, series, hint);
  };
  return { functions: functionsOfFit(all), signature, strategy };
}

/** The indices of the parameters that the export `shared` names. */
function sharedOf(user: UserCode): number[] {
  const { locate } = user;
  const { shared = [] } = user.members;
  const index = new NameIndex(user);
  const indices = (isList(shared) ? Array.from(shared) : [shared]).flatMap((name) => {
    const part =
      typeof name === 'number'
        ? memberOf(user.shape.whole, name)
        : typeof name === 'string'
          ? index.find(name)
          : undefined;
    if (!part)
      throw new InputError(`shared lists ${describe(name)}, ${index.unknown()}`, {
        location: locate('shared'),
      });
    return Array.from({ length: part.size }, (_, k) => part.offset + k);
  });
  return [...new Set(indices)].filter((j) => !isFixed(j, user.bounds)).sort((a, b) => a - b);
}

function codeOf(user: UserCode, problemOf: ProblemOf): FitCode {
  const { x0, log, locate } = user;
  return {
    problemOf: (sum, options, isQuiet) => problemOf(functionsOfFit(sum), options, isQuiet),
    arrange: (x) => user.shape.parameters(x),
    derive: deriveOf(user),
    faultPoint: () => log.faultPoint,
    x0,
    bounds: user.bounds,
    // They are settled only once the model's signature is known.
    get names() {
      return user.names;
    },
    calls(seed) {
      const run = user.calls(seed);
      return {
        tracer: run.tracer,
        prepare() {
          run.prepare(true);
          log.calls++;
        },
      };
    },
    locate: (name = user.exportName) => locate(name),
  };
}

function refuseTooFew({ data, groups }: GivenData, { shape, bounds, locate }: UserCode): void {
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
function firstAnswer(name: string, call: () => unknown, user: UserCode, place = ''): unknown {
  const { value, thrown } = user.attempt(call);
  if (thrown === undefined) return value;
  throw new InputError(
    `${name} threw ${describeThrown(thrown).replace(/(?<![.!?])$/, place && '.')}${place}`,
    { location: user.locate(name, thrown) },
  );
}

/** Refuses a function that is NaN at the start because it misreads its variables, rather than for its domain. */
function refuseMisuse(
  name: string,
  value: (variables: unknown) => number,
  { kind }: Signature,
  parameterCount: number,
  user: UserCode,
): void {
  const cause = kind === 'whole' && user.misreading(value, parameterCount);
  if (cause) throw user.refusal(name, `is NaN at the start: ${cause}.`);
}
