// Several eigenvalues, in turns with SciPy.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { loadEngine } from './engine.mjs';
import { geometricMean, median, ratio, shown, table } from './figures.mjs';
import { gridLaplacian } from './matrices/generate.mjs';
import { findScipy, Peer } from './peers/peer.mjs';

const FOLDER = resolve('build/bench-modes');
const SHARED = '../shared';
const EXPECTED = `${SHARED}/spectra/expected.csv`;
const MODES = 6;
const ROUNDS = 3;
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

function expectedRows() {
  if (!existsSync(EXPECTED)) return [];
  const lines = readFileSync(EXPECTED, 'utf8').trim().split('\n').slice(1);
  return lines.map((line) => {
    const [matrix, mass, which, values, , , arpackProducts] = line.split(',');
    return { matrix, mass, which, values: values.split(' ').map(Number), arpackEnds: arpackProducts !== '' };
  });
}

async function lowestModes(engine, scipy) {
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
  const rows = [];
  for (const { name, files, values } of [grid(2, 320), grid(3, 25), ...pairs]) {
    const [ours, theirs] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      const run = JSON.parse(
        execFileSync(process.execPath, ['bench/modes/lowest.mjs', engine.path, MODES, ...files]),
      );
      if (run.status !== 'converged' || !agree(run.values, values))
        throw new Error(`${name}: ${run.status}, with ${run.values}.`);
      ours.push(run);
      const peer = scipy && startScipy();
      theirs.push(
        (await peer?.ask('lowest', files[0], files[1] ?? null, MODES).finally(() => peer.close())) ?? {},
      );
    }
    const [own, other] = [ours, theirs].map((runs) => median(runs.map((run) => run.seconds)));
    const right = scipy ? (agree(theirs[0].values, values) ? 'yes' : 'no') : '–';
    const proved = ours[0].countProved ? 'yes' : 'no';
    rows.push([
      name,
      ours[0].order,
      shown(own, 2),
      shown(other, 2),
      ratio(own / other),
      proved,
      right,
      shown(ours[0].bytes / 1e6, 0),
    ]);
  }
  return [
    `### File to the ${MODES} lowest modes`,
    `The peer is \`mmread\` and \`eigsh(k=${MODES}, sigma=0, tol=1e-8)\`. Medians of ${ROUNDS} fresh processes, start-up ` +
      'left out. Our time includes the second factor that proves the count. Memory is our peak above the idle process.',
    table(
      ['Matrices', 'Order', 'Ours (s)', 'SciPy (s)', 'Ratio', 'Count proved', 'SciPy right', 'Memory (MB)'],
      rows,
    ),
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
  for (const section of [lowestModes, tenLargest]) {
    parts.push((await section(engine, scipy)).join('\n\n'));
    console.log(`${parts.at(-1)}\n`);
  }
  return parts.join('\n\n');
}
