import type { Members } from '../types';

type Callable = (...parameters: never[]) => unknown;

/** A file's exports. Those of CommonJS, and of `export default { f, x0 }`, arrive inside `default`. */
export function flatten(namespace: Members): Members {
  const { default: inner, ...named } = namespace;
  if (typeof inner !== 'object' || inner === null) return { ...namespace };
  const bound = Object.entries(inner).map(([name, value]: [string, unknown]) => [
    name,
    typeof value === 'function' && !isClass(value) ? boundTo(inner, value as Callable) : value,
  ]);
  const differing = Object.entries(named).filter(([name, value]) => value !== (inner as Members)[name]);
  return { ...named, ...(Object.fromEntries([...bound, ...differing]) as Members) };
}

/** A method as a function of its own, which still shows its parameters. */
export function boundTo(receiver: object, method: Callable): Callable {
  return Object.assign(method.bind(receiver), { toString: () => String(method) });
}

export function isClass(value: unknown): boolean {
  return /^class\b/.test(Function.prototype.toString.call(value));
}
