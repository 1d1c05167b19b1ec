/** Few enough points to try thousands of curves on, by rising x. */
export interface Points {
  x: number[];
  y: number[];
  /** 1/σ */
  weight: number[];
  /** The range of x, and the least distance between neighbours. */
  span: number;
  gap: number;
}

/** Enough for a wave of a hundred cycles, or a peak a few hundredths of the range wide. */
const MOST_POINTS = 400;
/** Bounds the number of lengths that are tried. */
const LEAST_GAP = 1e-9;

/** Neighbours are merged into their weighted mean, which keeps a faint signal that thinning would lose. */
export function condense(x: Float64Array, y: Float64Array, sigma?: Float64Array): Points {
  const order = new Uint32Array(x.length).map((_, i) => i);
  if (x.some((value, i) => value < x[i - 1])) order.sort((a, b) => x[a] - x[b]);
  // A sigma that is not positive is the fit's to refuse.
  const usable = sigma?.every((value) => value > 0) ? sigma : undefined;
  const size = Math.ceil(x.length / MOST_POINTS);
  const points: Points = { x: [], y: [], weight: [], span: 0, gap: 0 };
  for (let from = 0; from < x.length; from += size) {
    const group = order.subarray(from, from + size);
    const weightOf = (i: number): number => (usable ? (usable[0] / usable[i]) ** 2 : 1);
    const total = group.reduce((sum, i) => sum + weightOf(i), 0);
    points.x.push(group.reduce((sum, i) => sum + (weightOf(i) / total) * x[i], 0));
    points.y.push(group.reduce((sum, i) => sum + (weightOf(i) / total) * y[i], 0));
    points.weight.push(Math.sqrt(total));
  }
  const span = x[order[x.length - 1]] - x[order[0]];
  const gaps = points.x.slice(1).map((value, i) => value - points.x[i]);
  return { ...points, span, gap: Math.min(span, ...gaps.filter((gap) => gap > LEAST_GAP * span)) };
}
