import { InputError, type SourceLocation } from '../base/errors';
import { describe, isList } from './describe';

/** A copy of a start, which must be a list of finite numbers. */
export function checkStart(given: unknown, location?: SourceLocation): Float64Array {
  if (!isList(given)) {
    const example = typeof given === 'number' ? `[${given}]` : '[0, 0]';
    throw new InputError(`x0 must be an array of numbers, such as ${example}, not ${describe(given)}.`, {
      location,
    });
  }
  if (given.length === 0)
    throw new InputError('x0 is empty: it needs one number for each variable.', { location });
  const start = new Float64Array(given.length);
  for (let i = 0; i < start.length; i++) {
    const value = given[i];
    if (typeof value !== 'number' || !Number.isFinite(value)) {
      const hint = i in given ? '' : ' After new Array(n), call fill(0).';
      throw new InputError(`x0[${i}] must be a finite number, not ${describe(value)}.${hint}`, { location });
    }
    start[i] = value;
  }
  return start;
}
