import { list, sum } from './lists';

const loadings = list(12, () => list(3, () => Math.random() - 0.3)),
  returns = list(12, () => Math.random() / 10);
export const x0 = list(12, () => 1 / 12);
export const f = (w) =>
  sum(3, (k) => sum(12, (i) => loadings[i][k] * w[i]) ** 2) / 10 +
  sum(12, (i) => w[i] ** 2 / 100 - returns[i] * w[i]) +
  1e4 * ((sum(12, (i) => w[i]) - 1) ** 2 + sum(12, (i) => Math.min(0, w[i]) ** 2));
