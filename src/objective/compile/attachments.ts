// Work that is kept out of the bundle, or out of the run, to save time.
import { readFileSync, statSync } from 'node:fs';
import { rewrite } from '../../autodiff/rewrite';

/** JSON from this size on travels beside the code: esbuild would take seconds over each megabyte. */
const LARGE_JSON = 50_000;
/** A larger package file is rewritten only by a run that turns out to need it. */
const LARGEST_REWRITTEN = 500_000;
const MOST_REMEMBERED = 20;

/** The code of a module that stands for large JSON, which is added to `data`. Undefined for any other text. */
export function attachJson(text: string, isRequired: boolean, data: string[]): string | undefined {
  if (text.length < LARGE_JSON) return undefined;
  try {
    // Importing a CommonJS module copies each of its keys, which suits an object but not a long array.
    const isDefault = Array.isArray(JSON.parse(text)) && !isRequired;
    return `${isDefault ? 'export default' : 'module.exports ='} __host.data(${data.push(text) - 1});`;
  } catch {
    // esbuild says where the fault is.
    return undefined;
  }
}

const rewritten = new Map<string, string>();

/** A CommonJS file as the traced copy runs it. Kept between runs, each of which would start with a cold parser. */
export function rewritePackageFile(path: string): string | undefined {
  try {
    if (!/\.c?js$/.test(path) || statSync(path).size > LARGEST_REWRITTEN) return undefined;
    const text = readFileSync(path, 'utf8');
    if (rewritten.size >= MOST_REMEMBERED) rewritten.clear();
    if (!rewritten.has(text)) rewritten.set(text, rewrite(text));
    return rewritten.get(text);
  } catch {
    // The run meets the same fault, and reports it.
    return undefined;
  }
}
