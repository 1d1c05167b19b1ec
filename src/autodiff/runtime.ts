import { createGlobals } from './globals';
import { createMethod } from './methods';
import { createOperators, type Operators } from './operators';
import type { Tape } from './tape';

/** Starts every name that the rewrite brings in. */
export const PREFIX = '$ad_';

export type RuntimeName = keyof Operators | 'method';

/** The variables that rewritten code must be run with, so that it records on `tape`. */
export function createRuntime(tape: Tape): Record<string, unknown> {
  const operators = createOperators(tape);
  const functions = Object.entries({ ...operators, method: createMethod(tape, operators) });
  return {
    ...createGlobals(tape, operators),
    ...Object.fromEntries(functions.map(([name, value]) => [PREFIX + name, value])),
  };
}
