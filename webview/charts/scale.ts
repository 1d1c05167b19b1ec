// How values are placed on an axis, and where its ticks go. Independent of the chart library.
import { brief } from '../../src/shared/engine';
import { grouped } from '../../src/report/numbers';

export interface Scale {
  /** A value's coordinate on the axis. */
  place(value: number): number;
  min?: number;
  max?: number;
  /** Left to the chart where undefined. */
  ticks?: number[];
  label(coordinate: number, spacing: number): string;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MOST_TICKS = 7;

export const LINEAR: Scale = { place: (value) => value, label: linearLabel };

/** Linear, with a little room around the values so that no curve runs along the frame. */
export function padded(values: Iterable<number>): Scale {
  const { low, high } = extent(values);
  const margin = 0.05 * (high - low);
  // Where the values differ only by rounding, the chart finds a range of its own.
  return margin > 1e-14 * Math.abs(low) ? { ...LINEAR, min: low - margin, max: high + margin } : LINEAR;
}

/** Has as many digits as tell a tick from its neighbour. */
function linearLabel(value: number, spacing: number): string {
  if (value === 0) return '0';
  const size = Math.abs(value);
  const digits = spacing > 0 ? Math.min(16, Math.max(1, Math.ceil(Math.log10(size / spacing)) + 2)) : 6;
  const rounded = Number(value.toPrecision(digits));
  const plain = size >= 1e-3 && size < 1e7;
  const text = plain
    ? String(rounded).replace(/\d+/, (whole) => grouped(Number(whole)))
    : rounded.toExponential();
  return text.replace('e+', 'e').replace(/^-/, '−');
}

/**
 * Whole decades around the positive values. Zero has no logarithm, yet an exact zero gradient is the best
 * ending there is: it gets a tick of its own at the foot of the axis.
 */
export function logarithmic(values: number[]): Scale {
  const { low, high } = extent(values.filter((value) => value > 0));
  const [lowest, highest] = low <= high ? [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))] : [0, 0];
  const step = [1, 2, 3, 4, 5, 10, 20, 50].find((each) => (highest - lowest) / each < MOST_TICKS) ?? 100;
  const bottom = Math.floor(lowest / step) * step;
  const max = Math.max(highest, lowest + 1);
  const zero = values.some((value) => value <= 0) ? bottom - step : undefined;
  const min = zero ?? lowest;
  const ticks: number[] = [];
  for (let tick = Math.ceil(min / step) * step; tick <= max; tick += step) ticks.push(tick);
  return {
    place: (value) => (value > 0 ? Math.log10(value) : value <= 0 ? min : NaN),
    min,
    max,
    ticks,
    label: (tick) => (tick === zero ? '0' : powerOfTen(tick)),
  };
}

/** Logarithmic and close around the positive values, for data. The others have no place on it. */
export function logSpan(values: Iterable<number>): Scale {
  const place = (value: number): number => (value > 0 ? Math.log10(value) : NaN);
  const { low, high } = extent(Array.from(values, place));
  const margin = 0.05 * (high - low) || 0.5;
  const [min, max] = [low - margin, high + margin];
  const within = (ticks: number[]): number[] => ticks.filter((tick) => tick >= min && tick <= max);
  const decades = Array.from({ length: Math.ceil(max) - Math.floor(min) }, (_, k) => Math.floor(min) + k);
  if (within(decades).length >= 3) {
    const step = Math.ceil(decades.length / MOST_TICKS);
    return { place, min, max, ticks: within(decades).filter((tick) => tick % step === 0), label: powerOfTen };
  }
  const ticks = within(decades.flatMap((decade) => [1, 2, 5].map((factor) => decade + Math.log10(factor))));
  const label = (tick: number): string => linearLabel(10 ** tick, 0);
  if (ticks.length >= 3) return { place, min, max, ticks, label };
  // Less than a decade: evenly spaced round values serve.
  const range = 10 ** max - 10 ** min;
  const unit = 10 ** Math.floor(Math.log10(range / 3));
  const step =
    [1, 2, 5].map((factor) => factor * unit).find((each) => range / each < MOST_TICKS) ?? 10 * unit;
  const even = Array.from({ length: MOST_TICKS }, (_, k) => place((Math.ceil(10 ** min / step) + k) * step));
  return { place, min, max, ticks: within(even), label: (tick) => linearLabel(10 ** tick, step) };
}

/** Logarithmic where the values are positive and span decades, and otherwise linear. */
export function fitted(values: number[]): Scale {
  const { low, high } = extent(values.filter((value) => value !== 0));
  return low > 0 && high > 100 * low ? logarithmic(values) : padded(values);
}

/** For ratios from 1 up, as in a performance profile. */
export function doublings(largest: number): Scale {
  // A little past the last step, so that it can be seen.
  const max = 1.04 * Math.max(1, Math.log2(largest));
  const step = Math.ceil(max / MOST_TICKS);
  const ticks =
    max < 2
      ? [1, 1.25, 1.5, 2, 3].map(Math.log2).filter((tick) => tick <= max)
      : Array.from({ length: Math.floor(max / step) + 1 }, (_, k) => k * step);
  return { place: Math.log2, min: 0, max, ticks, label: (tick) => `${brief(2 ** tick)}×` };
}

export function extent(values: Iterable<number>): { low: number; high: number } {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { low, high };
}

function powerOfTen(exponent: number): string {
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]).join('');
  return `10${exponent < 0 ? '⁻' : ''}${digits}`;
}
