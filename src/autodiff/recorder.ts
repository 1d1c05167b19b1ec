import { CODE, isGuard, OPERATIONS } from './operations';
import { isHandle, PER_SPACING, SPACING, type Tape } from './tape';

/** Records an operation on two numbers, of which one at least is a handle. With one operand, pass it twice. */
export type Recorder = (a: number, b: number) => number;

/**
 * Returns the handle of the result, or for a guard the result itself. Each operation gets code of its own, with
 * Tape's `nodeOf` and `push` written out: a number that crosses a call is boxed, which costs more than the rest.
 */
export function createRecorder(tape: Tape, code: number): Recorder {
  const operand = (value: string, node: string): string => `
    let ${node} = (${value} - base) * ${PER_SPACING};
    if (${node} >= 0 && ${node} < node) ${value} = values[${node} |= 0];
    else {
      if (isHandle(${value})) { ${value} = NaN; tape.seen.stale = true; }
      codes[node] = ${CODE.given}; values[node] = ${value};
      ${node} = node++;
    }`;
  const source = `return function (first, second) {
    let a = +first, b = +second;
    if (tape.length + 3 > tape.codes.length) tape.grow();
    const { base, codes, left, right, values } = tape;
    let node = tape.length;
    ${operand('a', 'i')}
    ${operand('b', 'j')}
    const v = ${OPERATIONS[code].value};
    codes[node] = ${code}; left[node] = i; right[node] = j; values[node] = v;
    tape.length = node + 1;
    return ${isGuard(code) ? 'v' : `base + node * ${SPACING}`};
  };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text comes from operations.ts alone
  return (new Function('tape', 'isHandle', source) as (...variables: unknown[]) => Recorder)(tape, isHandle);
}
