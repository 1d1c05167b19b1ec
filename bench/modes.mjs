// Several eigenvalues, in turns with SciPy.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { loadEngine } from './engine.mjs';
import { geometricMean, median, ratio, shown, table } from './figures.mjs';
import { gridLaplacian, onGrid } from './matrices/generate.mjs';
import { findScipy, Peer } from './peers/peer.mjs';

const FOLDER = resolve('build/bench-modes');
const SHARED = '../shared';
const EXPECTED = `${SHARED}/spectra/expected.csv`;
const MODES = 6;
const ROUNDS = 3;
const SIDES = [100, 113];
const TARGET = 5000;
const PAIRS = [
  ['spectra/bcsstk11', 'spectra/bcsstm12'],
  ['spectra/bcsstk13', 'spectra/bcsstm13'],
  ['matrices/paper/bcsstk25', 'spectra/bcsstm25'],
];

const startScipy = () => new Peer('python3', ['bench/peers/modes.py']);
const nameOf = (path) => basename(path).split('.')[0];
const agree = (values, others) => values.every((value, k) => Math.abs(value / others[k] - 1) <= 1e-7);

/** The Laplacian of a cube with `side` points to an edge, and its lowest eigenvalues. */
function grid(dimensions, side) {
  const waves = Array.from(
    { length: MODES },
    (_, k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * side + 2)) ** 2,
  );
  const sums = Array(dimensions)
    .fill()
    .reduce((partial) => partial.flatMap((sum) => waves.map((wave) => sum + wave)), [0]);
  return {
    name: `${Array(dimensions).fill(side).join(' × ')} grid`,
    files: [gridLaplacian(FOLDER, side, dimensions)],
    values: sums.sort((a, b) => a - b),
  };
}

/** Each sum of one term for each axis, from the terms for the angles πk/(side + 1). */
function sumsOverAxes(term) {
  const [across, along] = SIDES.map((side, axis) =>
    Array.from({ length: side }, (_, k) => term(Math.cos((Math.PI * (k + 1)) / (side + 1)), axis)),
  );
  return across.flatMap((a) => along.map((b) => a + b)).sort((a, b) => a - b);
}

/** A unit square in bilinear elements, with a consistent mass. */
function membrane() {
  const [h, k] = SIDES.map((side) => 1 / (side + 1));
  const [stiff, heavy] = [
    (step, size) => (step ? -1 : 2) / size,
    (step, size) => ((step ? 1 : 4) * size) / 6,
  ];
  const files = [
    onGrid(
      `${FOLDER}/membrane-k.mtx`,
      SIDES,
      'symmetric',
      (x, y, right, up) => stiff(right, h) * heavy(up, k) + heavy(right, h) * stiff(up, k),
    ),
    onGrid(
      `${FOLDER}/membrane-m.mtx`,
      SIDES,
      'symmetric',
      (x, y, right, up) => heavy(right, h) * heavy(up, k),
    ),
  ];
  const values = sumsOverAxes((cosine, axis) => (6 * (1 - cosine)) / (2 + cosine) / [h, k][axis] ** 2);
  const nearest = values.toSorted((a, b) => Math.abs(a - TARGET) - Math.abs(b - TARGET)).slice(0, 20);
  return [
    ...[20, 200].map((count) => ({
      name: `Membrane, ${count} lowest`,
      files,
      options: { which: 'smallest', count },
      values,
    })),
    {
      name: `Membrane, 20 nearest ${TARGET}`,
      files,
      options: { near: TARGET, count: 20 },
      values: nearest.sort((a, b) => a - b),
    },
  ];
}

/** Convection and diffusion by central differences. A speed is half the cell's Péclet number. */
function flows() {
  const flow = (name, speeds) => ({
    name: `${name} flow, 10 rightmost`,
    options: { which: 'rightmost', count: 10 },
    files: [
      onGrid(`${FOLDER}/${name}-flow.mtx`, SIDES, 'general', (x, y, right, up) => {
        const [u, v] = speeds(...[x, y].map((place, axis) => (2 * place) / (SIDES[axis] - 1) - 1));
        return right && up ? 0 : right || up ? 1 - right * u - up * v : -4;
      }),
    ],
  });
  const steady = [0.05, 0.03];
  const values = sumsOverAxes((cosine, axis) => 2 * Math.sqrt(1 - steady[axis] ** 2) * cosine - 2).slice(-10);
  return [
    { ...flow('Uniform', () => steady), values },
    flow('Swirling', (x, y) => [0.1 * y * (1 - x * x), -0.1 * x * (1 - y * y)]),
  ];
}

function expectedRows() {
  if (!existsSync(EXPECTED)) return [];
  const lines = readFileSync(EXPECTED, 'utf8').trim().split('\n').slice(1);
  return lines.map((line) => {
    const [matrix, mass, which, values, , , arpackProducts] = line.split(',');
    return { matrix, mass, which, values: values.split(' ').map(Number), arpackEnds: arpackProducts !== '' };
  });
}

