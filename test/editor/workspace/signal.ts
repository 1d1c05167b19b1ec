const x = Array.from({ length: 40 }, (_, i) => (i + 1) / 4);
const y = x.map((t, i) => 5 * Math.exp(-0.6 * t) + 1 + 0.15 * Math.sin(i * i));
export const data = { x, y, sigma: 0.1 };
export const x0 = { a: 1, k: 1, c: 0 };
export const model = (t: number, { a, k, c }: typeof x0) => a * Math.exp(-k * t) + c;
