import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const MOST_BYTES = 2 ** 20;
const CODE = /\.[cm]?[jt]sx?$/i;
const QUOTED = /(?<=['"`])[^'"`\n\0]{1,200}(?=['"`])/g;
const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.cts', '.cjs', '.json', '/index.ts', '/index.js'];

/** The files that these name in quotes, and those that they name in turn. For code that must not be run to find out. */
export function mentionedFiles(paths: string[]): Set<string> {
  const found = new Set(paths);
  for (const path of found) {
    if (!CODE.test(path) || (sizeOf(path) ?? Infinity) > MOST_BYTES) continue;
    for (const name of new Set(readFileSync(path, 'utf8').match(QUOTED))) {
      const places = [...ENDINGS.map((ending) => name + ending), name.replace(/js$/, 'ts')];
      for (const place of places.map((each) => resolve(dirname(path), each)))
        if (sizeOf(place) !== undefined) found.add(place);
    }
  }
  return found;
}

/** Undefined for what is no file. */
function sizeOf(path: string): number | undefined {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    return found?.isFile() ? found.size : undefined;
  } catch {
    return undefined;
  }
}
