// Whether a file may be written, asked before any work is done for it.
import { accessSync, constants, realpathSync, statSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { cannotWrite, followLinks } from './atomic-write';
import type { Input } from './types';

/** The files that a request names. What they import or read is known only when they load. */
export function namedFiles({ path, mass, geometric, methodFile, cutest, dataFolder }: Input): string[] {
  const measurements = cutest && dataFolder && join(dataFolder, `${cutest}.json`);
  return [path, mass, geometric, methodFile, measurements].filter((file): file is string => !!file);
}

/** Refuses an output that is one of the inputs, by whatever path or link. */
export function refuseOverwriting(output: string, inputs: Iterable<string>): void {
  const target = identityOf(output);
  for (const input of inputs) {
    if (identityOf(input) !== target) continue;
    const what = resolve(input) === resolve(output) ? 'it is' : `it is the same file as ${basename(input)},`;
    throw new InputError(`Will not write ${output}: ${what} an input of this run. Choose another name.`);
  }
}

export function refuseUnwritable(output: string): void {
  const target = followLinks(output);
  const found = statOf(target);
  if (found?.isDirectory() || /[\\/]$/.test(output)) throw cannotWrite(output, { code: 'EISDIR' });
  try {
    if (found) accessSync(target, constants.W_OK);
    // A file is replaced by way of a new one beside it. A device or a pipe is written to as it is.
    if (!found || found.isFile()) accessSync(`${dirname(target)}/`, constants.W_OK);
    if (!found) statSync(target, { throwIfNoEntry: false });
  } catch (error) {
    throw cannotWrite(output, error as NodeJS.ErrnoException);
  }
}

/** The same for two names of one file, whether it exists or not. */
export function identityOf(path: string): string {
  const found = statOf(path);
  if (found?.ino) return `${found.dev}:${found.ino}`;
  const target = resolve(followLinks(path));
  try {
    return join(realpathSync(dirname(target)), basename(target));
  } catch {
    return target;
  }
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