async function fromFiles(engine, scipy) {
  const pairs = expectedRows()
    .filter(
      ({ matrix, mass, which }) =>
        which === 'smallest' && PAIRS.some(([k, m]) => matrix.startsWith(k) && mass.startsWith(m)),
    )
    .map(({ matrix, mass, values }) => ({
      name: `${nameOf(matrix)}, ${nameOf(mass)}`,
      files: [matrix, mass].map((path) => `${SHARED}/${path}`),
      values,
    }));
  const lowest = [grid(2, 320), grid(3, 25), ...pairs].map((job) => ({
    ...job,
    name: `${job.name}, ${MODES} lowest`,
    options: { which: 'smallest', count: MODES },
  }));
  const rows = [];
  for (const { name, files, options, values } of [...membrane(), ...flows(), ...lowest]) {
    const [ours, theirs] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(
        JSON.parse(
          execFileSync(process.execPath, [
            'bench/modes/several.mjs',
            engine.path,
            JSON.stringify(options),
            ...files,
          ]),
        ),
      );
      const peer = scipy && startScipy();
      theirs.push(
        (await peer?.ask('several', files[0], files[1] ?? null, options).finally(() => peer.close())) ?? {},
      );
    }
    // With no formula for the values, the two check each other.
    const right = values ?? theirs[0].values ?? ours[0].values;
    const wrong = ours.find((run) => run.status !== 'converged' || !agree(run.values, right));
    if (wrong) throw new Error(`${name}: ${wrong.status}, with ${wrong.values}.`);
    const medians = (field) => [ours, theirs].map((runs) => median(runs.map((run) => run[field])));
    const [seconds, bytes] = [medians('seconds'), medians('bytes')];
    rows.push([
      name,
      seconds.map((each) => shown(each, 2)).join(' / '),
      ratio(seconds[0] / seconds[1]),
      bytes.map((each) => shown(each / 1e6, 0)).join(' / '),
      ours[0].matvecs,
      ours[0].countProved ? 'yes' : 'no',
      scipy ? (agree(theirs[0].values, right) ? 'yes' : 'no') : '–',
    ]);
  }
  return [
    '### From files to values',
    'Ours / SciPy\'s `mmread` with `eigsh(sigma=…, tol=1e-8)`, or with `eigs(which="LR", tol=1e-8)`. Medians of ' +
      `${ROUNDS} fresh processes in turns, start-up left out. Our time includes the factors that prove the count, and for ` +
      'the swirling flow the left vectors. Memory is the peak above the idle process. The membrane and the flows have ' +
      `${SIDES.join(' × ')} points.`,
    table(['Job', 'Time (s)', 'Ratio', 'Memory (MB)', 'Products', 'Count proved', 'SciPy right'], rows),
  ];
}

async function tenLargest({ readMatrix, solveEigenproblem }, scipy) {
  const cases = expectedRows().filter(
    ({ mass, which, arpackEnds }) => !mass && which === 'largest' && arpackEnds,
  );
  if (cases.length === 0 || !scipy)
    return ['### The ten largest', `Not run: it needs SciPy and ${EXPECTED}.`];
  const peer = startScipy();
  const results = [];
  try {
    for (const { matrix, values } of cases) {
      const path = `${SHARED}/${matrix}`;
      const ours = solveEigenproblem(await readMatrix(path), { count: values.length });
      if (ours.status !== 'converged' || !agree(ours.eigenvalues, values))
        throw new Error(`${matrix}: ${ours.message}`);
      const theirs = await peer.ask('largest', path, values.length);
      results.push({
        name: nameOf(matrix),
        ours,
        products: theirs.products,
        right: agree(theirs.values, values),
      });
    }
  } finally {
    peer.close();
  }
  const rows = results.map(({ name, ours, products, right }) => [
    name,
    ours.matvecs,
    products,
    ratio(ours.matvecs / products),
    ours.countProved ? 'yes' : 'no',
    right ? 'yes' : 'no',
  ]);
  const ratios = results.filter(({ right }) => right).map(({ ours, products }) => ours.matvecs / products);
  return [
    '### The ten largest',
    'Products against `eigsh(k=10, which="LA", tol=1e-8)`, from one start each. Ours include a fresh product for ' +
      'each residual, the search for missed copies, and any solves with a factor.',
    table(
      ['Matrix', 'Ours', 'ARPACK', 'Ratio', 'Count proved', 'ARPACK right'],
      [...rows, ['**Geometric mean, where ARPACK is right**', '', '', ratio(geometricMean(ratios)), '', '']],
    ),
  ];
}

export default async function benchmarkModes() {
  mkdirSync(FOLDER, { recursive: true });
  const engine = await loadEngine('modes', ['matrix/read', 'eigen/solve']);
  const scipy = await findScipy();
  const parts = [];
  for (const section of [fromFiles, tenLargest]) {
    parts.push((await section(engine, scipy)).join('\n\n'));
    console.log(`${parts.at(-1)}\n`);
  }
  return parts.join('\n\n');
}
