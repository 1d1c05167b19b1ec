// What the rewritten code calls in place of JavaScript's operators. On operands that are not handles, each
// does just what its operator does, whatever their types; `number` in the signatures is the case that matters.
import { CODE } from './operations';
import { isHandle, type Tape } from './tape';

export type Operators = ReturnType<typeof createOperators>;

/** A typed array that stores doubles, so that it can hold handles, but rounds what is stored in it. */
export const ROUNDS_TO_SINGLE = Symbol('rounds to single precision');

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Operators is derived from it
export function createOperators(tape: Tape) {
  // Each arithmetic operator is written out, because sharing one body makes recording several times slower.
  function add(a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return a + b;
    if (!isNumeric(a) || !isNumeric(b)) return text(a) + text(b);
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    return tape.push(CODE.add, i, j, tape.values[i] + tape.values[j]);
  }

  function subtract(a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return a - b;
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    return tape.push(CODE.subtract, i, j, tape.values[i] - tape.values[j]);
  }

  function multiply(a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return a * b;
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    return tape.push(CODE.multiply, i, j, tape.values[i] * tape.values[j]);
  }

  function divide(a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return a / b;
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    return tape.push(CODE.divide, i, j, tape.values[i] / tape.values[j]);
  }

  function remainder(a: number, b: number): number {
    return isHandle(a) || isHandle(b) ? binary(CODE.remainder, (u, v) => u % v, a, b) : a % b;
  }

  function power(a: number, b: number): number {
    if (isHandle(b)) return binary(CODE.power, Math.pow, a, b);
    if (!isHandle(a)) return a ** b;
    if (b !== 2) return binary(CODE.fixedPower, Math.pow, a, b);
    const i = tape.nodeOf(a);
    return tape.push(CODE.square, i, i, tape.values[i] * tape.values[i]);
  }

  function unary(code: number, compute: (a: number) => number, a: number): number {
    const i = tape.nodeOf(a);
    return tape.push(code, i, i, compute(tape.values[i]));
  }

  function binary(code: number, compute: (a: number, b: number) => number, a: number, b: number): number {
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    return tape.push(code, i, j, compute(tape.values[i], tape.values[j]));
  }

  /** Records a guard on one value, and returns its result as an ordinary number. */
  function guard(code: number, compute: (a: number) => number, a: number): number {
    return isHandle(a) ? tape.reveal(unary(code, compute, a)) : compute(a);
  }

  function compare(code: number, a: number, b: number): boolean {
    const i = tape.nodeOf(+a);
    const j = tape.nodeOf(+b);
    const [u, v] = [tape.values[i], tape.values[j]];

    const holds = code === CODE.less ? u < v : code === CODE.atMost ? u <= v : u === v;
    tape.push(code, i, j, holds ? 1 : 0);
    return holds;
  }

  function identical(a: unknown, b: unknown): boolean {
    if (!isHandle(a) && !isHandle(b)) return a === b;
    return typeof a === 'number' && typeof b === 'number' && compare(CODE.equal, a, b);
  }

  function equal(a: number, b: number): boolean {
    // eslint-disable-next-line eqeqeq -- this is the == operator
    if (!isHandle(a) && !isHandle(b)) return a == b;
    return a !== null && b !== null && compare(CODE.equal, a, b);
  }

  /** A value as the bitwise operators and integer arrays see it. */
  function integer(a: number): number {
    return isHandle(a) ? guard(CODE.trunc, Math.trunc, a) : a;
  }

  /** A value on its way into text. */
  function text(a: number): number {
    return isHandle(a) ? tape.escape(a, 'text') : a;
  }

  /** The same value, unless it is a handle that stands for 0 or NaN: handles themselves are all truthy. */
  function test(a: number): number {
    if (!isHandle(a) || guard(CODE.truthy, (value) => (value ? 1 : 0), a)) return a;

    return tape.reveal(a);
  }

  function single(a: number): number {
    return isHandle(a) ? unary(CODE.fround, Math.fround, a) : Math.fround(a);
  }

  /** What `target[key] = a` should store. */
  function fit(target: unknown, a: number): number {
    if (!ArrayBuffer.isView(target)) return a;
    if (ROUNDS_TO_SINGLE in target) return single(a);
    return target instanceof Float64Array ? a : integer(a);
  }

  return {
    add,
    subtract,
    multiply,
    divide,
    remainder,
    power,
    negate: (a: number) => (isHandle(a) ? unary(CODE.negate, (value) => -value, a) : -a),
    increment: (a: number | bigint) => (typeof a === 'bigint' ? a + 1n : add(+a, 1)),
    decrement: (a: number | bigint) => (typeof a === 'bigint' ? a - 1n : subtract(a, 1)),
    less: (a: number, b: number) => (isHandle(a) || isHandle(b) ? compare(CODE.less, a, b) : a < b),
    greater: (a: number, b: number) => (isHandle(a) || isHandle(b) ? compare(CODE.less, b, a) : a > b),
    atMost: (a: number, b: number) => (isHandle(a) || isHandle(b) ? compare(CODE.atMost, a, b) : a <= b),
    atLeast: (a: number, b: number) => (isHandle(a) || isHandle(b) ? compare(CODE.atMost, b, a) : a >= b),
    identical,
    equal,
    distinct: (a: unknown, b: unknown) => !identical(a, b),
    unequal: (a: number, b: number) => !equal(a, b),
    integer,
    xorOperand(a: number) {
      if (isHandle(a)) tape.seen.xor ??= { what: '^', error: new Error() };
      return integer(a);
    },
    /** A value that `switch` compares, or that is used as an index. */
    exact: (a: number) => (isHandle(a) ? guard(CODE.same, (value) => value, a) : a),
    /** Groups an expression without a leading parenthesis, which could join it to the line before. */
    group: <T>(a: T) => a,
    text,
    test,
    fit,
    single,
    unary,
    binary,
    guard,
  };
}

/** Whether `+` adds this operand, rather than joining it as text. */
function isNumeric(a: unknown): boolean {
  if (typeof a === 'object' && a !== null) return !(a instanceof Date) && typeof a.valueOf() === 'number';
  return typeof a !== 'string' && typeof a !== 'function';
}
