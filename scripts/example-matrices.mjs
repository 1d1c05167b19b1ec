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

/** The stiffness and the consistent mass of a steel beam in a plane: stretch, deflection and turn at each end. */
function beamElement(length, { area, inertia }) {
  const [stretch, bend, mass] = [
    (2.1e11 * area) / length,
    (2.1e11 * inertia) / length ** 3,
    7850 * area * length,
  ];
  const [ALONG, ACROSS] = [
    [0, 3],
    [1, 2, 4, 5],
  ];
  const build = (along, across) => {
    const matrix = Array.from({ length: 6 }, () => Array(6).fill(0));
    ALONG.forEach((i, a) => ALONG.forEach((j, b) => (matrix[i][j] = along[Number(a !== b)])));
    // Every second one is a turn, which brings a length with it.
    ACROSS.forEach((i, a) =>
      ACROSS.forEach((j, b) => (matrix[i][j] = across(4 * a + b) * length ** ((a % 2) + (b % 2)))),
    );
    return matrix;
  };
  return [
    build([stretch, -stretch], (k) => bend * [12, 6, -12, 6, 6, 4, -6, 2, -12, -6, 12, -6, 6, 2, -6, 4][k]),
    build(
      [mass / 3, mass / 6],
      (k) => (mass / 420) * [156, 22, 54, -13, 22, 4, 13, -3, 54, 13, 156, -22, -13, -3, -22, 4][k],
    ),
  ];
}

/** The lower triangles of both matrices for a frame that is fixed at the ground, with two elements to each member. */
function frame(storeys, bays) {
  const nodes = new Map();
  const triangles = [new Map(), new Map()];
  // Points are counted in half members. A column's own axes are the frame's, turned by a right angle.
  const freedoms = ([x, y], upright) => {
    if (y === 0) return [[-1], [-1], [-1]];
    if (!nodes.has(`${x} ${y}`)) nodes.set(`${x} ${y}`, 3 * nodes.size);
    const first = nodes.get(`${x} ${y}`);
    return [upright ? [first + 1, 1] : [first, 1], upright ? [first, -1] : [first + 1, 1], [first + 2, 1]];
  };
  const add = (from, to, upright) => {
    const element = upright
      ? beamElement(1.75, { area: 0.012, inertia: 1.9e-4 })
      : beamElement(3, { area: 0.0085, inertia: 2.3e-4 });
    const own = [...freedoms(from, upright), ...freedoms(to, upright)];
    element.forEach((matrix, k) =>
      own.forEach(([i, p], a) =>
        own.forEach(([j, q], b) => {
          if (j >= 0 && i >= j)
            triangles[k].set(`${i} ${j}`, (triangles[k].get(`${i} ${j}`) ?? 0) + p * q * matrix[a][b]);
        }),
      ),
    );
  };
  for (let y = 1; y <= 2 * storeys; y++) {
    for (let x = 0; x <= 2 * bays; x += 2) add([x, y - 1], [x, y], true);
    for (let x = 0; x < 2 * bays && y % 2 === 0; x++) add([x, y], [x + 1, y], false);
  }
  const entries = (triangle) =>
    [...triangle]
      .filter(([, value]) => value !== 0)
      .map(([key, value]) => [...key.split(' ').map(Number), value]);
  return { order: 3 * nodes.size, stiffness: entries(triangles[0]), mass: entries(triangles[1]) };
}

const FRAME = frame(5, 2);
for (const [name, units] of Object.entries({
  stiffness: 'newtons and metres',
  mass: 'kilograms and metres',
})) {
  const comment = [`The ${name} of a plane steel frame of five storeys and two bays, in ${units}.`];
  write(`frame-${name}`, 'symmetric', comment, FRAME.order, FRAME[name]);
}
