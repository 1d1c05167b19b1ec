// Rosenbrock's valley with one variable in millions and the other in millionths.
export const solution = [1e6, 1e-6];
export const x0 = [-1.2e6, 1e-6];
export const f = ([u, v]: number[]): number => 100 * (v * 1e6 - (u / 1e6) ** 2) ** 2 + (1 - u / 1e6) ** 2;
