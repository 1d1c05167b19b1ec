// From what a file exports, or what the library is given, to an objective that the solver can run.
import { withDefaults } from '../base/resolve-options';
import { readBounds } from './bounds';
import { CheckedProblem } from './checked-problem';
import type { Context, Definition, Form, Source } from './context';
import { defineConstraints } from './constraints/define-constraints';
import { defineFit } from './define-fit';
import { TapedGradient } from './automatic-gradient';
import { deriveOf } from './fit-exports';
import { ignoredExports } from './ignored-exports';
import { clamped, type Layout } from './layout';
import { functionsOf } from './exports';
import type { TypedStart } from './parse-start';
import { parameterNames, signatureOf, type Signature, type Trial, type UserFunction } from './signature';
import { assignNamed, readStart } from './start';
import type { CallLog, LoadedObjective } from './types';
import { UserFunctions, type Role } from './user-functions';

/** Refuses an objective whose parts do not fit together. `typed` takes the place of its x0. */
export function defineObjective(source: Source, typed: TypedStart = {}): LoadedObjective {
  const { members, exportName } = source;
  const locate: Context['locate'] = (name, thrown) => source.locate?.(name, thrown);
  const session: Context['session'] = (seed) => source.session?.(seed) ?? { prepare: () => undefined };
  const problemOf: Context['problemOf'] = (form, given, isQuiet) => {
    const options = withDefaults(given);
    const run = session(options.seed);
    const automatic = run.tracer && form.automatic(run.tracer);
    const user = new UserFunctions(form, context, run, isQuiet);
    return new CheckedProblem(user, options, automatic, constraintsFor?.(options, isQuiet));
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
  const constraintsFor = defineConstraints(context);
  const { form, signature, ...fit } = defineFit(context) ?? definePlain(context);
  if (!ownNames && signature?.kind !== 'numbers') layout.names = undefined;
  const sampler = new UserFunctions(form, context, loading);
  return {
    ...layout,
    ...fit,
    x0,
    options: source.options,
    derive: deriveOf(context),
    exportName,
    warnings,
    log,
    value: (x) => sampler.value(x, true),
    callOnce: (x) => sampler.callOnce(x),
    probe(options) {
      const user = new UserFunctions(form, context, session(withDefaults(options).seed), true);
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
    functions,
    signatures,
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
