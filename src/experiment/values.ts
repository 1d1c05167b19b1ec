// Lists of values as people type them: 3,5,10 or 1..10 or 0..1:11 or 1e-2..1e2:5log.
import { InputError } from '../base/errors';
import { withCommas } from '../base/format';
import type { Value } from './types';

/** The most runs of one experiment. */
export const MOST_RUNS = 100_000;

const NUMBER = String.raw`[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})\s*\.\.\s*(${NUMBER})(?:\s*:\s*(\d+)\s*(log)?)?$`, 'i');
/** It opens as a range does, so to take it for text would hide a slip. */
const LIKE_A_RANGE = new RegExp(String.raw`^${NUMBER}\s*\.\.`, 'i');
/** Quotes keep a comma, or a number as text. */
const ENTRY = /\s*(?:"([^"]*)"\s*|'([^']*)'\s*|([^,]*))(?:,|$)/g;
/** Steps are rounded to these digits, so that 0..1:11 holds 0.3 and not 0.30000000000000004. */
const DIGITS = 14;

export function tooManyRuns(count: number): InputError {
  const shown = Number.isSafeInteger(count) ? withCommas(count) : count.toExponential(2);
  return new InputError(
    `That makes ${shown} runs, and the limit is ${withCommas(MOST_RUNS)}. List fewer values.`,
  );
}

/** A list if the text has a comma or a range, and else the one value. `origin` opens any refusal. */
export function parseValues(text: string, origin: string): Value | Value[] {
  let isList = false;
  const values = [...text.trim().matchAll(ENTRY)].flatMap(([whole, double, single, bare]): Value[] => {
    isList ||= whole.endsWith(',');
    if (bare === undefined) return [double ?? single];
    const word = bare.trim();
    if (LIKE_A_RANGE.test(word)) {
      isList = true;
      return rangeOf(word, origin);
    }
    if (word === '' && whole.endsWith(','))
      throw new InputError(`In ${origin}: "${text}" has an empty entry.`);
    return word === '' ? [] : [valueOf(word)];
  });
  if (values.length === 0) throw new InputError(`In ${origin}: give at least one value.`);
  return isList ? [...new Set(values)] : values[0];
}

/** Text that `parseValues` reads as this value. */
export function valueText(value: Value): string {
  const isPlain =
    typeof value !== 'string' ||
    (valueOf(value) === value && !LIKE_A_RANGE.test(value) && !/^$|^[\s"']|,|\s$/.test(value));
  return isPlain ? String(value) : value.includes('"') ? `'${value}'` : `"${value}"`;
}

function valueOf(word: string): Value {
  if (word === 'true' || word === 'false') return word === 'true';
  return Number.isNaN(Number(word)) ? word : Number(word);
}

function rangeOf(word: string, origin: string): number[] {
  const refusal = (cause: string): InputError => new InputError(`In ${origin}: ${word} ${cause}`);
  const match = RANGE.exec(word);
  if (!match) throw refusal('is no range. Write 1..10, or 0..1:11 for 11 even steps, or 1e-2..1e2:5log.');
  const [from, to, steps] = match.slice(1, 4).map(Number);
  const isLog = match[4] !== undefined;
  if (!Number.isFinite(to - from)) throw refusal('has an end that is too large.');
  if (Number.isNaN(steps) && !(Number.isInteger(from) && Number.isInteger(to)))
    throw refusal(`needs a number of steps, as in ${word}:11, since its ends are not whole numbers.`);
  if (steps < 2) throw refusal('needs at least 2 steps, one for each end.');
  if (isLog && !(from / to > 0 && from / to < Infinity))
    throw refusal('cannot have log steps: its ends must have one sign, and not be 0.');
  const length = steps || Math.abs(to - from) + 1;
  if (length > MOST_RUNS) throw tooManyRuns(length);
  return Array.from({ length }, (_, k) => {
    if (!steps) return from + k * Math.sign(to - from);
    if (k === 0 || k === length - 1) return k === 0 ? from : to;
    const share = k / (length - 1);
    if (isLog) return Number((from * (to / from) ** share).toPrecision(DIGITS));
    // Rounded by the size of the ends, so that a step that falls on 0 is 0.
    const decimals = DIGITS - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to))));
    const value = from + (to - from) * share;
    return Number(decimals >= 0 && decimals <= 100 ? value.toFixed(decimals) : value.toPrecision(DIGITS)) + 0;
  });
}
