// A maximum-likelihood fit with standard errors: a decaying rate, from made-up counts of clicks in each second.

const counts = [52, 37, 35, 22, 24, 13, 15, 9, 10, 5, 7, 3, 5, 4, 2, 3];

export const x0 = { initial: 10, lifetime: 1, background: 1 };
export const lower = 1e-9;
export const options = { maximize: true, likelihood: true };

/** Poisson's log-likelihood, less the terms that have no parameter in them. */
export function f({ initial, lifetime, background }: typeof x0): number {
  let sum = 0;
  for (const [second, count] of counts.entries()) {
    const rate = initial * Math.exp(-second / lifetime) + background;
    sum += count * Math.log(rate) - rate;
  }
  return sum;
}
