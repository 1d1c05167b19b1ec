// Cuts a result's long arrays down to what a chart can show, so that the page is as quick for a million as for ten.
import { Random } from '../../base/random';
import { type Eigenvector, spectrumOf, symbolOf, vectorsOf } from '../../report/spectrum';
import type { MatrixResult, Outcome } from '../../experiment/types';
import type { FitPlot } from '../../objective/types';
import { complexToDigits } from '../../report/numbers';
import type { FitPicture, Pictures, Spectrum, VectorPicture } from '../../shared/pictures';
import { thin } from '../../shared/thin';

/** A random sample of this size shows where points crowd, and is drawn within a frame or two. */
const POINTS_SAMPLED = 16_000;
/** About one for each two pixels of a wide chart. */
const COLUMNS = 500;
const LARGEST_ENTRIES = 5;

export function picturesOf(outcome: Outcome | undefined): Pictures {
  if (outcome?.kind === 'eigenvalue') return { spectrum: spectrumPicture(outcome.result) };
  return outcome?.kind === 'minimum' && outcome.result.plot ? { fit: fitPicture(outcome.result.plot) } : {};
}

/** A sample, and in each column of a linear and of a logarithmic x axis the extremes of y and of the residual. */
function fitPicture(plot: FitPlot): FitPicture {
  const total = plot.x.length;
  if (total <= POINTS_SAMPLED) return { ...plot, total };
  const random = new Random(1);
  const kept = new Set(Array.from({ length: POINTS_SAMPLED }, () => Math.floor(random.uniform() * total)));
  for (const places of [plot.x, plot.x.map(Math.log)]) {
    for (const index of columnExtremes(places, [plot.y, plot.residuals])) kept.add(index);
  }
  const indices = Uint32Array.from(kept).sort();
  const take = (values: Float64Array): Float64Array => Float64Array.from(indices, (index) => values[index]);
  const sigma = plot.sigma && take(plot.sigma);
  return { ...plot, total, x: take(plot.x), y: take(plot.y), residuals: take(plot.residuals), sigma };
}

/** Unlike a trace, data may come in any order. */
function columnExtremes(places: Float64Array, series: Float64Array[]): number[] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < places.length; i++) {
    if (!Number.isFinite(places[i])) continue;
    low = Math.min(low, places[i]);
    high = Math.max(high, places[i]);
  }
  const scale = high > low ? COLUMNS / (high - low) : 0;
  return series.flatMap((values) => {
    const [least, greatest] = [new Int32Array(COLUMNS + 1).fill(-1), new Int32Array(COLUMNS + 1).fill(-1)];
    for (let i = 0; i < places.length; i++) {
      if (!Number.isFinite(places[i]) || !Number.isFinite(values[i])) continue;
      const column = Math.floor((places[i] - low) * scale);
      if (least[column] < 0 || values[i] < values[least[column]]) least[column] = i;
      if (greatest[column] < 0 || values[i] > values[greatest[column]]) greatest[column] = i;
    }
    return [...least, ...greatest].filter((index) => index >= 0);
  });
}

function spectrumPicture(result: MatrixResult): Spectrum {
  const values = spectrumOf(result);
  const imaginary = Float64Array.from(values, (value) => value.imaginary);
  const vectors = vectorsOf(result);
  const rows = new Float64Array(vectors[0]?.real.length ?? 0).map((_, i) => i + 1);
  return {
    symbol: symbolOf(result),
    real: Float64Array.from(values, (value) => value.real),
    imaginary: imaginary.some(Boolean) ? imaginary : undefined,
    convergence: result.convergence?.map(({ products, residuals }) => {
      const kept = thin(products, residuals, [0, products.at(-1) ?? 0], COLUMNS);
      return {
        products: Float64Array.from(kept, (i) => products[i]),
        residuals: Float64Array.from(kept, (i) => residuals[i]),
      };
    }),
    vectors: vectors.map((vector) => vectorPicture(vector, rows)),
  };
}

function vectorPicture({ real, imaginary }: Eigenvector, rows: Float64Array): VectorPicture {
  const entries = imaginary ? real.map((part, i) => Math.hypot(part, imaginary[i])) : real;
  const largest = largestIndices(entries);
  const kept = Uint32Array.from(
    new Set([...thin(rows, entries, [1, rows.length], COLUMNS), ...largest]),
  ).sort();
  return {
    complex: imaginary !== undefined,
    rows: Float64Array.from(kept, (i) => rows[i]),
    entries: Float64Array.from(kept, (i) => entries[i]),
    largest: largest.map((i) => ({ row: i + 1, text: complexToDigits(real[i], imaginary?.[i] ?? 0, 4) })),
  };
}

function largestIndices(entries: Float64Array): number[] {
  const largest: number[] = [];
  let threshold = 0;
  for (let i = 0; i < entries.length; i++) {
    if (!(Math.abs(entries[i]) > threshold)) continue;
    largest.push(i);
    largest.sort((a, b) => Math.abs(entries[b]) - Math.abs(entries[a])).splice(LARGEST_ENTRIES);
    if (largest.length === LARGEST_ENTRIES) threshold = Math.abs(entries[largest[LARGEST_ENTRIES - 1]]);
  }
  return largest;
}
