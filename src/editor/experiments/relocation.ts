// Where a saved experiment's inputs are now. It may have been written on another machine, with other separators.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** How far above the experiment's file an input is looked for, where the file does not say where it was written. */
const MOST_LEVELS_UP = 3;

/** The folder that a saved experiment was opened from, and the one that it was written in. */
export interface Folders {
  opened: string;
  written?: string;
}

const partsOf = (path: string): string[] => path.split(/[\\/]+/).filter(Boolean);

/** One place if it is known where the file is, none if it was not found, and two if the user must say. */
export function placesOf(path: string, { opened, written }: Folders): string[] {
  const parts = partsOf(path);
  const original = existsSync(path) ? [path] : [];
  if (written !== undefined) {
    const from = partsOf(written);
    const shared = [...from, undefined].findIndex((part, k) => part === undefined || part !== parts[k]);
    const beside = resolve(opened, ...from.slice(shared).map(() => '..'), ...parts.slice(shared));
    // A copy of the folder has its own inputs.
    if (existsSync(beside)) return [beside];
    if (original.length > 0) return original;
  }
  // The longest end of the old path that leads to something, from the nearest folder.
  for (let first = 0; first < parts.length; first++) {
    for (let up = 0; up <= MOST_LEVELS_UP; up++) {
      const place = join(opened, '../'.repeat(up), ...parts.slice(first));
      // Above the experiment, a name alone may well be another file's.
      const isLikely = up <= 1 || first < parts.length - 1;
      if (isLikely && place !== path && existsSync(place)) return [place, ...original];
    }
  }
  return original;
}
