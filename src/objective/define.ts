// From what a file exports, or what the library is given, to an objective that the solver can run.
import type { Operators } from '../autodiff/operators';
import type { SourceLocation } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';
import { readBounds } from './bounds';
import { CheckedProblem, type AutomaticGradient } from './checked-problem';
import { defineFit } from './fit/define-fit';
import type { DataPlace } from './fit/read-data';
import { TapedGradient, type TracedFunction } from './automatic-gradient';
import { ignoredExports } from './ignored-exports';
import { clamped, type Layout } from './layout';
import { functionsOf } from './exports';
import type { Members } from '../loader/module/instantiate';
import type { TypedStart } from './parse-start';
import { parameterNames, signatureOf, type Signature, type Trial, type UserFunction } from './signature';
import { assignNamed, readStart } from './start';
import type { LoadedObjective, ObjectiveProblem } from './types';
import { UserFunctions, type CallLog, type Origin, type Role } from './user-functions';

/** The copy of a file that records on a tape. */
export interface Tracer extends Omit<TracedFunction, 'call'> {
  /** Its exports, ready to repeat the last call of the plain ones. */
  members(): Members;
  /** For arithmetic of our own on its tape. */
  operators(): Operators;
}

/** The surroundings of one run's calls. */
export interface Session {
  /** Comes before each call of the user's code. */
  prepare(isQuiet: boolean): void;
  tracer?: Tracer;
}

/** Where an objective comes from. Bare functions have only their members. */
export interface Source {
  members: Members;
  /** The value of x0, after any function has been called. */
  x0: unknown;
  options: Options;
  exportName: string;
  /** The file's text. */
  text?: string;
  /** The exports that the file's own code reads. */
  usedExports?: string[];
  dataPlace?: DataPlace;
  /** The line that threw, or else where the export is declared. */
  locate?(name: string, thrown?: unknown): SourceLocation | undefined;
  session?(seed?: number): Session;
  /** Goes around the calls that are made while the objective is read. */
  trial?: <T>(call: () => T) => T;
}

/** What is known of an objective before any of its functions is called. */
export interface Context {
  source: Source;
  layout: Layout;
  x0: Float64Array;
  log: CallLog;
  warnings: string[];
  /** Counts as a call. */
  trial: Trial;
  locate: (name: string, thrown?: unknown) => SourceLocation | undefined;
  session: (seed?: number) => Session;
  problemOf: (form: Form, options: Options, isQuiet?: boolean) => ObjectiveProblem;
}

/** One way in which the user's code gives f. */
export interface Form {
  user(origin: Origin): UserFunctions;
  automatic(tracer: Tracer): AutomaticGradient;
}

export interface Definition extends Pick<LoadedObjective, 'strategy' | 'data'> {
  form: Form;
  /** Of the chosen export. */
  signature?: Signature;
}

/** Refuses an objective whose parts do not fit together. `typed` takes the place of its x0. */
export function defineObjective(source: Source, typed: TypedStart = {}): LoadedObjective {
  const { members, exportName } = source;
  const locate: Context['locate'] = (name, thrown) => source.locate?.(name, thrown);
  const session: Context['session'] = (seed) => source.session?.(seed) ?? { prepare: () => undefined };
  const originOf = (run: Session, isQuiet = false): Origin => {
    const exportOf = (role: Role): string => (role === 'f' ? exportName : role);
    return {
      nameOf: (role) => exportOf(role).replace(/^default$/, 'The default export'),
      locate: (role, thrown) => locate(exportOf(role), thrown),
      prepare: (isProbe) => run.prepare(isProbe || isQuiet),
    };
  };
  const problemOf: Context['problemOf'] = (form, options, isQuiet) => {
    const run = session(options.seed ?? OPTIONS.seed.default);
    return new CheckedProblem(
      form.user(originOf(run, isQuiet)),
      options,
      run.tracer && form.automatic(run.tracer),
    );
  };
  const log: CallLog = { calls: 0 };
  const loading = session();
  const trial: Trial = (call) => {
    loading.prepare(true);
    log.calls++;
    try {
      return source.trial ? source.trial(call) : call();
    } catch {
      return undefined;
    }
  };

  const { shape, x0 } = readStart(source.x0, typed, locate('x0'));
  const ownNames = shape.names();
  const layout: Layout = { shape, names: ownNames ?? namesOfParameters(source, shape.size) };
  if (typed.named) assignNamed(x0, typed.named, layout);
  const { bounds, warnings } = readBounds(members, layout, x0, locate, source.usedExports);
  layout.bounds = bounds;
  warnings.push(...ignoredExports(members, exportName, source.text));

  const context: Context = { source, layout, x0, log, warnings, trial, locate, session, problemOf };
  const { form, signature, ...fit } = defineFit(context) ?? definePlain(context);
  if (!ownNames && signature?.kind !== 'numbers') layout.names = undefined;
  const sampler = form.user(originOf(loading));
  return {
    ...layout,
    ...fit,
    x0,
    options: source.options,
    exportName,
    warnings,
    log,
    value: (x) => sampler.value(x, true),
    callOnce: (x) => sampler.callOnce(x),
    probe(options) {
      const user = form.user(originOf(session(options.seed ?? OPTIONS.seed.default)));
      return (x) => {
        try {
          return user.probe(x);
        } catch {
          return NaN;
        }
      };
    },
    problem: (options, isQuiet) => problemOf(form, options, isQuiet),
  };
}

/** Until a call has shown otherwise, a function with a parameter for each variable lends them its names. */
function namesOfParameters({ members, exportName }: Source, size: number): string[] | undefined {
  const names = parameterNames(members[exportName] as UserFunction);
  const own = exportName === 'model' && members.data !== undefined ? names?.slice(1) : names;
  return own?.length === size ? own : undefined;
}

/** An f, perhaps with its gradient. */
function definePlain({ source: { members, exportName }, layout, x0, log, trial }: Context): Definition {
  const functions = functionsOf(members, exportName) as Record<Role, unknown>;
  const start = clamped(x0, layout.bounds);
  const signature = (callee: unknown): Signature | undefined =>
    typeof callee === 'function'
      ? signatureOf(callee as UserFunction, layout.shape, start, trial)
      : undefined;
  const f = signature(functions.f);
  const { calls } = log;
  const signatures = { f, gradient: signature(functions.gradient) };
  // Those were calls of the gradient.
  log.calls = calls;
  const form: Form = {
    user: (origin) => new UserFunctions(functions, layout, { origin, signatures, log }),
    automatic: (tracer) =>
      new TapedGradient({
        ...tracer,
        call(handles) {
          const traced = functionsOf(tracer.members(), exportName);
          if (traced.valueAndGradient)
            return traced.valueAndGradient(Float64Array.from(handles), new Float64Array(handles.length));
          return (traced.f as UserFunction)(...(f?.passing(handles) ?? []));
        },
      }),
  };
  return { form, signature: f };
}
