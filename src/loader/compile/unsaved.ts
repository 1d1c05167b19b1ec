import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

/** One name for all the paths to a file, whatever their symbolic links and letter case. It need not exist. */
export function canonicalPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    const [folder, name] = [dirname(path), basename(path)];
    return folder === path ? path : join(canonicalPath(folder), IGNORES_CASE ? name.toLowerCase() : name);
  }
}

/** The editor's text of a file, under whichever of its paths the editor has it. */
export function unsavedText(unsaved: Record<string, string> = {}, path: string): string | undefined {
  if (Object.hasOwn(unsaved, path)) return unsaved[path];
  return Object.entries(unsaved).find(([other]) => canonicalPath(other) === canonicalPath(path))?.[1];
}
