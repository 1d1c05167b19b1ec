// Two minima, at (−1, 0) and (1, 0).
export const x0 = [0, 1];
export const f = ([x, y]: number[]) => (x * x - 1) ** 2 * (1 + (x - 0.1) ** 2) + y * y;
