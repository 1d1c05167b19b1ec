export const x0 = [3, 2];
export function f(x: number[]) {
  while (x[0] < 0.5) {
    // Never ends.
  }
  return x[0] ** 4 + x[1] ** 4;
}
