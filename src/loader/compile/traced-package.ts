import { readFileSync, statSync } from 'node:fs';
import { rewrite } from '../../autodiff/rewrite';
import { remember } from '../cache';

/** A larger package file is rewritten only by a run that turns out to need it. */
const LARGEST_REWRITTEN = 500_000;

/** A CommonJS file as the traced copy runs it. A run's own thread would start with a cold parser. */
export function rewritePackageFile(path: string): string | undefined {
  try {
    if (!/\.c?js$/.test(path) || statSync(path).size > LARGEST_REWRITTEN) return undefined;
    const text = readFileSync(path, 'utf8');
    return remember(`rewrite ${path}`, text, () => rewrite(text));
  } catch {
    // The run meets the same fault, and reports it.
    return undefined;
  }
}
