// From the user's code to an objective that the solver can run.
import type { Options } from '../base/options';
import { withDefaults } from '../base/resolve-options';
import type { Restartable } from '../drivers/restarts/strategy';
import type { Derive } from '../fit/derived';
import { TapedGradient } from './automatic-gradient';
import { CheckedProblem } from './checked-problem';
import { defineConstraints } from './constraints/define-constraints';
import { defineFit, type FitParts, type ProblemOf } from './define-fit';
import { functionsOf } from './exports';
import { deriveOf } from './fit-exports';
import type { Layout } from './layout';
import type { Signature, UserFunction } from './signature';
import type { UserCode } from './user-code';
import { UserFunctions, type Functions } from './user-functions';

export interface LoadedObjective
  extends Layout, Restartable, Partial<FitParts>, Pick<UserCode, 'exportName' | 'warnings' | 'log'> {
  /** The file's own options. */
  options: Options;
  /** f alone, with its console output dropped. */
  value(x: Float64Array): number;
  /** f, any supplied gradient and any constraints, with their console output and no other call. */
  callOnce(x: Float64Array): number;
  derive?: Derive;
  hasConstraints: boolean;
}

/** Refuses an objective whose parts do not fit together. The gradient of a trusted one is not checked. */
export function defineObjective(code: UserCode, options: Options, isTrusted = false): LoadedObjective {
  const constraintsFor = defineConstraints(code);
  const problemOf: ProblemOf = (functions, given, isQuiet) => {
    const resolved = withDefaults(given);
    const user = new UserFunctions(functions, code, code.calls(resolved.seed), isQuiet);
    return new CheckedProblem(user, resolved, isTrusted, constraintsFor?.(resolved, isQuiet));
  };
  const { functions, signature, ...fit } = defineFit(code, problemOf) ?? definePlain(code);
  if (signature?.kind !== 'numbers') code.names = code.shape.names();
  const { shape, names, bounds, x0, exportName, warnings, log } = code;
  const sampler = new UserFunctions(functions, code, code.reading);
  return {
    ...{ shape, names, bounds, x0, exportName, warnings, log, options },
    ...fit,
    derive: deriveOf(code),
    value: (x) => sampler.value(x, true),
    hasConstraints: constraintsFor !== undefined,
    callOnce(x) {
      constraintsFor?.(withDefaults(options)).sides(x);
      return sampler.callOnce(x);
    },
    probe(given) {
      const user = new UserFunctions(functions, code, code.calls(withDefaults(given).seed), true);
      return (x) => {
        try {
          return user.probe(x);
        } catch {
          return NaN;
        }
      };
    },
    problem: (given, isQuiet) => problemOf(functions, given, isQuiet),
  };
}

/** An f, perhaps with its gradient. */
function definePlain(code: UserCode): { functions: Functions; signature?: Signature } {
  const given = functionsOf(code.members, code.exportName);
  const signatureOf = (callee: unknown): Signature | undefined =>
    typeof callee === 'function' ? code.signatureOf(callee as UserFunction) : undefined;
  const f = signatureOf(given.f);
  const { calls } = code.log;
  const signatures = { f, gradient: signatureOf(given.gradient) };
  // Those were calls of the gradient.
  code.log.calls = calls;
  const automatic: Functions['automatic'] = (tracer) =>
    new TapedGradient({
      ...tracer,
      call(handles) {
        const traced = functionsOf(tracer.members(), code.exportName);
        if (traced.valueAndGradient)
          return traced.valueAndGradient(Float64Array.from(handles), new Float64Array(handles.length));
        return (traced.f as UserFunction)(...(f?.passing(handles) ?? []));
      },
    });
  return { functions: { given, signatures, automatic }, signature: f };
}
