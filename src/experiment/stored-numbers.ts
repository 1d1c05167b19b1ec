// Numbers in an experiment file. JSON has no NaN or Infinity, and is slow and bulky for a million digits.
import * as v from 'valibot';

/** Opens a packed list: the base64 of its doubles, which are little-endian wherever WebAssembly runs. */
const PACKED = 'float64:';
/** A shorter list stays readable. */
const SHORTEST_PACKED = 1000;

export function storedNumber(value: number): number | string {
  return value === Infinity || value === -Infinity ? String(value) : value;
}

/** Undefined for a list that is short, or holds anything but numbers. */
export function packed(list: Float64Array | unknown[]): string | undefined {
  if (list.length < SHORTEST_PACKED) return undefined;
  if (Array.isArray(list) && !list.every((entry) => typeof entry === 'number')) return undefined;
  const { buffer, byteOffset, byteLength } = Array.isArray(list) ? Float64Array.from(list) : list;
  return PACKED + Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

export function readNumber(stored: unknown): number | undefined {
  if (typeof stored === 'number') return stored;
  if (stored === null) return NaN;
  return stored === 'Infinity' || stored === '-Infinity' ? Number(stored) : undefined;
}

/** One pass over a long list, where v.array would make an object for each entry. */
export function readList(stored: unknown): Float64Array | undefined {
  if (Array.isArray(stored)) {
    const list = stored.map(readNumber);
    return list.includes(undefined) ? undefined : new Float64Array(list as number[]);
  }
  if (typeof stored !== 'string' || !stored.startsWith(PACKED)) return undefined;
  const text = stored.slice(PACKED.length);
  const bytes = Buffer.byteLength(text, 'base64');
  const list = new Float64Array(Math.floor(bytes / Float64Array.BYTES_PER_ELEMENT));
  // Fewer bytes come out where a character is not base64.
  return Buffer.from(list.buffer).write(text, 'base64') === bytes ? list : undefined;
}

/** A schema from a function that gives undefined for what it cannot read. */
export function readBy<Value>(
  read: (stored: unknown) => Value | undefined,
  expected: string,
): v.GenericSchema<unknown, Value> {
  return v.pipe(
    v.unknown(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const value = read(dataset.value);
      if (value !== undefined) return value;
      addIssue({ message: `expected ${expected}` });
      return NEVER;
    }),
  );
}

export const number = readBy(readNumber, 'a number');
export const column = readBy(readList, 'a list of numbers');
export const numbers = v.pipe(
  column,
  v.transform((list) => Array.from(list)),
);
/** Here null means that there is no value. */
export const numbersOrNulls = v.pipe(
  column,
  v.transform((list) => Array.from(list, (entry) => (Number.isNaN(entry) ? null : entry))),
);
export const count = v.pipe(v.number(), v.integer(), v.minValue(0));

type List = { length: number } | undefined;

/** Those of the lists that are there have the length of the first. */
export const runBeside = (first: List, ...others: List[]): boolean =>
  others.every((list) => list === undefined || list.length === first?.length);
