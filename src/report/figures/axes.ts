// Axes that suit some values, where a value lies on one, and its ticks.
import { withCommas } from '../../base/format';
import type { Axis, Tick } from './types';

type Values = ArrayLike<number>;

/** Of the span, at each end, so that no curve runs along the frame. */
const MARGIN = 0.05;
/** A narrower span, relative to its ends, would show nothing but rounding. */
const NARROWEST = 1e-13;
/** Below this, numbers lose digits, and ticks with them. */
const SMALLEST = 1e-300;
/** Values this far apart in ratio ask for a log axis. */
const WIDE_RATIO = 100;
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Of the finite values. Where there are none, `low` is above `high`. */
export function extent(...lists: Values[]): { low: number; high: number } {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists)
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) continue;
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  return { low, high };
}

export function linearAxis(title: string, ...lists: Values[]): Axis {
  const { low, high } = extent(...lists);
  if (low > high) return { title, from: 0, to: 1 };
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = low === high ? MARGIN * size || 1 : Math.max(MARGIN * high - MARGIN * low, NARROWEST * size);
  const room = Math.max(margin, SMALLEST);
  return {
    title,
    from: Math.max(low - room, -Number.MAX_VALUE),
    to: Math.min(high + room, Number.MAX_VALUE),
  };
}

/** Close around the positive values. The others have no place on it. */
export function logAxis(title: string, ...lists: Values[]): Axis {
  const { low, high } = extent(...lists.map(exponents));
  const margin =
    low === high ? 0.5 : Math.max(MARGIN * (high - low), NARROWEST * Math.max(1, Math.abs(high)));
  return low > high
    ? { title, from: 0, to: 1, log: true }
    : { title, from: low - margin, to: high + margin, log: true };
}

/** Whole decades, for what falls to 0. An exact 0 is the best ending there is, so it has a place at the foot. */
export function decadesAxis(title: string, ...lists: Values[]): Axis {
  const { low, high } = extent(...lists.map(exponents));
  const [lowest, highest] = low <= high ? [Math.floor(low), Math.ceil(high)] : [0, 0];
  const zero = extent(...lists).low <= 0;
  const from = zero ? lowest - Math.max(1, Math.round((highest - lowest) / 7)) : lowest;
  return { title, from, to: Math.max(highest, lowest + 1), log: true, zero };
}

/** Logarithmic where no value is negative and they span decades, and otherwise linear. */
export function fittingAxis(title: string, ...lists: Values[]): Axis {
  const { low, high } = extent(...lists.map(exponents));
  const least = extent(...lists).low;
  if (least < 0 || !(high - low > Math.log10(WIDE_RATIO))) return linearAxis(title, ...lists);
  return (least === 0 ? decadesAxis : logAxis)(title, ...lists);
}

/** The names stand at 0, 1, 2 and so on. */
export function namesAxis(title: string, names: string[]): Axis {
  return {
    title,
    from: -0.5,
    to: names.length - 0.5,
    ticks: names.map((label, value) => ({ value, label })),
  };
}

const exponents = (values: Values): Float64Array => Float64Array.from(values).map(Math.log10);

/** 0 at the axis's start and 1 at its end. −Infinity for a value that is too low for a log axis. */
export function shareOf({ from, to, log, zero }: Axis, value: number): number {
  const place = !log ? value : value <= 0 ? (zero ? from : -Infinity) : Math.log10(value);
  // Halves, since the span of two finite numbers may overflow.
  return (place / 2 - from / 2) / (to / 2 - from / 2);
}

export function valueAt({ from, to, log }: Axis, share: number): number {
  const place = from * (1 - share) + to * share;
  return log ? 10 ** place : place;
}

/** About `most` or fewer, in rising order. */
export function ticksOf(axis: Axis, most: number): Tick[] {
  const ticks =
    axis.ticks ?? (axis.log ? logTicks(axis, most) : evenTicks(axis.from, axis.to, most, axis.whole));
  const within = ticks.filter(({ value }) => Math.abs(shareOf(axis, value) - 0.5) <= 0.5 + 1e-9);
  // One tick gives no scale.
  return within.length < 2 && most < 8 ? ticksOf(axis, 2 * most) : within;
}

/** The least of 1, 2 or 5 times a power of ten that is at least this. */
function roundStep(least: number): number {
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * ([1, 2, 5].find((factor) => factor * unit >= least) ?? 10);
}

function multiples(from: number, to: number, step: number): number[] {
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

function evenTicks(from: number, to: number, most: number, whole = false): Tick[] {
  const step = Math.max(whole ? 1 : 0, roundStep(to / most - from / most));
  const size = Math.max(Math.abs(from), Math.abs(to));
  return multiples(from, to, step).map((value) => ({ value, label: numberLabel(value, step, size) }));
}

function logTicks({ from, to, zero }: Axis, most: number): Tick[] {
  if (!zero && multiples(from, to, 1).length < 3 && Math.max(-from, to) < -Math.log10(SMALLEST)) {
    const values = multiples(from - 1, to, 1)
      .flatMap((decade) => [1, 2, 5].map((factor) => factor * 10 ** decade))
      .filter((value) => value >= 10 ** from && value <= 10 ** to);
    if (values.length < 3) return evenTicks(10 ** from, 10 ** to, most);
    return values.map((value) => ({ value, label: numberLabel(value) }));
  }
  const least = (to - from) / most;
  const step = [1, 2, 3, 4].find((each) => each >= least) ?? roundStep(least);
  const powers = multiples(zero ? from + Math.max(1, 0.6 * step) : from, to, step);
  const ticks = powers.map((power) => ({ value: 10 ** power, label: powerOfTen(power) }));
  return zero ? [{ value: 0, label: '0' }, ...ticks] : ticks;
}

/** With as many digits as tell it from a neighbour `spacing` away. `size` picks one notation for a whole axis. */
export function numberLabel(value: number, spacing = 1e-2 * Math.abs(value), size = Math.abs(value)): string {
  if (value === 0) return '0';
  const digits = Math.min(16, Math.max(1, Math.ceil(Math.log10(Math.abs(value) / spacing)) + 2));
  const rounded = Number(value.toPrecision(digits));
  const isPlain = size >= 1e-3 && size < 1e7;
  const text = isPlain
    ? String(rounded).replace(/\d+/, (whole) => withCommas(Number(whole)))
    : rounded.toExponential();
  return text.replace('e+', 'e').replaceAll('-', '−');
}

function powerOfTen(exponent: number): string {
  if (exponent === 0 || exponent === 1) return String(10 ** exponent);
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]).join('');
  return `10${exponent < 0 ? '⁻' : ''}${digits}`;
}
