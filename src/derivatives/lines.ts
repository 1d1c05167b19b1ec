import type { Line } from './difference-table';

/** f at a point of our own choosing: NaN outside its domain. It neither keeps nor changes x. */
export type Probe = (x: Float64Array) => number;

/** The first step of a difference table, relative to the size of a variable. */
export const FIRST_STEP = 1e-3;

/** Features of f below this share of its value at the start are ripples: noise, to a minimiser. */
export const RIPPLE = 1e-5;

/** A relative move below this is lost in x's rounding; a value below the second is 0. */
const [LAST_DIGITS, ZERO] = [1e-14, 1e-100];

/** The size of a variable, as far as its value tells. A difference table corrects it where it is wrong. */
export function sizeOf(value: number): number {
  return Math.abs(value) < ZERO ? 1 : Math.abs(value);
}

/** The line through x along one axis. x is changed during a call and then put back. */
export function axisLine(probe: Probe, x: Float64Array, f: number, axis: number): Line {
  const origin = x[axis];
  return {
    centre: f,
    representable: (h) => Math.abs(origin) + h - Math.abs(origin),
    at(t) {
      x[axis] = origin + t;
      const value = probe(x);
      x[axis] = origin;
      return value;
    },
  };
}

/** The line through x along `direction`, which is at least as large as x in each variable that it moves. */
export function slantedLine(probe: Probe, x: Float64Array, f: number, direction: Float64Array): Line {
  const point = new Float64Array(x.length);
  return {
    centre: f,
    representable: (h) => (h > LAST_DIGITS ? h : 0),
    at: (t) => probe(moveAlong(point, x, t, direction)),
  };
}

function moveAlong(point: Float64Array, x: Float64Array, t: number, direction: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) point[i] = x[i] + t * direction[i];
  return point;
}
