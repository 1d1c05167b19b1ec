// From what a file exports, or what the library is given, to an objective that the solver can run.
import type { SourceLocation } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';
import { readBounds } from './bounds';
import { CheckedProblem } from './checked-problem';
import { TapedGradient, type TracedFunction } from './gradient/automatic';
import { ignoredExports } from './ignored-exports';
import { clamped, type Layout } from './layout';
import { functionsOf } from './module/exports';
import type { Members } from './module/instantiate';
import type { TypedStart } from './parse-start';
import { parameterNames, signatureOf, type Signature, type Trial, type UserFunction } from './signature';
import { assignNamed, readStart } from './start';
import type { LoadedObjective, ObjectiveFunctions } from './types';
import { UserFunctions, type CallLog, type Origin, type Role } from './user-functions';

/** The copy of a file that records on a tape. */
export interface Tracer extends Omit<TracedFunction, 'call'> {
  /** Its exports, ready to repeat the last call of the plain ones. */
  members(): Members;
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
  /** The line that threw, or else where the export is declared. */
  locate?(name: string, thrown?: unknown): SourceLocation | undefined;
  session?(seed?: number): Session;
  /** Goes around the calls that are made while the objective is read. */
  trial?: <T>(call: () => T) => T;
}

/** Refuses an objective whose parts do not fit together. `typed` takes the place of its x0. */
export function defineObjective(source: Source, typed: TypedStart = {}): LoadedObjective {
  const { members, exportName } = source;
  const locate = (name: string, thrown?: unknown): SourceLocation | undefined =>
    source.locate?.(name, thrown);
  const session = (seed?: number): Session => source.session?.(seed) ?? { prepare: () => undefined };
  const log: CallLog = { calls: 0 };
  const loading = session();
  const trial: Trial = (call) => {
    loading.prepare(true);
    try {
      return source.trial ? source.trial(call) : call();
    } catch {
      return undefined;
    }
  };

  const { shape, x0 } = readStart(source.x0, typed, locate('x0'));
  const { f, gradient } = functionsOf(members, exportName) as Record<Role, unknown>;
  // Until a call has shown otherwise, a function with a parameter for each variable lends them its names.
  const parameters = typeof f === 'function' ? parameterNames(f as UserFunction, source.text) : undefined;
  const ownNames = shape.names();
  const layout: Layout = {
    shape,
    names: ownNames ?? (parameters?.length === shape.size ? parameters : undefined),
  };
  if (typed.named) assignNamed(x0, typed.named, layout);
  const { bounds, warnings } = readBounds(members, layout, x0, locate);
  layout.bounds = bounds;
  warnings.push(...ignoredExports(members, exportName, source.text));

  const inside = clamped(x0, bounds);
  const signature = (callee: unknown, tried: Trial): Signature | undefined =>
    typeof callee === 'function' ? signatureOf(callee as UserFunction, shape, inside, tried) : undefined;
  const signatures = {
    f: signature(f, (call) => (log.calls++, trial(call))),
    gradient: signature(gradient, trial),
  };
  if (!ownNames && signatures.f?.kind !== 'numbers') layout.names = undefined;

  const originOf = (run: Session, isQuiet = false): Origin => {
    const exportOf = (role: Role): string => (role === 'f' ? exportName : role);
    return {
      nameOf: (role) => exportOf(role).replace(/^default$/, 'The default export'),
      locate: (role, thrown) => locate(exportOf(role), thrown),
      prepare: (isProbe) => run.prepare(isProbe || isQuiet),
    };
  };
  const userFunctions = (origin: Origin): UserFunctions =>
    new UserFunctions(functionsOf(members, exportName), layout, { origin, signatures, log });
  const automatic = ({ tracer }: Session): TapedGradient | undefined =>
    tracer &&
    new TapedGradient({
      ...tracer,
      call(handles) {
        const traced: ObjectiveFunctions = functionsOf(tracer.members(), exportName);
        if (traced.valueAndGradient)
          return traced.valueAndGradient(Float64Array.from(handles), new Float64Array(handles.length));
        return (traced.f as UserFunction)(...(signatures.f?.passing(handles) ?? []));
      },
    });
  const sampler = userFunctions(originOf(loading));

  return {
    ...layout,
    x0,
    options: source.options,
    exportName,
    warnings,
    log,
    value: (x) => sampler.value(x, true),
    callOnce: (x) => sampler.callOnce(x),
    probe(options) {
      const user = userFunctions(originOf(session(options.seed ?? OPTIONS.seed.default)));
      return (x) => {
        try {
          return user.probe(x);
        } catch {
          return NaN;
        }
      };
    },
    problem(options, isQuiet) {
      const run = session(options.seed ?? OPTIONS.seed.default);
      return new CheckedProblem(userFunctions(originOf(run, isQuiet)), options, automatic(run));
    },
  };
}
