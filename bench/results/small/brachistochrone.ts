import { list, sum } from './lists';

export const x0 = list(99, (i) => (i + 1) / 100),
  lower = 1e-9;
export function f(inner) {
  const y = [0, ...inner, 1];
  return sum(100, (i) => Math.hypot(0.02, y[i + 1] - y[i]) / (Math.sqrt(y[i]) + Math.sqrt(y[i + 1])));
}
