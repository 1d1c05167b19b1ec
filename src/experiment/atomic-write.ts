import { randomUUID } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../base/errors';

const CAUSES: Record<string, string | undefined> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program has it open. Close it there, or choose another name',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
};

/** In milliseconds. A virus scanner or an indexer lets go of a file within these; a spreadsheet does not. */
const RETRY_PAUSES = [10, 40, 150, 300, 500, 1000];

/** Leaves either the whole new file or the old one, whatever happens on the way. */
export async function writeAtomically(
  path: string,
  data: string | Uint8Array | Iterable<string>,
): Promise<void> {
  const target = followLinks(path);
  const temporary = join(dirname(target), `.${randomUUID()}.tmp`);
  try {
    // To put a file in the place of /dev/null or of a pipe would destroy it.
    const found = await stat(path).catch(() => undefined);
    if (found && !found.isFile() && !found.isDirectory()) return await writeFile(path, data);
    const file = await open(temporary, 'wx');
    try {
      await writeFile(file, data);
      await file.sync();
    } finally {
      await file.close();
    }
    await replace(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw cannotWrite(path, error as NodeJS.ErrnoException);
  }
}

export function cannotWrite(
  path: string,
  { code = '', message }: Partial<NodeJS.ErrnoException>,
): InputError {
  return new InputError(`Cannot write ${path}: ${CAUSES[code] ?? message}.`);
}

/** The promised `realpath` is the system's, which turns a mapped drive into a UNC path that VS Code refuses. */
export function followLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

async function replace(temporary: string, target: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await rename(temporary, target);
    } catch (thrown) {
      const error = thrown as NodeJS.ErrnoException;
      if (process.platform === 'win32' && error.code === 'EPERM') error.code = await windowsCause(target);
      if (error.code !== 'EBUSY' || attempt === RETRY_PAUSES.length) throw error;
      await sleep(RETRY_PAUSES[attempt]);
    }
  }
}

/** Windows has one error for a target that is a folder, is read-only, or is open elsewhere. */
async function windowsCause(target: string): Promise<string> {
  const found = await stat(target).catch(() => undefined);
  if (found?.isDirectory()) return 'EISDIR';
  const isReadOnly = found !== undefined && (found.mode & 0o200) === 0;
  return isReadOnly ? 'EACCES' : 'EBUSY';
}
