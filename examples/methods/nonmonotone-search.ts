// The nonmonotone line search of Grippo, Lampariello and Lucidi.
// It takes the place of the line search in AggMBFGS, which keeps its memory and its aggregation.

/** A step must end below the highest of this many recent values of f. With 1 it is Armijo's search. */
const window = 10;
/** The share of the predicted decrease that a step must achieve. */
const decrease = 1e-4;

interface Line {
  /** f and its slope along the line, at step 0 and at any other. */
  f0: number;
  slope0: number;
  f: (step: number) => number;
  slope: (step: number) => number;
  x: Float64Array;
  direction: Float64Array;
  /** 0 at each start. */
  iteration: number;
}

let recent: number[] = [];

/** Returns the step, or 0 if there is none. */
export function lineSearch({ f0, slope0, f, iteration }: Line): number {
  recent = iteration === 0 ? [f0] : [...recent, f0].slice(-window);
  const highest = Math.max(...recent);
  for (let step = 1; step > 1e-20; step /= 2) {
    if (f(step) <= highest + decrease * step * slope0) return step;
  }
  return 0;
}
