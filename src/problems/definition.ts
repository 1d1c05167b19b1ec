import type { Problem } from '../solver/types';

/** Returns f(x) and adds its gradient to g, which arrives as zeros. */
export type Evaluate = (x: Float64Array, g: Float64Array) => number;

export interface Instance {
  x0: ArrayLike<number>;
  evaluate: Evaluate;
}

/** A test problem, for any size n that its formula allows. */
export type Definition = (n: number) => Instance;

/** A problem whose formula needs no set-up. `start` is every xᵢ, or gives it from i, counting from 0. */
export function define(start: number | ((i: number, n: number) => number), evaluate: Evaluate): Definition {
  return (n) => ({
    x0: Float64Array.from({ length: n }, (_, i) => (typeof start === 'number' ? start : start(i, n))),
    evaluate,
  });
}

export function asProblem({ x0, evaluate }: Instance): Problem {
  const gradient = new Float64Array(x0.length);
  return {
    value: (x) => evaluate(x, gradient.fill(0)),
    gradient: (_x, g) => g.set(gradient),
  };
}
