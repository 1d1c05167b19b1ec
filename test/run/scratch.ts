import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder for one test file, and a function that writes a file in it and returns its path. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'aggmbfgs-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, text) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    return path;
  };
  return { folder, write };
}
