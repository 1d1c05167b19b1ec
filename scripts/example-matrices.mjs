// Writes the matrices in examples/: node scripts/example-matrices.mjs
import { writeFileSync } from 'node:fs';

function write(name, symmetry, comment, order, entries) {
  const lines = [
    `%%MatrixMarket matrix coordinate real ${symmetry}`,
    ...comment.map((line) => `% ${line}`),
    `${order} ${order} ${entries.length}`,
    ...entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${Number(value.toPrecision(10))}`),
  ];
  writeFileSync(new URL(`../examples/${name}.mtx`, import.meta.url), `${lines.join('\n')}\n`);
}

/** A five-point stencil on a grid; `weights(x, y)` gives [centre, west, east, south, north]. */
function stencil(side, weights) {
  const entries = [];
  for (let i = 0; i < side * side; i++) {
    const [x, y] = [i % side, Math.floor(i / side)];
    const [centre, west, east, south, north] = weights(x, y);
    if (y > 0) entries.push([i, i - side, south]);
    if (x > 0) entries.push([i, i - 1, west]);
    entries.push([i, i, centre]);
    if (x < side - 1) entries.push([i, i + 1, east]);
    if (y < side - 1) entries.push([i, i + side, north]);
  }
  return entries;
}

/** The lower triangle for Euler–Bernoulli elements, with a deflection and a rotation at each free node. */
function cantilever(elements) {
  const h = 10 / elements;
  const element = [
    [12, 6 * h, -12, 6 * h],
    [6 * h, 4 * h * h, -6 * h, 2 * h * h],
    [-12, -6 * h, 12, -6 * h],
    [6 * h, 2 * h * h, -6 * h, 4 * h * h],
  ];
  const rows = Array.from({ length: 2 * elements }, () => new Map());
  for (let e = 0; e < elements; e++) {
    const rigidity = 2.1e7 * (1 - (0.6 * e) / elements) ** 3;
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b <= a; b++) {
        const [i, j] = [2 * e - 2 + a, 2 * e - 2 + b];
        if (j >= 0) rows[i].set(j, (rows[i].get(j) ?? 0) + (rigidity / h ** 3) * element[a][b]);
      }
    }
  }
  return rows.flatMap((row, i) => [...row].map(([j, value]) => [i, j, value]));
}

const SIDE = 30;
write(
  'laplacian',
  'symmetric',
  [
    `The five-point Laplacian on a ${SIDE} x ${SIDE} grid.`,
    `Its largest eigenvalue is 4 + 4 cos(pi/${SIDE + 1}) = ${4 + 4 * Math.cos(Math.PI / (SIDE + 1))}.`,
  ],
  SIDE * SIDE,
  stencil(SIDE, () => [4, -1, -1, -1, -1]).filter(([i, j]) => i >= j),
);

write(
  'stiffness',
  'symmetric',
  ['The stiffness of a tapered cantilever beam, in 100 elements.'],
  200,
  cantilever(100),
);

write(
  'flow',
  'general',
  ['Convection and diffusion in a vortex, by central differences on a 20 x 20 grid. Nonsymmetric.'],
  400,
  stencil(20, (x, y) => {
    const [u, v] = [(y - 9.5) / 4, (9.5 - x) / 4];
    return [4, -1 - u, -1 + u, -1 - v, -1 + v];
  }),
);
