export const x0 = [-1.2, 1];

export function f(x: number[]): number {
  return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
}
