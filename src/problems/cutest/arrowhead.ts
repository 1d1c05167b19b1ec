// Problems in which a few variables meet all the others.
import { define } from '../definition';

export const ARWHEAD = define(1, (x, g) => {
  const last = x.length - 1;
  let f = 0;
  for (let i = 0; i < last; i++) {
    const q = x[i] ** 2 + x[last] ** 2;
    f += q * q - 4 * x[i] + 3;
    g[i] = 4 * q * x[i] - 4;
    g[last] += 4 * q * x[last];
  }
  return f;
});

export const BDQRTIC = define(1, (x, g) => {
  const last = x.length - 1;
  let f = 0;
  for (let i = 0; i < x.length - 4; i++) {
    let q = 5 * x[last] ** 2;
    for (let k = 0; k < 4; k++) q += (k + 1) * x[i + k] ** 2;
    f += (3 - 4 * x[i]) ** 2 + q * q;
    g[i] -= 8 * (3 - 4 * x[i]);
    for (let k = 0; k < 4; k++) g[i + k] += 4 * (k + 1) * q * x[i + k];
    g[last] += 20 * q * x[last];
  }
  return f;
});

export const BOX = define(0, (x, g) => {
  const hubs = [0, x.length - 1, Math.floor(x.length / 2) - 1];
  let f = 0;
  for (let i = 0; i < x.length; i++) {
    for (const hub of hubs) {
      const r = x[i] + x[hub];
      f += r * r;
      g[i] += 2 * r;
      g[hub] += 2 * r;
    }
    const cube = x[i] * x[i] * x[i];
    f += cube * x[i] - x[i] / 2;
    g[i] += 4 * cube - 0.5;
  }
  return f;
});

export const BOXPOWER = define(0.99, (x, g) => {
  const last = x.length - 1;
  let f = x[0] ** 2 + x[last] ** 20;
  let shared = 0;
  for (let i = 1; i < last; i++) {
    const r = x[0] + x[i] + x[last];
    f += r * r;
    g[i] = 2 * r;
    shared += 2 * r;
  }
  g[0] = 2 * x[0] + shared;
  g[last] = 20 * x[last] ** 19 + shared;
  return f;
});

export const NONDQUAR = define(
  (i) => (i % 2 === 0 ? 1 : -1),
  (x, g) => {
    const last = x.length - 1;
    let f = 0;
    for (let i = 0; i < last - 1; i++) {
      const r = x[i] + x[i + 1] + x[last];
      const cube = r * r * r;
      f += cube * r;
      g[i] += 4 * cube;
      g[i + 1] += 4 * cube;
      g[last] += 4 * cube;
    }
    for (const i of [0, last - 1]) {
      const r = x[i] - x[i + 1];
      f += r * r;
      g[i] += 2 * r;
      g[i + 1] -= 2 * r;
    }
    return f;
  },
);

export const TQUARTIC = define(0.1, (x, g) => {
  let f = (x[0] - 1) ** 2;
  g[0] = 2 * (x[0] - 1);
  for (let i = 1; i < x.length; i++) {
    const r = x[0] ** 2 - x[i] ** 2;
    f += r * r;
    g[0] += 4 * r * x[0];
    g[i] = -4 * r * x[i];
  }
  return f;
});
