import { compileFault, locate } from './translate';

/** The names that a JSON file exports. Throws an InputError at the place of a fault. */
export function jsonNames(path: string, text: string): string[] {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value && !Array.isArray(value) ? Object.keys(value) : [];
  } catch {
    const offset = firstFault(text);
    const what = offset < text.length ? `Unexpected ${JSON.stringify(text[offset])}` : 'Unexpected end';
    throw compileFault(`${what} in JSON`, locate(path, { code: text }, offset));
  }
}

/** JSON.parse does not always say where it failed, so this bisects for the longest start that could go on. */
function firstFault(text: string): number {
  let [sound, faulty] = [0, text.length + 1];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1;
    if (couldGoOn(text.slice(0, middle))) sound = middle;
    else faulty = middle;
  }
  return sound;
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    return new RegExp(`^Unexpected end|at position ${start.length}\\b`).test((error as Error).message);
  }
}
