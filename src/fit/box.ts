import { clamp } from '../solver/bounded-walk';
import type { Bounds, Problem } from '../solver/types';

/** A copy of x, moved into the box. */
export function inBox(x: ArrayLike<number>, bounds: Bounds | undefined): Float64Array {
  return bounds ? clamp(Float64Array.from(x), bounds) : Float64Array.from(x);
}

/** The variables that are neither fixed nor on a bound. */
export function freeVariables(x: ArrayLike<number>, bounds: Bounds | undefined): number[] {
  const indices = Array.from(x, (_, j) => j);
  return bounds ? indices.filter((j) => x[j] > bounds.lower[j] && x[j] < bounds.upper[j]) : indices;
}

/** A length for each variable, from which to size a step. One that has come to 0 keeps that of its start. */
export function variableSizes(x: Float64Array, x0: Float64Array): Float64Array {
  return x.map((value, j) => Math.max(Math.abs(value), Math.abs(x0[j]) || 1));
}

/** The box in which the variables `held` are fixed at their values in x. */
export function holding(held: number[], x: ArrayLike<number>, bounds: Bounds | undefined): Bounds {
  const lower = bounds?.lower.slice() ?? new Float64Array(x.length).fill(-Infinity);
  const upper = bounds?.upper.slice() ?? new Float64Array(x.length).fill(Infinity);
  for (const j of held) lower[j] = upper[j] = x[j];
  return { lower, upper };
}

export function isFixed(j: number, bounds: Bounds | undefined): boolean {
  return bounds !== undefined && bounds.lower[j] === bounds.upper[j];
}

/** The problem in a smaller box. */
export function withBounds(problem: Problem, bounds: Bounds | undefined): Problem {
  if (bounds === problem.bounds) return problem;
  return new Proxy(problem, {
    get(target, key): unknown {
      const member: unknown = key === 'bounds' ? bounds : Reflect.get(target, key);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}
