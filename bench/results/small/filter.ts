import { list, sum } from './lists';

const band = [...list(60, (i) => [i / 60, 1]), ...list(120, (i) => [1.3 + i / 66, 0])];
export const x0 = list(31, () => 0);
export const f = (h) => sum(180, (j) => (sum(31, (k) => h[k] * Math.cos(k * band[j][0])) - band[j][1]) ** 2);
