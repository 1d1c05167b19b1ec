// Shared by the curve fits in this folder.

/**
 * The sum of squared residuals of `model` on made-up data. Each time is measured twice, as far above the true
 * curve as below it, so the residuals are not zero and yet the best fit is exactly `truth`.
 */
export function leastSquares(
  model: (p: number[], t: number) => number,
  truth: number[],
  [from, to]: [number, number],
): (p: number[]) => number {
  const times = Array.from({ length: 25 }, (_, i) => from + ((to - from) * i) / 24);
  const data = times.flatMap((t) => [0.99, 1.01].map((error) => ({ t, y: error * model(truth, t) })));
  return (p) => data.reduce((sum, { t, y }) => sum + (model(p, t) - y) ** 2, 0);
}
