// A solution as people read it: each variable by name, to the digits that are settled.
import type { ProfileError } from '../fit/types';
import { variableName } from '../objective/variable-names';
import type { MinimizeResult } from '../objective/types';
import { inFull, toDigits } from './numbers';
import type { NamedValue } from './presentation';

export type Solution = Pick<
  MinimizeResult,
  'x' | 'names' | 'accuracy' | 'standardErrors' | 'bounds' | 'activeBounds' | 'fit'
>;

/** Where nothing was measured. Rounding in f alone leaves a minimum about eight digits. */
const USUAL_DIGITS = 6;
/** All that a double holds for certain. */
const MOST_DIGITS = 15;
/** A standard error is itself known to no more. */
const ERROR_DIGITS = 2;
/** Powers of ten that are written without an exponent. */
const PLAIN_POWERS = { least: -4, most: 6 };

/** The first `limit` variables. */
export function describeVariables(solution: Solution, limit = Infinity): NamedValue[] {
  const { x, names, bounds, standardErrors, accuracy } = solution;
  const notes = variableNotes(solution);
  return x.slice(0, limit).map((value, index) => ({
    name: variableName(names, index),
    full: inFull(value),
    aside: bounds && rangeText(bounds.lower[index], bounds.upper[index]),
    ...rounded(value, notes(index), standardErrors?.[index], accuracy?.[index]),
    ...sidesNote(solution.fit?.profileErrors?.find((sides) => sides.index === index)),
  }));
}

function sidesNote(sides: ProfileError | undefined): Pick<NamedValue, 'note'> {
  const size = (side: number | null): string => (side === null ? '∞' : toDigits(side, ERROR_DIGITS));
  return sides ? { note: `by the profile −${size(sides.below)} +${size(sides.above)}` } : {};
}

function rounded(
  value: number,
  note?: string,
  error?: number | null,
  accuracy?: number,
): Pick<NamedValue, 'value' | 'error' | 'note'> {
  if (note) return { value: note === UNDETERMINED ? settled(value) : settled(value, 0), note };
  if (error && Number.isFinite(error)) return withError(value, error);
  const text = settled(value, accuracy);
  if (text !== '0' || value === 0 || !accuracy) return { value: text };
  return { value: text, note: `to within ${settled(10 ** settledPlace(accuracy))}` };
}

function rangeText(lower: number, upper: number): string | undefined {
  if (lower === upper) return undefined;
  if (lower === -Infinity) return upper === Infinity ? undefined : `at most ${settled(upper)}`;
  return upper === Infinity ? `at least ${settled(lower)}` : `from ${settled(lower)} to ${settled(upper)}`;
}

/** "rate = 0.401 ± 0.012", or "radius = 5 (at its upper bound)". */
export function variableLine({ name, value, error, note }: Omit<NamedValue, 'full'>): string {
  return `${name} = ${value}${error ? ` ± ${error}` : ''}${note ? ` (${note})` : ''}`;
}

const UNDETERMINED = 'not determined by the data';

/** For a variable's index: why it has no standard error, if anything holds it or nothing does. */
export function variableNotes({
  bounds,
  activeBounds,
  fit,
}: Solution): (index: number) => string | undefined {
  const sides = new Map(activeBounds?.map(({ index, side }) => [index, side]));
  const undetermined = new Set(fit?.undetermined);
  return (index) => {
    if (bounds && bounds.lower[index] === bounds.upper[index]) return 'fixed';
    if (sides.has(index)) return `at its ${sides.get(index)} bound`;
    return undetermined.has(index) ? UNDETERMINED : undefined;
  };
}

/** Rounded so that `accuracy`, the value's possible error, is at most half a unit in the last place. */
export function settled(value: number, accuracy?: number): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const isMeasured = accuracy !== undefined && Number.isFinite(accuracy);
  const place = isMeasured ? settledPlace(accuracy) : powerOf(value) + 1 - USUAL_DIGITS;
  return toPlace(value, place).replace(/\.0*(?=e|$)|(\.\d*[1-9])0+(?=e|$)/, '$1');
}

const settledPlace = (accuracy: number): number => Math.ceil(Math.log10(2 * accuracy));

export function withError(value: number, error: number): { value: string; error: string } {
  const place = powerOf(Number(error.toPrecision(ERROR_DIGITS))) + 1 - ERROR_DIGITS;
  return { value: toPlace(value, place), error: toPlace(error, place) };
}

const powerOf = (value: number): number => Number(value.toExponential().split('e')[1]);

/** To the nearest multiple of 10^place, with its trailing zeros. */
function toPlace(value: number, place: number): string {
  if (!Number.isFinite(value)) return String(value);
  const last = Math.max(place, powerOf(value) + 1 - MOST_DIGITS);
  const digits = powerOf(value) + 1 - last;
  const rounded =
    digits > 0 ? Number(value.toPrecision(digits)) : Math.round(value / 10 ** last) * Number(`1e${last}`);
  if (!rounded) return '0';
  const power = powerOf(rounded);
  if (power >= PLAIN_POWERS.least && power <= PLAIN_POWERS.most) return rounded.toFixed(Math.max(0, -last));
  // 1000000000.5 reads better than 1.0000000005e9.
  if (power > 0 && last <= 0) return rounded.toFixed(-last);
  return rounded.toExponential(Math.max(0, power - last)).replace('e+', 'e');
}
