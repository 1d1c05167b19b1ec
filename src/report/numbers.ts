// Numbers as people read them.
import { brief, withCommas } from '../base/format';

export const MISSING = '–';

/** Every digit that the double has. */
export function inFull(value: number): string {
  const size = Math.abs(value);
  const long = size !== 0 && Number.isFinite(size) && (size < 1e-4 || size >= 1e15);
  return long ? value.toExponential() : String(value);
}

export function complexInFull(real: number, imaginary: number): string {
  if (!imaginary) return inFull(real);
  return `${inFull(real)} ${imaginary < 0 ? '-' : '+'} ${inFull(Math.abs(imaginary))}i`;
}

export function toDigits(value: number, digits: number): string {
  return inFull(Number(value.toPrecision(digits)));
}

export function complexToDigits(real: number, imaginary: number, digits: number): string {
  return complexInFull(Number(real.toPrecision(digits)), Number(imaginary.toPrecision(digits)));
}

export function measured(value: number | undefined): string {
  return value === undefined || Number.isNaN(value) ? MISSING : brief(value);
}

export function grouped(count: number | undefined): string {
  return count === undefined || Number.isNaN(count) ? MISSING : withCommas(count);
}

export function duration(seconds: number | undefined): string {
  if (seconds === undefined || Number.isNaN(seconds)) return MISSING;
  return seconds < 0.9995 ? `${brief(Number((1000 * seconds).toFixed(1)))} ms` : `${brief(seconds)} s`;
}
