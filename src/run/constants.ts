// Which file a constant that is set belongs to. A name is plain, or has its file before it, as in mine.ts:step.
import { basename } from 'node:path';
import { listed } from '../base/describe';
import { InputError } from '../base/errors';
import { OPTION_NAMES } from '../base/options';
import type { RunRequest, Value } from '../experiment/types';
import type { CompiledFile } from '../loader/types';

interface Owner {
  file: string;
  names: string[];
}

export const CUTEST: Owner = { file: 'CUTEst', names: ['n'] };

export function ownerOf({ path, constants }: CompiledFile): Owner {
  return { file: basename(path), names: constants.map(({ name }) => name) };
}

/** The owner's own name for what was typed, if it has that constant. */
function resolved({ file, names }: Owner, typed: string): string | undefined {
  return names.find((name) => typed === name || typed === `${file}:${name}`);
}

/** As they were typed. */
export function namesOwnedBy(owner: Owner, constants: RunRequest['constants'] = {}): string[] {
  return Object.keys(constants).filter((typed) => resolved(owner, typed));
}

export function constantsFor(
  owner: Owner,
  constants: RunRequest['constants'],
): Record<string, Value> | undefined {
  const own = Object.entries(constants ?? {}).flatMap(([typed, value]) => {
    const name = resolved(owner, typed);
    return name === undefined ? [] : [[name, value] as const];
  });
  return own.length > 0 ? Object.fromEntries(own) : undefined;
}

/** Refuses a name that no file has, or that both a problem and a method have. */
export function checkConstantNames(
  requests: RunRequest[],
  { problems, methods }: { problems: Owner[]; methods: Owner[] },
): void {
  for (const typed of new Set(requests.flatMap(({ constants = {} }) => Object.keys(constants)))) {
    const [ofProblems, ofMethods] = [problems, methods].map((owners) =>
      owners.filter((owner) => resolved(owner, typed)),
    );
    if (ofProblems.length > 0 && ofMethods.length > 0) {
      const candidates = [...ofProblems, ...ofMethods].map(({ file }) => `${file}:${typed}`);
      throw new InputError(`The constant "${typed}" is ambiguous. Write one of ${candidates.join(', ')}.`);
    }
    if (ofProblems.length + ofMethods.length === 0) throw unknown(typed, [...problems, ...methods]);
  }
}

function unknown(typed: string, owners: Owner[]): InputError {
  const places = owners.length > 0 ? ` in ${listed(owners.map(({ file }) => file))}` : '';
  const names = [...new Set(owners.flatMap((owner) => owner.names))];
  const likeness = (name: string): number =>
    sharedPairs(name, typed) - Math.abs(name.length - typed.length) / 100;
  const advice = [
    names.length > 0 && `The constants are ${listed(names.sort((a, b) => likeness(b) - likeness(a)))}.`,
    OPTION_NAMES.some((name) => name === typed) && `"${typed}" is an option, and is listed as one.`,
  ];
  return new InputError(
    [`There is no top-level constant "${typed}"${places}.`, ...advice.filter(Boolean)].join(' '),
  );
}

/** How many of a's pairs of neighbouring letters b has too. */
function sharedPairs(a: string, b: string): number {
  const [first, second] = [a, b].map((word) => ` ${word.toLowerCase()} `);
  return [...first.slice(1)].filter((_, i) => second.includes(first.slice(i, i + 2))).length;
}
