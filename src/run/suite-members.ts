import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { PROBLEM_SIZES } from '../problems/names';

/** A CUTEst problem, or with `path` one of the user's files. */
export interface Member {
  name: string;
  path?: string;
}

/** Source files, less type declarations, tests and tools' configuration. */
const SOURCE = /(?<!\.(d|test|spec|config))\.[cm]?[jt]s$/i;

/** Turns names, files and folders into a suite's problems. */
export function suiteMembers(given: string[]): Member[] {
  const members = new Map(given.flatMap(expand).map((member) => [member.path ?? member.name, member]));
  const names = [...members.values()].map(({ name }) => name);
  // Rows are told apart by name, so files that share one go by their paths.
  const isShared = (name: string): boolean => names.indexOf(name) !== names.lastIndexOf(name);
  return [...members].map(([key, member]) => (isShared(member.name) ? { ...member, name: key } : member));
}

function expand(given: string): Member[] {
  const name = given.toUpperCase();
  if (Object.hasOwn(PROBLEM_SIZES, name)) return [{ name }];
  const path = resolve(given);
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) {
    const known = Object.keys(PROBLEM_SIZES);
    const near = known.filter((each) => each.startsWith(name.slice(0, 3)));
    const hint =
      near.length > 0 ? `Did you mean ${near.join(', ')}?` : `The problems are ${known.join(', ')}.`;
    throw new InputError(`"${given}" is no CUTEst problem, file or folder. ${hint}`);
  }
  if (!found.isDirectory()) return [{ name: basename(path), path }];
  const files = readdirSync(path).filter((file) => SOURCE.test(file) && mentionsStart(join(path, file)));
  if (files.length === 0)
    throw new InputError(`${given} holds no objective: no .ts or .js file there has an x0.`);
  return files.sort().map((file) => ({ name: file, path: join(path, file) }));
}

/** A file with no x0 is one that the objectives import. Dropping NULs lets UTF-16 through. */
function mentionsStart(path: string): boolean {
  try {
    return /\bx0\b/.test(readFileSync(path, 'latin1').replaceAll('\0', ''));
  } catch (error) {
    // An unreadable file gets a row that says so.
    return (error as NodeJS.ErrnoException).code !== 'EISDIR';
  }
}
