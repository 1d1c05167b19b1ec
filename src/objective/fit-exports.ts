// The exports that go with a fit or its answer.
import type { Derive } from '../fit/derived';
import type { Members } from '../loader/types';
import type { UserCode } from './user-code';
import { signatureOf, type Signature, type UserFunction } from './signature';

const inData = (field: string): string => `Put it inside data, as data.${field}.`;
const inOptions = (name: string): string => `Put it in the export options, as options.${name}.`;

/** Names in lower case without underscores, and where each belongs. */
const HOMES: [RegExp, string][] = [
  [/^(sigmas?|yerr(ors?)?|dy|uncertaint(y|ies))$/, inData('sigma')],
  [/^weights?$/, inData('weights')],
  [/^x?range$/, inData('range')],
  [/^group(s|by)?$/, inData('group')],
  [/^sheet$/, inData('sheet')],
  [/^loss$/, inOptions('loss')],
  [/^(lossscale|fscale)$/, inOptions('lossScale')],
  [
    /^(errors|absolutesigma)$/,
    `Error bars go in data.sigma. To choose how errors are scaled, see the option errors.`,
  ],
  [/^(intervals?|confidence)$/, inOptions('intervals')],
];

/** What the file's own code reads, as when it puts sigma into data, is not misplaced. */
export function misplacedExports(members: Members, used: string[] | undefined, hasGroups: boolean): string[] {
  const data = (members.data ?? {}) as Members;
  return Object.entries(members).flatMap(([name, value]) => {
    if (used?.includes(name) || Object.values(data).includes(value)) return [];
    const plain = name.toLowerCase().replaceAll('_', '');
    const advice =
      name === 'shared' && !hasGroups
        ? 'It needs groups: add group to data.'
        : HOMES.find(([pattern]) => pattern.test(plain))?.[1];
    return advice ? [`The export ${name} is ignored. ${advice}`] : [];
  });
}

/** The export `derived`, which takes the variables as f does. */
export function deriveOf(code: UserCode): Derive | undefined {
  const { derived } = code.members;
  if (typeof derived !== 'function' || code.exportName === 'derived') return undefined;
  const callee = derived as UserFunction;
  const quietly = (call: () => unknown): unknown => (code.calls().prepare(true), call());
  let signature: Signature | undefined;
  return (x) => {
    // At the answer, since a start such as 0 often has no half-life.
    signature ??= signatureOf(callee, code.shape, x, (call) => {
      try {
        return quietly(call);
      } catch {
        return undefined;
      }
    });
    return quietly(() => callee(...signature!.passing(x)));
  };
}
