// Reads the size of a sweep or a multi-start, for the panel's fields and the commands' prompts alike.
import { checkOptions } from '../base/check-options';
import { InputError } from '../base/errors';

/** Each run keeps its whole trace, and needs a curve that can be told from the others. */
const RUN_LIMIT = 50;

export const DEFAULT_SIZES = '1, 3, 5, 10, 20';
export const DEFAULT_STARTS = '8';

export function parseMemorySizes(text: string): number[] {
  const words = text.split(/[\s,;[\]()]+/).filter(Boolean);
  if (words.length === 0) throw new InputError('Give at least one number.');
  // A word that is no number is passed on as it is, for the message to quote.
  for (const word of words)
    checkOptions({ memory: Number.isNaN(Number(word)) ? word : Number(word) }, 'the sweep');
  const sizes = [...new Set(words.map(Number))];
  if (sizes.length > RUN_LIMIT) throw new InputError(`A sweep takes at most ${RUN_LIMIT} sizes.`);
  return sizes;
}

export function parseStartCount(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 2 && count <= RUN_LIMIT) return count;
  throw new InputError(`The number of starts must be a whole number from 2 to ${RUN_LIMIT}.`);
}
