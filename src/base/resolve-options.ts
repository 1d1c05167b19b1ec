// From the options that were given to those that a run has, and which of them have an effect.
import { InputError } from './errors';
import {
  OPTION_NAMES,
  OPTIONS,
  type LineSearchName,
  type OptionDefinition,
  type OptionName,
  type Options,
  type ProblemKind,
} from './options';

type FixedName = {
  [Name in OptionName]: (typeof OPTIONS)[Name] extends { default: unknown } ? Name : never;
}[OptionName];

/** With every default that does not depend on the problem. */
export type DefaultedOptions = Options & Required<Pick<Options, FixedName | 'stop'>>;
export type MatrixOptions = DefaultedOptions & Required<Pick<Options, 'memory' | 'lineSearch'>>;
/** An objective's. Only limits, `threads` and `restarts` may be missing: a fit chooses its restarts as it runs. */
export type ResolvedOptions = MatrixOptions & Required<Pick<Options, 'tolerance'>>;

export const DEFAULTS = Object.fromEntries(
  OPTION_NAMES.flatMap((name) => ('default' in OPTIONS[name] ? [[name, OPTIONS[name].default]] : [])),
) as Readonly<Required<Pick<Options, FixedName>>>;

const TOLERANCE = 1e-6;
const MEMORY = { tuned: 10, paper: 5, matrix: { exact: 1, other: 3 } };
/** Up to this many variables the tuned memory holds n pairs, with which AggMBFGS forgets nothing. */
const FULL_MEMORY = 100;

/** Later layers win. */
export function withDefaults(...layers: (Options | undefined)[]): DefaultedOptions {
  const options: Options = { ...DEFAULTS };
  for (const layer of layers)
    for (const [name, value] of Object.entries(layer ?? {}))
      if (value !== undefined) Reflect.set(options, name, value);
  options.stop ??= options.recipe;
  return options as DefaultedOptions;
}

/** For an objective of `size` variables. The options must have been checked. */
export function resolveOptions(given: Options, size: number): ResolvedOptions {
  refuseMatrixOptions(given);
  const options = withDefaults(given);
  const isFull = options.recipe === 'tuned' && size <= FULL_MEMORY;
  return {
    memory: Math.max(MEMORY[options.recipe], isFull ? size : 0),
    lineSearch: lineSearchOf(options, 'objective'),
    tolerance: TOLERANCE,
    ...options,
  };
}

export function resolveMatrixOptions(given: Options): MatrixOptions {
  const options = withDefaults(given);
  const lineSearch = lineSearchOf(options, 'matrix');
  return { memory: MEMORY.matrix[lineSearch === 'exact' ? 'exact' : 'other'], lineSearch, ...options };
}

/** L-BFGS is the textbook's under either recipe. */
function lineSearchOf({ lineSearch, method, recipe }: Options, kind: ProblemKind): LineSearchName {
  if (lineSearch) return lineSearch;
  if (method === 'lbfgs') return 'wolfe';
  return recipe === 'paper' ? 'mals' : kind === 'matrix' ? 'exact' : 'wolfe';
}

/** Refuses a method or line search that only a matrix can have. */
export function refuseMatrixOptions(options: Options): void {
  for (const name of ['method', 'lineSearch'] as const) {
    const matrixOnly: readonly string[] = OPTIONS[name].matrixOnly;
    const value = options[name];
    if (value === undefined || !matrixOnly.includes(value)) continue;
    const others = OPTIONS[name].choices.filter((choice) => !matrixOnly.includes(choice));
    throw new InputError(
      `The ${name} "${value}" is for matrices only. For an objective, use one of ${others.join(', ')}.`,
    );
  }
}

/** Whether an option has an effect on a run with these options, which need not be resolved. */
export function applies(name: OptionName, options: Options, kind: ProblemKind): boolean {
  return whyUnused(name, options, kind) === undefined;
}

/** What a run stores. Given again, they repeat it and cause no warning. */
export function effectiveOptions(options: Options, kind: ProblemKind): Options {
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => applies(name as OptionName, options, kind)),
  );
}

/** A warning for each of `chosen` that has no effect. Those are the options given for this run, not standing settings. */
export function unusedOptionWarnings(chosen: Options, options: Options, kind: ProblemKind): string[] {
  return OPTION_NAMES.flatMap((name) => {
    const reason = chosen[name] === undefined ? undefined : whyUnused(name, options, kind);
    if (reason === undefined) return [];
    const shift =
      name === 'sigma' && kind === 'matrix'
        ? ' It is no shift: for the eigenvalues nearest a value, use --near.'
        : '';
    return [`The option ${name} has no effect: ${reason}.${shift}`];
  });
}

/** The line searches that read each of their options. */
const READ_BY: Partial<Record<OptionName, LineSearchName[]>> = {
  sigma: ['mals', 'armijo'],
  backtrack: ['mals', 'armijo'],
  mu: ['mals'],
  lipschitz0: ['mals'],
};

function whyUnused(name: OptionName, options: Options, kind: ProblemKind): string | undefined {
  const { only }: OptionDefinition = OPTIONS[name];
  if (only && only !== kind) return `it is for ${only === 'matrix' ? 'matrices' : 'objectives'} only`;
  if (name === 'lossScale' && options.loss !== 'huber' && options.loss !== 'cauchy')
    return 'it belongs to the loss huber or cauchy';
  const searches = READ_BY[name];
  if (options.method === 'krylov' && (searches || name === 'lineSearch' || name === 'memory'))
    return `the method krylov has no ${name === 'memory' ? 'curvature pairs' : 'line search'}`;
  if (options.method === 'mbfgs' && name === 'memory') return 'the method mbfgs keeps a full matrix';
  const search = lineSearchOf(options, kind);
  if (!searches || searches.includes(search)) return undefined;
  return `it belongs to the line search ${searches.join(' or ')}, and this run uses ${search}`;
}
