// Many points, two predictors, and two parameters of which only the sum is determined.
const x = Array.from({ length: 30_000 }, (_, i) => [Math.sin(i), Math.cos(3 * i)]);
export const data = { x, y: x.map(([u, v], i) => 2 * u + v + 5 + 0.2 * Math.sin(i * i)) };
export const x0 = { a: 1, b: 1, c: 1, d: 1 };
export const options = { restarts: 0 };
export const model = ([u, v]: number[], { a, b, c, d }: typeof x0) => a * u + b * v + c + d;
