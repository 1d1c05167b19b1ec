import binary from './generated/entries';
import type { Kernel } from './threads/board';
import { KernelModule, type Workspace } from './workspace';

export const ENTRY_KERNELS = new KernelModule<Record<'parse' | 'placeThenParse', Kernel>>(binary);

const LF = 10;
const CR = 13;
const FIELDS = ['row', 'column', 'real', 'imaginary', 'dofs'] as const;
export const FIELD_BYTES = [4, 4, 8, 8, 4];

/** Where entries go, and which lines are entries. An array is left out if the lines have no such field. */
export interface EntryTarget {
  rows: number;
  columns: number;
  row?: Int32Array;
  column?: Int32Array;
  real?: Float64Array;
  imaginary?: Float64Array;
  dofs?: Int32Array;
  /** Leave lines whose value has a fraction. */
  whole: boolean;
}

/** The words of a Stretch in assembly/entries.ts. Each has a cache line of its own. */
const [AT, END, COUNT, LINES, FIRST] = [0, 1, 2, 3, 4];
export const STRETCH_RECORD_BYTES = 64;

/** Whole lines of a text, of which those before `stop` have been parsed. */
export class Stretch {
  from = 0;
  to = 0;
  private base = 0;
  private readonly words: Int32Array;

  constructor(space: Workspace) {
    this.words = space.integers(STRETCH_RECORD_BYTES / 4);
  }

  get address(): number {
    return this.words.byteOffset;
  }

  get stop(): number {
    return this.words[AT] - this.base;
  }

  get count(): number {
    return this.words[COUNT];
  }

  get lines(): number {
    return this.words[LINES];
  }

  /** `text` must lie in the workspace. */
  cover(text: Uint8Array, from: number, to: number): void {
    [this.base, this.from, this.to] = [text.byteOffset, from, to];
    this.words[AT] = this.base + from;
    this.words[END] = this.base + to;
  }

  /** Gives its first entry's number in the file. With none, its entries are dropped. */
  number(first: number | undefined): void {
    if (first === undefined) this.words[COUNT] = 0;
    else this.words[FIRST] = first;
  }
}

let powersOfTen: Uint8Array | undefined;

/** The table that assembly/text/decimal.ts describes. */
function tabulatePowersOfTen(): Uint8Array {
  const words = new BigUint64Array(40 + 2 * (326 + 309));
  const exact = new Float64Array(words.buffer, 128, 23);
  const set = (q: number, leading: bigint): void => {
    words[40 + 2 * (326 + q)] = leading >> 64n;
    words[41 + 2 * (326 + q)] = leading;
  };
  for (let q = 0, power = 1n; q <= 326; q++, power *= 10n) {
    const bits = BigInt(((217706 * q) >> 16) + 1);
    if (q <= 8) words[q] = power;
    if (q <= 22) exact[q] = Number(power);
    if (q <= 308) set(q, (power << 128n) >> bits);
    if (q > 0) set(-q, (1n << (127n + bits)) / power);
  }
  return new Uint8Array(words.buffer);
}

/** The fast path of the reader: see assembly/entries.ts. */
export class EntryParser {
  private readonly table: number;
  private readonly stretch: Stretch;

  constructor(private readonly space: Workspace) {
    powersOfTen ??= tabulatePowersOfTen();
    this.table = space.allocate(powersOfTen.length);
    new Uint8Array(space.memory.buffer).set(powersOfTen, this.table);
    this.stretch = new Stretch(space);
  }

  /** Parses on this thread, straight to entry `first` of the target and for at most `room` entries. */
  parse(
    text: Uint8Array,
    from: number,
    to: number,
    target: EntryTarget,
    first: number,
    room: number,
  ): Stretch {
    const { stretch } = this;
    stretch.cover(text, from, to);
    const arrays = addressesOf(target).map((address, k) => address && address + FIELD_BYTES[k] * first);
    this.space.kernels(ENTRY_KERNELS).parse(stretch.address, ...arrays, room, ...this.rulesOf(target));
    return stretch;
  }

  /** The last arguments of the kernel. */
  rulesOf({ rows, columns, whole }: EntryTarget): number[] {
    return [rows, columns, Number(whole), this.table];
  }
}

/** In the kernels' order, with 0 for an array that is left out. */
export function addressesOf(target: EntryTarget): number[] {
  return FIELDS.map((field) => target[field]?.byteOffset ?? 0);
}

/** The first CR or LF from `at` on, or `to`. */
export function lineEnd(text: Uint8Array, at: number, to: number): number {
  while (at < to && text[at] !== LF && text[at] !== CR) at++;
  return at;
}

/** Where the line after the one at `at` starts, or `to`. */
export function lineAfter(text: Uint8Array, at: number, to: number): number {
  const end = lineEnd(text, at, to);
  return Math.min(to, end + (text[end] === CR && text[end + 1] === LF ? 2 : 1));
}
