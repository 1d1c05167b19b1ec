// Objectives whose source is not at hand: they have the supplied gradient, or else differences.
import { checkOptions } from '../base/check-options';
import type { Instance } from '../problems/definition';
import { defineObjective, type LoadedObjective } from './define';
import { boundTo, flatten } from '../loader/module/members';
import { UserCode } from './user-code';
import { chooseExport } from './exports';
import type { Members } from '../loader/module/instantiate';
import type { UserFunction } from './signature';

/** What an instance of a class may inherit, rather than hold. */
const INHERITED =
  'f gradient valueAndGradient residuals model data derived shared x0 options lower upper bounds fixed constraints'.split(
    ' ',
  );

/** A built-in test problem. */
export function objectiveFromInstance({ x0, evaluate }: Instance): LoadedObjective {
  return defineObjective(new UserCode({ valueAndGradient: evaluate }, 'valueAndGradient', x0), {}, true);
}

/** `given` holds what a file would export. `start` takes the place of its x0. */
export function objectiveFromMembers(given: object, start?: unknown): LoadedObjective {
  const held: Members = {};
  for (const name of new Set([...Object.keys(given), ...INHERITED])) {
    const member: unknown = Reflect.get(given, name);
    const isMethod = typeof member === 'function' && INHERITED.includes(name);
    if (member !== undefined) held[name] = isMethod ? boundTo(given, member as UserFunction) : member;
  }
  const members = flatten(held);
  const exportName = chooseExport(members, undefined, () => undefined);
  const options = checkOptions(members.options, "the objective's options");
  const x0 = start ?? members.x0;
  return defineObjective(
    new UserCode(members, exportName, typeof x0 === 'function' ? (x0 as UserFunction)() : x0),
    options,
  );
}
