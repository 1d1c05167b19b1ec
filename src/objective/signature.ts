// How a function takes the variables: as one argument in the shape of x0, or as one argument each.
import { isList } from '../base/describe';
import type { Passing, UserFunction } from '../fit/user-code';
import { Shape } from './shape';

export type { Passing, UserFunction };

/** Calls the user's code on our own account. Undefined if it throws. */
export type Trial = (call: () => unknown) => unknown;

export interface Signature {
  passing: Passing;
  /** The arguments are x0 as a whole, its members, or its numbers one by one. */
  kind: 'whole' | 'members' | 'numbers';
}

/**
 * Decides by a call at x, since `f(x, k)` with an array x looks just like `f(a, b)`. A function that makes sense
 * of one array keeps getting one. `leading` are the arguments before the variables: a model's predictor.
 */
export function signatureOf(
  callee: UserFunction,
  shape: Shape,
  x: Float64Array,
  trial: Trial,
  leading: unknown[] = [],
): Signature {
  const { kind, members, size } = shape.whole;
  const count = callee.length - leading.length;
  const whole: Signature = { passing: (point) => [shape.arrange(point)], kind: 'whole' };
  if (members) {
    if (count !== members.size) return whole;
    const keys = inOrderOf(parameterNames(callee)?.slice(leading.length), [...members.keys()]);
    const byMember: Passing = (point) => {
      const held = shape.arrange(point) as Record<string | number, unknown>;
      return keys.map((key) => held[key]);
    };
    const works = (passing: Passing): boolean => isSensible(trial(() => callee(...leading, ...passing(x))));
    if (count === 1 && (works(whole.passing) || !works(byMember))) return whole;
    return works(byMember) || !works(whole.passing) ? { passing: byMember, kind: 'members' } : whole;
  }

  const spread: Signature = { passing: (point) => Array.from(point), kind: 'numbers' };
  const flat = Shape.flat(size);
  const array: Signature = { passing: (point) => [flat.arrange(point)], kind: 'whole' };
  const asWritten = kind === 'number' ? spread : array;
  if (count !== size && !(count === 0 && takesRest(callee))) return asWritten;
  const { watched, use } = watch(Array.from(x));
  const answer = trial(() => callee(...leading, watched));
  if (use.asNumber && !use.asArray) return spread;
  if (isSensible(answer)) return use.asArray ? array : asWritten;
  if (isSensible(trial(() => callee(...leading, ...x)))) return spread;
  return use.asArray ? array : asWritten;
}

/** Whether it declares more than one parameter. */
export function takesSeveral(callee: UserFunction): boolean {
  return callee.length > 1 || (callee.length === 1 && takesRest(callee));
}

/** Whether it makes a number of the array x alone, whatever other parameters it declares. */
export function takesOneArray(callee: UserFunction, x: Float64Array, trial: Trial): boolean {
  const { watched, use } = watch(Array.from(x));
  const answer = trial(() => callee(watched));
  return typeof answer === 'number' && isSensible(answer) && use.asArray && !use.asNumber;
}

function takesRest(callee: UserFunction): boolean {
  return /^[^()]*\([^()[{]*\.\.\./.test(String(callee));
}

/** The names in a function's head, if it has plain names alone. */
export function parameterNames(callee: UserFunction): string[] | undefined {
  const source = String(callee).replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const head = /^\s*([\p{L}\d_$]+)\s*=>/u.exec(source) ?? /^[^(]*\(([^()]*)\)/.exec(source);
  const names = head?.[1]
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
  return names?.length && names.every((name) => /^[\p{L}\d_$]+$/u.test(name)) ? names : undefined;
}

/** x0's keys in the order of the parameters that bear their names, or else as they are. */
function inOrderOf(parameters: string[] | undefined, keys: (string | number)[]): (string | number)[] {
  return parameters && keys.every((key) => parameters.includes(key as string)) ? parameters : keys;
}

/** A number, or numbers in any shape, with no NaN among them. */
function isSensible(answer: unknown): boolean {
  if (typeof answer === 'number') return !Number.isNaN(answer);
  if (answer instanceof Promise) answer.catch(() => undefined);
  if (typeof answer !== 'object' || answer === null) return false;
  const entries = isList(answer) ? Array.from(answer) : Object.values(answer);
  return entries.length > 0 && entries.every((entry) => typeof entry === 'number' && !Number.isNaN(entry));
}

function watch(array: number[]): { watched: number[]; use: { asNumber: boolean; asArray: boolean } } {
  const use = { asNumber: false, asArray: false };
  const watched = new Proxy(array, {
    get(target, key): unknown {
      if (key !== Symbol.toPrimitive) {
        use.asArray ||= key in target;
        return Reflect.get(target, key);
      }
      return (hint: string): string => {
        // `+` gives no hint. It may be joining text, which for one variable a number does just as well.
        use.asNumber ||= hint === 'number' || (hint === 'default' && target.length === 1);
        return target.join();
      };
    },
  });
  return { watched, use };
}
