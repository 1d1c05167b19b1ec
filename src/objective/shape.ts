import { InputError, type SourceLocation } from '../base/errors';
import { counted } from '../base/format';
import { describe, isList, isRecord } from '../base/describe';
import type { Variables } from './types';
import { memberName } from './variable-names';

/** Deeper than this, x0 is taken to contain itself. */
const MOST_DEPTH = 100;

/** Some of x0: the `size` variables from index `offset` on. */
export interface Part {
  /** `numbers` and `typed` are arrays of numbers alone; a `list` holds further parts. */
  kind: 'number' | 'numbers' | 'typed' | 'list' | 'object';
  name: string;
  offset: number;
  size: number;
  /** Of a list or an object, in the order written. */
  members?: Map<string | number, Part>;
  /** Of an array of numbers: one of its length, to copy. */
  template?: number[];
}

/** How the variables are arranged in x0. The solver sees them as one flat array, in the order written. */
export class Shape {
  private constructor(readonly whole: Part) {}

  static flat(size: number): Shape {
    return new Shape({ kind: 'numbers', name: '', offset: 0, size });
  }

  /** Reads a start, which must hold finite numbers and nothing else. */
  static of(given: unknown, location?: SourceLocation): { shape: Shape; x0: Float64Array } {
    const values: number[] = [];
    const refusal = (name: string, fault: string): InputError =>
      new InputError(`${placeIn('x0', given, name)} ${fault}`, { location });

    function read(value: unknown, name: string, depth: number): Part {
      const offset = values.length;
      if (depth > MOST_DEPTH) throw refusal('', 'contains itself.');
      if (typeof value === 'number' && Number.isFinite(value)) {
        values.push(value);
        return { kind: 'number', name, offset, size: 1 };
      }
      if (isList(value) && Array.prototype.findIndex.call(value, (entry) => !Number.isFinite(entry)) < 0) {
        for (let i = 0; i < value.length; i++) values.push(value[i] as number);
        // A flat x0 always reaches f as a plain array.
        const kind = depth > 0 && ArrayBuffer.isView(value) ? 'typed' : 'numbers';
        return { kind, name, offset, size: value.length };
      }
      if (!isList(value) && !isRecord(value)) {
        const expected = depth > 0 ? 'a finite number' : 'numbers, such as [0, 0] or { a: 0, b: 0 }';
        const hint = value === undefined && name.endsWith(']') ? ' After new Array(n), call fill(0).' : '';
        throw refusal(name, `must be ${expected}, not ${describe(value)}.${hint}`);
      }
      const entries = isList(value) ? [...Array.from(value).entries()] : Object.entries(value);
      const members = new Map<string | number, Part>(
        entries.map(([key, member]) => [key, read(member, memberName(name, key), depth + 1)]),
      );
      return { kind: isList(value) ? 'list' : 'object', name, offset, size: values.length - offset, members };
    }

    const whole = read(given, '', 0);
    if (whole.size === 0) throw refusal('', 'is empty: it needs one number for each variable.');
    return { shape: new Shape(whole), x0: Float64Array.from(values) };
  }

  get size(): number {
    return this.whole.size;
  }

  get isFlat(): boolean {
    return this.whole.kind === 'numbers';
  }

  /** Beside x, where x0 is nested or named. */
  names(): string[] | undefined {
    if (!this.whole.members) return undefined;
    return [...partsOf(this.whole)].filter(({ kind }) => kind === 'number').map(({ name }) => name);
  }

  /** x as the user's functions get it. */
  arrange(x: ArrayLike<number>): Variables {
    return arrange(this.whole, x, true);
  }

  /** x for a result, with plain arrays in place of typed ones. */
  parameters(x: ArrayLike<number>): Variables {
    return arrange(this.whole, x, false);
  }

  /** Copies a value of this shape, or a flat array, into `flat`. Returns what is wrong with it, if anything. */
  flatten(value: unknown, flat: Float64Array): string | undefined {
    if (typeof value === 'number' && this.size === 1) return void (flat[0] = value);
    const isFlat = isList(value) && value.length === this.size && typeof value[0] === 'number';
    return flatten(
      isFlat && this.whole.kind !== 'list' ? Shape.flat(this.size).whole : this.whole,
      value,
      flat,
    );
  }
}

/** A part's entry or member. */
export function memberOf(part: Part, key: string | number): Part | undefined {
  if (part.kind === 'object') return part.members?.get(String(key));
  const index = /^\d+$/.test(String(key)) ? Number(key) : NaN;
  if (part.kind === 'list') return part.members?.get(index);
  if (part.kind === 'number' || !(index < part.size)) return undefined;
  return { kind: 'number', name: memberName(part.name, index), offset: part.offset + index, size: 1 };
}

/** The entries or members of a part, in order. */
export function membersOf(part: Part): Part[] {
  if (part.members) return [...part.members.values()];
  return part.kind === 'number' ? [] : Array.from({ length: part.size }, (_, i) => memberOf(part, i)!);
}

/** A part and all that it holds, to any depth. */
export function* partsOf(part: Part): Generator<Part> {
  yield part;
  for (const member of membersOf(part)) yield* partsOf(member);
}

/** How the user would write the part `name` of an export: `lower.w[2]`, `x0[1]`. */
export function placeIn(exportName: string, whole: unknown, name: string): string {
  if (name === '') return exportName;
  return isList(whole) ? exportName + name.replace(/^x(?=\[)/, '') : `${exportName}.${name}`;
}

function arrange(part: Part, x: ArrayLike<number>, keepsTypes: boolean): Variables {
  const { kind, offset, size, members } = part;
  if (kind === 'number') return x[offset];
  if (!members) {
    if (kind === 'typed' && keepsTypes) {
      const typed = new Float64Array(size);
      for (let i = 0; i < size; i++) typed[i] = x[offset + i];
      return typed;
    }
    const template = (part.template ??= []);
    // Fractions make it an array of unboxed doubles with no holes, and so are its slices.
    while (template.length < size) template.push(0.5);
    const array = template.slice();
    for (let i = 0; i < size; i++) array[i] = x[offset + i];
    return array;
  }
  if (kind === 'list') return Array.from(members.values(), (member) => arrange(member, x, keepsTypes));
  const object: Record<string, Variables> = {};
  for (const [key, member] of members) object[key] = arrange(member, x, keepsTypes);
  return object;
}

function flatten(part: Part, value: unknown, flat: Float64Array): string | undefined {
  const { kind, name, offset, size, members } = part;
  const fault = (expected: string): string =>
    name === ''
      ? `must return ${expected}, like x0, but returned ${describe(value)}.`
      : `must return ${expected} for ${name}, but gave ${describe(value)}.`;
  if (kind === 'number') return typeof value === 'number' ? void (flat[offset] = value) : fault('a number');
  if (kind === 'object' && (typeof value !== 'object' || value === null)) return fault('an object');
  if (kind !== 'object' && !(isList(value) && value.length === (members?.size ?? size))) {
    return fault(
      `an array of ${members ? counted(members.size, 'entry', 'entries') : counted(size, 'number')}`,
    );
  }
  const held = value as Record<string | number, unknown>;
  for (const [key, member] of members ?? []) {
    const found = flatten(member, held[key], flat);
    if (found) return found;
  }
  for (let i = 0; !members && i < size; i++) {
    const entry = held[i];
    if (typeof entry === 'number') flat[offset + i] = entry;
    else
      return `must return numbers, but ${name ? `${name}[${i}]` : `component ${i}`} is ${describe(entry)}.`;
  }
  return undefined;
}
