import type { Triplets } from './triplets';

/** The heads of 2⁸ buckets in each array stay in the cache while entries move among them. */
const DIGIT_BITS = 8;
const SHORT_RUN = 24;

/**
 * Sorts by row, then column, in place and in linear time: McIlroy, Bostic and McIlroy's American flag sort.
 * With `rowsInOrder`, only rows whose columns are out of order are touched.
 */
export function sortTriplets(triplets: Triplets, rowsInOrder: boolean): void {
  const { count, row, column } = triplets;
  const sorter = new Sorter(triplets);
  if (!rowsInOrder) return sorter.sort(0, count, 0);
  for (let k = 1; k < count; k++) {
    const i = row[k];
    if (i !== row[k - 1] || column[k] >= column[k - 1]) continue;
    let from = k - 1;
    while (from > 0 && row[from - 1] === i) from--;
    while (k < count && row[k] === i) k++;
    sorter.sort(from, k, 0);
  }
}

class Sorter {
  /** For each depth of the recursion: where each bucket ends. */
  private readonly ends: Int32Array[] = [];
  private readonly heads = new Int32Array(2 ** DIGIT_BITS);

  constructor(private readonly triplets: Triplets) {}

  sort(from: number, to: number, depth: number): void {
    if (to - from <= SHORT_RUN) return this.insertionSort(from, to);
    const { row, column } = this.triplets;
    // The digit is the leading bits in which the rows differ or, if there is one row, the columns.
    const rowBits = differingBits(row, from, to);
    const keys = rowBits > 0 ? row : column;
    const bits = 32 - Math.clz32(rowBits || differingBits(column, from, to));
    if (bits === 0) return;
    const width = Math.min(bits, DIGIT_BITS, 30 - Math.clz32(to - from));
    const ends = (this.ends[depth] ??= new Int32Array(2 ** DIGIT_BITS));
    this.distribute(keys, from, to, bits - width, (1 << width) - 1, ends);
    for (let bucket = 0; bucket < 1 << width; from = ends[bucket++]) {
      if (ends[bucket] - from > 1) this.sort(from, ends[bucket], depth + 1);
    }
  }

  // Each long loop has a function of its own: V8 compiles a loop as it runs, and gives that code up again
  // whenever it reaches what follows.
  private distribute(
    keys: Int32Array,
    from: number,
    to: number,
    shift: number,
    mask: number,
    ends: Int32Array,
  ): void {
    const { heads } = this;
    ends.fill(0, 0, mask + 1);
    countDigits(keys, from, to, shift, mask, ends);
    for (let bucket = 0, end = from; bucket <= mask; bucket++) {
      heads[bucket] = end;
      ends[bucket] = end += ends[bucket];
    }
    for (let left = to - from; left > 0;) {
      for (let bucket = 0; bucket <= mask; bucket++) {
        left -= ends[bucket] - heads[bucket];
        this.sweep(keys, heads[bucket], ends[bucket], shift, mask);
      }
    }
  }

  /** Each swap puts one entry in its bucket. Not following the entry that comes back lets the swaps overlap. */
  private sweep(keys: Int32Array, from: number, to: number, shift: number, mask: number): void {
    for (let k = from; k < to; k++) this.swap(k, this.heads[(keys[k] >> shift) & mask]++);
  }

  private insertionSort(from: number, to: number): void {
    const { row, column } = this.triplets;
    for (let next = from + 1; next < to; next++) {
      const i = row[next];
      const j = column[next];
      for (let k = next; k > from && (row[k - 1] - i || column[k - 1] - j) > 0; k--) this.swap(k, k - 1);
    }
  }

  private swap(a: number, b: number): void {
    const { row, column, real, imaginary } = this.triplets;
    const i = row[a];
    const j = column[a];
    const re = real[a];
    row[a] = row[b];
    column[a] = column[b];
    real[a] = real[b];
    row[b] = i;
    column[b] = j;
    real[b] = re;
    if (imaginary) {
      const im = imaginary[a];
      imaginary[a] = imaginary[b];
      imaginary[b] = im;
    }
  }
}

function differingBits(keys: Int32Array, from: number, to: number): number {
  const first = keys[from];
  let differences = 0;
  for (let k = from; k < to; k++) differences |= keys[k] ^ first;
  return differences;
}

function countDigits(
  keys: Int32Array,
  from: number,
  to: number,
  shift: number,
  mask: number,
  counts: Int32Array,
): void {
  for (let k = from; k < to; k++) counts[(keys[k] >> shift) & mask]++;
}
