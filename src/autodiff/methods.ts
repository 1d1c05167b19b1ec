// The built-in methods that look at numbers, rather than only moving them. The rewritten code gets them here.
import type { Operators } from './operators';
import { isHandle, type Tape } from './tape';

type Method = (...parameters: unknown[]) => unknown;
type Comparator = (a: number, b: number) => number;

const FORMATTING = ['toFixed', 'toPrecision', 'toExponential', 'toString', 'toLocaleString'];
const TESTING = ['filter', 'some', 'every', 'find', 'findIndex', 'findLast', 'findLastIndex'];
const SEARCHING = ['indexOf', 'lastIndexOf', 'includes'];
const SORTING = ['sort', 'toSorted'];
/** Of DataView and Buffer. */
const ENCODING = [
  'setFloat64',
  'setFloat32',
  'writeDoubleLE',
  'writeDoubleBE',
  'writeFloatLE',
  'writeFloatBE',
];

export const WATCHED_METHODS = new Set([
  ...ENCODING,
  ...FORMATTING,
  ...TESTING,
  ...SEARCHING,
  ...SORTING,
  'join',
]);

const TYPED_PROTOTYPE = Object.getPrototypeOf(Float64Array.prototype) as object;

/** `method(receiver, name)` is `receiver[name]`, ready to call. */
export function createMethod(tape: Tape, operators: Operators): (receiver: unknown, name: string) => Method {
  const { greater, identical, less, test, text } = operators;
  const order: Comparator = (a, b) => (less(a, b) ? -1 : greater(a, b) ? 1 : 0);

  function onList(list: number[], name: string, native: Method, [first, ...rest]: unknown[]): unknown {
    if (TESTING.includes(name)) {
      return native.call(list, (...values: unknown[]) =>
        test((first as Method).apply(rest[0], values) as number),
      );
    }
    if (SORTING.includes(name)) {
      if (first) return native.call(list, (a: number, b: number) => order((first as Comparator)(a, b), 0));
      if (!list.some(isHandle)) return native.call(list);
      // Without a comparator, a typed array sorts by value and a plain one by text.
      const byText: Comparator = (a, b) => order(String(text(a)) as never, String(text(b)) as never);
      return native.call(list, Array.isArray(list) ? byText : order);
    }
    if (!isHandle(first) && !list.some(isHandle)) return native.call(list, first, ...rest);
    const method = Reflect.get(Array.prototype, name) as Method;
    if (!SEARCHING.includes(name)) return method.call(Array.from(list, text), first, ...rest);
    const matches = Array.from(list, (value) => identical(value, first));
    return method.call(matches, true, ...rest);
  }

  return (receiver, name) => {
    const target = FORMATTING.includes(name) ? text(receiver as number) : receiver;
    const member = (target as Record<string, Method>)[name];
    const isNative =
      member === Reflect.get(Array.prototype, name) || member === Reflect.get(TYPED_PROTOTYPE, name);
    if (isNative && (Array.isArray(target) || ArrayBuffer.isView(target))) {
      return (...parameters) => onList(target as number[], name, member, parameters);
    }
    return (...parameters) => {
      if (ENCODING.includes(name) && parameters.some(isHandle)) tape.exposeBits();
      return member.apply(target, parameters);
    };
  };
}
