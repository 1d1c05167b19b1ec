import { brief, joined } from '../base/format';

/** Variables that a message lists before it only counts them. */
const MOST_NAMED = 4;

const MINIMISING = {
  optimum: 'minimum',
  opposite: 'maximum',
  better: 'lower',
  improves: 'lowers',
  worsens: 'rises',
  improving: 'falling',
  improved: 'fell',
};
const MAXIMISING: typeof MINIMISING = {
  optimum: 'maximum',
  opposite: 'minimum',
  better: 'higher',
  improves: 'raises',
  worsens: 'falls',
  improving: 'rising',
  improved: 'rose',
};

/** The user's terms for a run. The solver always minimises, so for a maximum its f is the negative of theirs. */
export type Wording = typeof MINIMISING & {
  maximize: boolean;
  /** A value of the solver's f, as the user's. */
  value(f: number): string;
  name(index: number): string;
  /** "a, b and 3 more" */
  list(indices: readonly number[], describe?: (index: number) => string): string;
};

export function wordingFor(maximize: boolean, names?: readonly string[]): Wording {
  const name = (index: number): string => names?.[index] ?? `x[${index}]`;
  return {
    ...(maximize ? MAXIMISING : MINIMISING),
    maximize,
    name,
    value: (f) => brief(maximize ? -f : f),
    list(indices, describe = name) {
      const parts = indices.slice(0, MOST_NAMED).map((index) => describe(index));
      if (indices.length > MOST_NAMED) parts.push(`${indices.length - MOST_NAMED} more`);
      return joined(parts);
    },
  };
}
