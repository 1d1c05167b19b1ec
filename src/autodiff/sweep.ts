import { CODE, isGuard, OPERATIONS } from './operations';
import type { Tape } from './tape';

/** Goes over the nodes of a tape from `start` up to `end`. */
export interface Sweep {
  /** Computes their values anew. False if a guard fails. */
  forward(tape: Tape, start: number, end: number): boolean;
  /** Passes their adjoints ∂f/∂v on to their operands, last node first, and clears them. */
  reverse(tape: Tape, adjoints: Float64Array, start: number, end: number): void;
}

/** Builds a sweep from the bodies of its functions. They see the tape's arrays, and the adjoints as D. */
export function compileSweep(forward: string, reverse: string): Sweep {
  const arrays = 'const { codes, left, right, values: V } = tape;';
  const source = `return {
    forward(tape, start, end) { ${arrays} ${forward} return true; },
    reverse(tape, D, start, end) { ${arrays} ${reverse} },
  };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text comes from operations.ts alone
  return (new Function(source) as () => Sweep)();
}

/** A formula of operations.ts with other names for its operands and result. */
export function substitute(formula: string, names: Record<'a' | 'b' | 'v', string>): string {
  return `(${formula.replace(/\b[abv]\b/g, (letter) => names[letter as 'a' | 'b' | 'v'])})`;
}

let interpreter: Sweep | undefined;

/**
 * The sweep for any nodes. It takes 0 × ∞ and 0 × NaN as 0, so that a singular term which does not count
 * at this point, such as the root in √max(0, u) for u < 0, leaves the gradient alone.
 */
export function generalSweep(): Sweep {
  const names = { a: 'V[left[i]]', b: 'V[right[i]]', v: 'V[i]' };
  const cases = (statement: (code: number) => string): string =>
    OPERATIONS.map((_, code) => `case ${code}: ${code === CODE.given ? '' : statement(code)} break;`).join(
      '\n',
    );
  const compute = (code: number): string => {
    const value = substitute(OPERATIONS[code].value, names);
    return isGuard(code) ? `if (${value} !== V[i]) return false;` : `V[i] = ${value};`;
  };
  const pass = (operand: string, slope?: string): string =>
    slope
      ? `{ const slope = ${substitute(slope, names)}; if (slope !== 0) D[${operand}[i]] += weight * slope; }`
      : '';
  return (interpreter ??= compileSweep(
    `for (let i = start; i < end; i++) switch (codes[i]) { ${cases(compute)} }`,
    `for (let i = end - 1; i >= start; i--) {
      const weight = D[i];
      if (weight === 0) continue;
      D[i] = 0;
      switch (codes[i]) { ${cases((code) => pass('left', OPERATIONS[code].da) + pass('right', OPERATIONS[code].db))} }
    }`,
  ));
}
