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
  const { choice } = operators;
  // The comparisons under their usual names, for selection.ts.
  const choosing: Record<string, (a: number, b: number) => number> = {
    [`${PREFIX}less`]: (a, b) => choice(true, a, b),
    [`${PREFIX}greater`]: (a, b) => choice(true, b, a),
    [`${PREFIX}atMost`]: (a, b) => choice(false, a, b),
    [`${PREFIX}atLeast`]: (a, b) => choice(false, b, a),
  };
  const functions = Object.entries({ ...operators, choosing, method: createMethod(tape, operators) });
  return {
    ...createGlobals(tape, operators),
    ...Object.fromEntries(functions.map(([name, value]) => [PREFIX + name, value])),
  };
}
