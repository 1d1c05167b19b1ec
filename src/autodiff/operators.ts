// What the rewritten code calls in place of JavaScript's operators. On operands that are not handles, each
// does just what its operator does, whatever their types; `number` in the signatures is the case that matters.
import { CODE } from './operations';
import { createRecorder, type Recorder } from './recorder';
import { here, isHandle, type Tape } from './tape';

export type Operators = ReturnType<typeof createOperators>;

/** A typed array that stores doubles, so that it can hold handles, but rounds what is stored in it. */
export const ROUNDS_TO_SINGLE = Symbol('rounds to single precision');

/** The doubles of a buffer that are searched for handles. One that is made to read a number's bits is short. */
const MOST_INSPECTED = 64;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Operators is derived from it
export function createOperators(tape: Tape) {
  const recorders: (Recorder | undefined)[] = [];
  /** Made when first used, since most runs use few. */
  const recorder = (code: number): Recorder => (recorders[code] ??= createRecorder(tape, code));
  const [sum, difference, product, quotient, square, less, atMost] = [
    CODE.add,
    CODE.subtract,
    CODE.multiply,
    CODE.divide,
    CODE.square,
    CODE.less,
    CODE.atMost,
  ].map(recorder);

  function add(a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return a + b;
    return (typeof a === 'number' && typeof b === 'number') || (isNumeric(a) && isNumeric(b))
      ? sum(a, b)
      : text(a) + text(b);
  }

  function subtract(a: number, b: number): number {
    return isHandle(a) || isHandle(b) ? difference(a, b) : a - b;
  }

  function power(a: number, b: number): number {
    if (isHandle(b)) return binary(CODE.power, a, b);
    if (!isHandle(a)) return a ** b;
    return b === 2 ? square(a, a) : binary(CODE.fixedPower, a, b);
  }

  function unary(code: number, a: number): number {
    return recorder(code)(a, a);
  }

  function binary(code: number, a: number, b: number): number {
    return recorder(code)(a, b);
  }

  /** The test of a selection: 1 or 0, or a handle if both arms are to run. */
  function choice(isStrict: boolean, a: number, b: number): number {
    if (!isHandle(a) && !isHandle(b)) return +(isStrict ? a < b : a <= b);
    if (tape.selects) return binary(isStrict ? CODE.isLess : CODE.isAtMost, a, b);
    return isStrict ? less(a, b) : atMost(a, b);
  }

  function select(chosen: number, u: number, w: number): number {
    if (!isHandle(chosen)) return chosen ? u : w;
    // What does not depend on x otherwise, such as an index, must stay an ordinary value.
    if (typeof u !== 'number' || typeof w !== 'number' || !(isHandle(u) || isHandle(w)))
      return unary(CODE.truthy, chosen) ? u : w;
    return sum(binary(CODE.ifTrue, u, chosen), binary(CODE.ifFalse, w, chosen));
  }

  function identical(a: unknown, b: unknown): boolean {
    if (!isHandle(a) && !isHandle(b)) return a === b;
    return typeof a === 'number' && typeof b === 'number' && binary(CODE.equal, a, b) === 1;
  }

  function equal(a: number, b: number): boolean {
    // eslint-disable-next-line eqeqeq -- this is the == operator
    if (!isHandle(a) && !isHandle(b)) return a == b;
    return a !== null && b !== null && binary(CODE.equal, a, b) === 1;
  }

  /** A value as the bitwise operators and integer arrays see it. */
  function integer(a: number): number {
    return isHandle(a) ? unary(CODE.trunc, a) : a;
  }

  /** A value on its way into text. */
  function text(a: number): number {
    return isHandle(a) ? tape.escape(a, 'text') : a;
  }

  /** The same value, unless it is a handle that stands for 0 or NaN: handles themselves are all truthy. */
  function test(a: number): number {
    if (!isHandle(a) || unary(CODE.truthy, a)) return a;
    return tape.reveal(a);
  }

  function single(a: number): number {
    return isHandle(a) ? unary(CODE.fround, a) : Math.fround(a);
  }

  /** The buffers that are also seen as integers or bytes. */
  let reinterpreted: WeakSet<ArrayBufferLike> | undefined;

  /** The first argument of a constructor such as Uint32Array or DataView. */
  function bytes(source: unknown): unknown {
    if (!(source instanceof ArrayBuffer)) return source;
    (reinterpreted ??= new WeakSet()).add(source);
    const doubles = Math.min(source.byteLength >>> 3, MOST_INSPECTED);
    if (new Float64Array(source, 0, doubles).some(isHandle)) tape.exposeBits();
    return source;
  }

  /** What `target[key] = a` should store. */
  function fit(target: unknown, a: number): number {
    if (!ArrayBuffer.isView(target)) return a;
    if (isHandle(a) && reinterpreted?.has(target.buffer)) tape.exposeBits();
    if (ROUNDS_TO_SINGLE in target) return single(a);
    return target instanceof Float64Array ? a : integer(a);
  }

  return {
    add,
    subtract,
    multiply: (a: number, b: number) => (isHandle(a) || isHandle(b) ? product(a, b) : a * b),
    divide: (a: number, b: number) => (isHandle(a) || isHandle(b) ? quotient(a, b) : a / b),
    remainder: (a: number, b: number) => (isHandle(a) || isHandle(b) ? binary(CODE.remainder, a, b) : a % b),
    power,
    negate: (a: number) => (isHandle(a) ? unary(CODE.negate, a) : -a),
    increment: (a: number | bigint) => (typeof a === 'bigint' ? a + 1n : add(+a, 1)),
    decrement: (a: number | bigint) => (typeof a === 'bigint' ? a - 1n : subtract(a, 1)),
    less: (a: number, b: number) => (isHandle(a) || isHandle(b) ? less(a, b) === 1 : a < b),
    greater: (a: number, b: number) => (isHandle(a) || isHandle(b) ? less(b, a) === 1 : a > b),
    atMost: (a: number, b: number) => (isHandle(a) || isHandle(b) ? atMost(a, b) === 1 : a <= b),
    atLeast: (a: number, b: number) => (isHandle(a) || isHandle(b) ? atMost(b, a) === 1 : a >= b),
    choice,
    select,
    identical,
    equal,
    distinct: (a: unknown, b: unknown) => !identical(a, b),
    unequal: (a: number, b: number) => !equal(a, b),
    integer,
    xorOperand(a: number) {
      if (isHandle(a)) tape.seen.xor ??= here();
      return integer(a);
    },
    /** A value that `switch` compares, or that is used as an index. */
    exact: (a: number) => (isHandle(a) ? unary(CODE.same, a) : a),
    /** Groups an expression without a leading parenthesis, which could join it to the line before. */
    group: <T>(a: T) => a,
    text,
    test,
    fit,
    bytes,
    single,
    unary,
    binary,
  };
}

/** Whether `+` adds this operand, rather than joining it as text. */
function isNumeric(a: unknown): boolean {
  if (typeof a === 'object' && a !== null) return !(a instanceof Date) && typeof a.valueOf() === 'number';
  return typeof a !== 'string' && typeof a !== 'function';
}
