// The built-in objects that look at numbers, as the traced code sees them.
import { CODE, keysOf, ROUNDINGS, SLOPES, tabulate } from './operations';
import { ROUNDS_TO_SINGLE, type Operators } from './operators';
import { isHandle, type Tape } from './tape';

type Numeric = (...values: number[]) => number;

export function createGlobals(tape: Tape, operators: Operators): Record<string, unknown> {
  const { identical, integer, test, text, unary } = operators;
  const finite = (a: number): boolean => unary(CODE.finite, a) === 1;
  const whole = (a: number): boolean => finite(a) && identical(a, integer(a));
  const undefinedValue = (a: number): boolean => !identical(a, a);
  /** `native`, except on a handle. */
  const unless =
    <T>(native: (...values: never[]) => T, onHandle: (a: number) => T) =>
    (a: number, ...rest: unknown[]): T =>
      isHandle(a) ? onHandle(a) : native(a as never, ...(rest as never[]));
  const parseInteger = unless(parseInt, integer);

  const globals: Record<string, unknown> = {
    Math: overlay(Math, createMath(tape, operators)),
    isFinite: unless(isFinite, finite),
    isNaN: unless(isNaN, undefinedValue),
    parseInt: parseInteger,
    Number: disguise(Number, Number, {
      isFinite: unless(Number.isFinite, finite),
      isNaN: unless(Number.isNaN, undefinedValue),
      isInteger: unless(Number.isInteger, whole),
      isSafeInteger: unless(Number.isSafeInteger, whole),
      parseInt: parseInteger,
    }),
    Boolean: disguise(Boolean, (a) => Boolean(test(a))),
    String: disguise(String, (...values) => String(...(values.map(text) as [number]))),
    JSON: overlay(JSON, {
      stringify(value: unknown, replacer?: unknown, space?: number) {
        if (replacer) return JSON.stringify(value, replacer as string[], space);
        return JSON.stringify(value, (_key, a: number) => (isHandle(a) ? tape.escape(a, 'JSON') : a), space);
      },
    }),
    Float32Array: createSingleArray(operators),
  };
  // What the traced code puts on the global object stays its own.
  const scope = new Proxy(globalThis, {
    set: (_target, name, value) => Reflect.set(globals, name, value),
    get: (target, name): unknown =>
      Object.hasOwn(globals, name) ? globals[name as string] : Reflect.get(target, name),
  });
  return Object.assign(globals, { globalThis: scope, global: scope });
}

const NATIVE: Record<
  keyof typeof SLOPES | (typeof ROUNDINGS)[number] | 'atan2' | 'hypot' | 'max' | 'min',
  Numeric
> = Math;

function createMath(
  tape: Tape,
  operators: Operators,
): Record<string, Numeric | ((terms: number[]) => number)> {
  const { add, binary, integer, power, unary } = operators;
  const pairwise = (name: 'atan2' | 'hypot' | 'max' | 'min') => {
    const [code, native] = [CODE[name], NATIVE[name]];
    return (a: number, b: number): number => (isHandle(a) || isHandle(b) ? binary(code, a, b) : native(a, b));
  };
  const folded = (name: 'hypot' | 'max' | 'min'): Numeric => {
    const pair = pairwise(name);
    return (...values) => {
      let result = values.length < 2 ? Math[name]() : values[0];
      for (let i = values.length < 2 ? 0 : 1; i < values.length; i++) result = pair(result, values[i]);
      return result;
    };
  };
  const hypotByPairs = folded('hypot');
  /** Taken by pairs a function may round otherwise, and the traced f must equal the plain one. */
  const byPairs = (values: number[], native: (values: number[]) => number, pairs: () => number): number => {
    const exact = native(values.map((value) => tape.reveal(value)));
    if (!values.some(isHandle)) return exact;
    const result = pairs();
    const rounding = exact - tape.reveal(result);
    return values.length > 2 && Number.isFinite(rounding) ? add(result, rounding) : result;
  };
  const { sumPrecise } = Math as { sumPrecise?: (terms: number[]) => number };
  return {
    ...tabulate([...keysOf(SLOPES), ...ROUNDINGS], (name) => {
      const [code, native] = [CODE[name], NATIVE[name]];
      return (a: number) => (isHandle(a) ? unary(code, a) : native(a));
    }),
    atan2: pairwise('atan2'),
    max: folded('max'),
    min: folded('min'),
    hypot: (...values: number[]) =>
      byPairs(
        values,
        (all) => Math.hypot(...all),
        () => hypotByPairs(...values),
      ),
    ...(sumPrecise && {
      sumPrecise([...terms]: Iterable<number>) {
        return byPairs(terms, sumPrecise, () => terms.reduce((sum, term) => add(sum, term)));
      },
    }),
    pow: (a: number, b: number) => power(+a, +b),
    clz32: (a: number) => Math.clz32(integer(a)),
    imul: (a: number, b: number) => Math.imul(integer(a), integer(b)),
    // The host may replace Math.random at any time.
    random: () => Math.random(),
  };
}

/** A copy of a namespace object with some members replaced. */
function overlay(namespace: object, members: object): object {
  const names = Object.getOwnPropertyNames(namespace);
  return { ...tabulate(names, (name): unknown => Reflect.get(namespace, name)), ...members };
}

/** A constructor that acts otherwise when it is called without `new`, and has some members replaced. */
function disguise(native: object, call: (...values: number[]) => unknown, members: object = {}): object {
  return new Proxy(native, {
    apply: (_target, _receiver, values: number[]) => call(...values),
    get: (target, name): unknown => Reflect.get(Object.hasOwn(members, name) ? members : target, name),
  });
}

/** A Float32Array has too few digits for a handle, so doubles stand in. Stores by index round through `fit`. */
function createSingleArray({ single }: Operators): unknown {
  class SingleArray extends Float64Array {
    static override from(values: Iterable<number> | ArrayLike<number>, map?: Numeric): SingleArray {
      return new SingleArray(Array.from(values, map ?? ((value) => value)));
    }

    static override of(...values: number[]): SingleArray {
      return new SingleArray(values);
    }

    constructor(source?: unknown, offset?: number, length?: number) {
      const isBuffer = source instanceof ArrayBuffer || source instanceof SharedArrayBuffer;
      // Bytes from elsewhere are real single-precision numbers.
      if (isBuffer && !owned.has(source))
        return new Float32Array(source, offset, length) as unknown as SingleArray;
      super(source as ArrayBuffer, offset, length);
      owned.add(this.buffer);
      if (!isBuffer && typeof source === 'object') this.forEach((value, i) => (this[i] = single(value)));
    }

    get [ROUNDS_TO_SINGLE](): boolean {
      return true;
    }

    override set(values: ArrayLike<number>, offset?: number): void {
      super.set(Array.from(values, single), offset);
    }

    override fill(value: number, start?: number, end?: number): this {
      return super.fill(single(value), start, end);
    }

    override map(compute: (value: number, index: number, array: this) => number): Float64Array<ArrayBuffer> {
      return super.map((value, index) => single(compute(value, index, this)));
    }
  }
  const owned = new WeakSet<ArrayBufferLike>();
  return SingleArray;
}
