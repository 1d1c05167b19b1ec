import { METHOD_LABELS, OPTION_NAMES, OPTIONS, type OptionName } from '../base/options';
import type { Outcome, RunRequest, StoredRun, Value } from './types';

/** A run, ended or not. */
type Labelled = Pick<StoredRun, 'input' | 'options' | 'name' | 'methodName' | 'varied'> & {
  outcome?: Outcome;
};

const fileName = (path: string): string => path.split(/[\\/]/).pop() ?? '';

export function problemName({ name, input }: Pick<Labelled, 'name' | 'input'>): string {
  return name ?? input.cutest ?? fileName(input.path);
}

/** The method that was asked for, with its recipe where recipes are compared. A method file goes by its name. */
export function methodLabel({ input, options, methodName, varied }: Labelled): string {
  const file = methodName ?? (input.methodFile && fileName(input.methodFile));
  const method = file ? file.replace(/\.ts$/, '') : METHOD_LABELS[options.method ?? 'aggmbfgs'];
  return varied?.recipe === undefined || input.constants?.recipe !== undefined
    ? method
    : `${method} (${varied.recipe})`;
}

/** What was varied besides the method: the coordinates of a sweep. */
export function sweptValues({
  varied = {},
  input,
}: Pick<Labelled, 'varied' | 'input'>): Record<string, Value> {
  const isOfMethod = (name: string): boolean =>
    ['method', 'recipe'].includes(name) && input.constants?.[name] === undefined;
  return Object.fromEntries(Object.entries(varied).filter(([name]) => !isOfMethod(name)));
}

/** Names each run by what its request has apart from the others: its problem, its method, and values that differ. */
export function labeller(requests: RunRequest[]): (run: Labelled, index: number) => string {
  const varies = (read: (request: RunRequest) => unknown): boolean =>
    requests.some((request) => read(request) !== read(requests[0]));
  const hasProblems = varies(({ cutest, path }) => cutest ?? path);
  const hasRecipes = requests.some(({ varied }) => varied?.recipe !== undefined);
  const hasMethods = hasRecipes || varies(({ methodFile, overrides }) => methodFile ?? overrides.method);
  const options = OPTION_NAMES.filter(
    (name) =>
      name !== 'method' && !(name === 'recipe' && hasRecipes) && varies(({ overrides }) => overrides[name]),
  );
  const constants = [...new Set(requests.flatMap((request) => Object.keys(request.constants ?? {})))].filter(
    (name) => varies((request) => request.constants?.[name]),
  );
  const seen = new Map<string, number>();
  const repeats = requests.map(({ cutest, path, methodFile, overrides, constants: set }) => {
    const key = JSON.stringify([
      cutest,
      path,
      methodFile,
      overrides.method ?? 'aggmbfgs',
      hasRecipes && overrides.recipe,
      options.map((name) => overrides[name]),
      set,
    ]);
    return seen.set(key, (seen.get(key) ?? 0) + 1).get(key)!;
  });

  return (run, index) => {
    const problem = hasProblems ? [problemName(run)] : [];
    const values = [
      ...constants.flatMap((name) =>
        run.input.constants?.[name] === undefined ? [] : valueLabel(name, run.input.constants[name], true),
      ),
      ...options.flatMap((name) =>
        run.options[name] === undefined ? [] : valueLabel(name, run.options[name], false),
      ),
    ];
    const method = hasMethods || problem.length + values.length === 0 ? [methodThatRan(run)] : [];
    const label = [...problem, ...method, ...values].join(', ');
    return repeats[index] > 1 ? `${label} (${repeats[index]})` : label;
  };
}

/** For a nonsymmetric matrix that is not the one asked for. */
function methodThatRan(run: Labelled): string {
  const { outcome, options } = run;
  return methodLabel(
    outcome?.kind === 'eigenvalue' ? { ...run, options: { ...options, method: outcome.result.method } } : run,
  );
}

/** "load = 1000" for a constant, and "memory 3" for an option. */
export function valueLabel(name: string, value: Value, isConstant: boolean): string {
  if (isConstant || !Object.hasOwn(OPTIONS, name)) return `${name} = ${value}`;
  if (name === 'which') return String(value);
  if (name === 'lineSearch') return `${value} search`;
  if (name === 'recipe') return `${value} recipe`;
  if (name === 'check') return value ? 'checked' : 'unchecked';
  const { label } = OPTIONS[name as OptionName];
  if (typeof value === 'boolean') return `${label.toLowerCase()} ${value ? 'on' : 'off'}`;
  return `${label.length > 2 ? label.toLowerCase() : label} ${value}`;
}

/** The same for runs of one and the same function. */
export function functionKey({
  input: { path, cutest, exportName, constants = {}, methodConstants = [] },
}: Pick<StoredRun, 'input'>): string {
  const own = Object.entries(constants).filter(([name]) => !methodConstants.includes(name));
  return JSON.stringify([path, cutest, exportName, own]);
}
