/** About one for each two pixels of a wide chart. */
export const COLUMNS = 500;

export function take(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  return Float64Array.from(indices, (index) => values[index]);
}

/** The first index whose value is at least `target`, in values that never decrease. */
export function firstAtLeast(values: Float64Array, target: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function nearest(values: Float64Array, target: number): number {
  const after = Math.min(firstAtLeast(values, target), values.length - 1);
  return after > 0 && target - values[after - 1] < values[after] - target ? after - 1 : after;
}

/**
 * The indices worth drawing between `from` and `to`: the least and the greatest y of each of `columns` equal
 * slices, so every spike stays, and the two ends. One more point on each side lets the line leave the frame.
 */
export function thin(
  x: Float64Array,
  y: Float64Array,
  [from, to]: [number, number],
  columns: number,
): number[] {
  const first = Math.max(0, firstAtLeast(x, from) - 1);
  let last = Math.min(x.length - 1, firstAtLeast(x, to));
  while (last + 1 < x.length && x[last + 1] <= to) last++;
  const scale = to > from ? columns / (to - from) : 0;
  const kept: number[] = [];
  const keep = (index: number): void => {
    if (index > (kept.at(-1) ?? -1)) kept.push(index);
  };
  let [column, lowest, highest, final] = [NaN, -1, -1, -1];
  const closeColumn = (): void => {
    keep(Math.min(lowest, highest));
    keep(Math.max(lowest, highest));
  };
  for (let i = first; i <= last; i++) {
    if (!Number.isFinite(y[i])) continue;
    if (final < 0) keep(i);
    final = i;
    const here = Math.floor((x[i] - from) * scale);
    if (here !== column) {
      closeColumn();
      column = here;
      lowest = highest = i;
    } else if (y[i] < y[lowest]) lowest = i;
    else if (y[i] > y[highest]) highest = i;
  }
  closeColumn();
  keep(final);
  return kept;
}
