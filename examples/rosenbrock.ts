// Rosenbrock's valley. The minimum is 0, at (1, 1).
// Export a start x0 and a function f; the gradient is worked out for you.

export const x0 = [-1.2, 1];

export function f(x: number[]): number {
  return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
}
