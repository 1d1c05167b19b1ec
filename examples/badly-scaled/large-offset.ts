// A shallow bowl on top of a large constant, which hides most of each decrease.
export const solution = [3, -200];
export const x0 = [0, 0];
export const f = ([a, b]: number[]): number => 1e9 + Math.cosh(a - 3) + ((b + 200) / 100) ** 2;
