// Work on the files of installed packages, kept between runs: they are large, and seldom change.
import { readFileSync, statSync } from 'node:fs';
import { rewrite } from '../../autodiff/rewrite';

/** A larger package file is rewritten only by a run that turns out to need it. */
const LARGEST_REWRITTEN = 500_000;
/** Characters of source, past which the cache starts afresh. */
const CAPACITY = 20_000_000;

const remembered = new Map<string, { text: string; result: unknown }>();
let characters = 0;

/** The result of `work` on a file's text. `key` names the file and the kind of work. */
export function rememberPackageWork<Result>(key: string, text: string, work: () => Result): Result {
  const known = remembered.get(key);
  if (known?.text === text) return known.result as Result;
  if (characters > CAPACITY) {
    remembered.clear();
    characters = 0;
  }
  const result = work();
  remembered.set(key, { text, result });
  characters += text.length;
  return result;
}

/** A CommonJS file as the traced copy runs it. A run's own thread would start with a cold parser. */
export function rewritePackageFile(path: string): string | undefined {
  try {
    if (!/\.c?js$/.test(path) || statSync(path).size > LARGEST_REWRITTEN) return undefined;
    const text = readFileSync(path, 'utf8');
    return rememberPackageWork(`traced ${path}`, text, () => rewrite(text));
  } catch {
    // The run meets the same fault, and reports it.
    return undefined;
  }
}
