import binary from './generated/entries';
import { KernelModule, type Workspace } from './workspace';

interface Exports {
  count: { value: number };
  lines: { value: number };
  parse(...addressesAndSizes: number[]): number;
}

const MODULE = new KernelModule<Exports>(binary);

/** Where entries go. An array is left out if the lines have no such field. */
export interface EntryTarget {
  declared: number;
  rows: number;
  columns: number;
  row?: Int32Array;
  column?: Int32Array;
  real?: Float64Array;
  imaginary?: Float64Array;
  /** Leave lines whose value has a fraction. */
  whole: boolean;
}

let powersOfTen: Uint8Array | undefined;

/** The table that assembly/text/decimal.ts describes. */
function tabulatePowersOfTen(): Uint8Array {
  const words = new BigUint64Array(40 + 326 + 309);
  const exact = new Float64Array(words.buffer, 128, 23);
  for (let q = 0, power = 1n; q <= 326; q++, power *= 10n) {
    const bits = BigInt(((217706 * q) >> 16) + 1);
    if (q <= 8) words[q] = power;
    if (q <= 22) exact[q] = Number(power);
    if (q <= 308) words[366 + q] = (power << 64n) >> bits;
    if (q > 0) words[366 - q] = (1n << (63n + bits)) / power;
  }
  return new Uint8Array(words.buffer);
}

/** The fast path of the Matrix Market reader: see assembly/entries.ts. One to a workspace. */
export class EntryParser {
  private readonly kernel: Exports;
  private readonly table: number;

  constructor(space: Workspace) {
    this.kernel = space.kernels(MODULE);
    powersOfTen ??= tabulatePowersOfTen();
    this.table = space.allocate(powersOfTen.length);
    new Uint8Array(space.memory.buffer).set(powersOfTen, this.table);
  }

  /** Entries stored so far. */
  get count(): number {
    return this.kernel.count.value;
  }

  set count(count: number) {
    this.kernel.count.value = count;
  }

  /** Lines passed so far. */
  get lines(): number {
    return this.kernel.lines.value;
  }

  set lines(lines: number) {
    this.kernel.lines.value = lines;
  }

  /** Parses whole lines of `text`, which lies in the workspace; returns where the first that it leaves starts. */
  parse(text: Uint8Array, from: number, to: number, target: EntryTarget): number {
    const base = text.byteOffset;
    const stop = this.kernel.parse(
      base + from,
      base + to,
      this.table,
      target.declared,
      target.rows,
      target.columns,
      target.row?.byteOffset ?? 0,
      target.column?.byteOffset ?? 0,
      target.real?.byteOffset ?? 0,
      target.imaginary?.byteOffset ?? 0,
      Number(target.whole),
    );
    return (stop >>> 0) - base;
  }
}
