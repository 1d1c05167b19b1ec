// Reading and solving matrices, in turns with SciPy and Spectra.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadEngine } from './engine.mjs';
import { geometricMean, median, ratio, shown, table } from './figures.mjs';
import { gridLaplacian, gzipped, randomSymmetric, scatteredSymmetric } from './matrices/generate.mjs';
import { askScipy, startScipy, startSpectra } from './matrices/peers.mjs';
import { findScipy } from './peers/peer.mjs';

const FOLDER = resolve('build/bench-matrices');
const COLLECTIONS = ['../shared/matrices/paper', '../shared/matrices/real'];
const SEEDS = [1, 2, 3, 4, 5];
const ROUNDS = 5;
/** About 100 MB of text. */
const LARGE = 3_100_000;

const medianOf = (runs, field) => median(runs.map((run) => run[field]));

/** A time counts only for the same answer. */
function requireAgreement(name, ours, theirs) {
  if (ours.status !== 'converged') throw new Error(`${name} ended as ${ours.status}.`);
  if (theirs?.value === undefined || Math.abs(ours.value / theirs.value - 1) <= 1e-7) return;
  throw new Error(`${name}: we found ${ours.value}, and the peer ${theirs.value}.`);
}

function wholeRun(engine, file, ...threads) {
  return JSON.parse(
    execFileSync(process.execPath, ['bench/matrices/whole.mjs', engine.path, file, ...threads]),
  );
}

async function fileToEigenvalue(engine, scipy) {
  const banded = randomSymmetric(FOLDER, LARGE);
  const cases = [
    ['Random in a band', banded],
    ['The same, gzipped', gzipped(banded), banded],
    ['Random, scattered', scatteredSymmetric(FOLDER, LARGE)],
    ['250 × 250 grid Laplacian', gridLaplacian(FOLDER, 250)],
  ];
  const rows = [];
  for (const [name, file, text = file] of cases) {
    const [ours, alone, theirs] = [[], [], []];
    for (let round = 0; round < ROUNDS; round++) {
      ours.push(wholeRun(engine, file));
      alone.push(wholeRun(engine, file, '1'));
      theirs.push(scipy ? await askScipy('whole', file) : {});
      requireAgreement(name, ours[round], theirs[round]);
      if (alone[round].value !== ours[round].value)
        throw new Error(`${name}: the threads changed the result.`);
    }
    const both = (field, unit, digits) =>
      [ours, theirs].map((runs) => shown(medianOf(runs, field) / unit, digits)).join(' / ');
    const { size } = statSync(text);
    rows.push([
      `${name}, ${shown(statSync(file).size / 1e6, 0)} MB`,
      both('read', 1, 2),
      both('seconds', 1, 2),
      ...[ours, alone].map((runs) => ratio(medianOf(runs, 'seconds') / medianOf(theirs, 'seconds'))),
      both('bytes', 1e6, 0),
      size > 5e7 ? ratio(medianOf(ours, 'bytes') / size) : '–',
    ]);
  }
  return [
    '### File to eigenvalue',
    `Ours / SciPy's \`mmread\`, \`tocsr\` and \`eigsh(k=1, which="LA", tol=1e-8)\`. Medians of ${ROUNDS} fresh ` +
      'processes, start-up left out, but not that of our threads. SciPy may use every core throughout. Memory is ' +
      'the peak above the idle process. The random matrices are symmetric, with values of 16 digits.',
    table(
      [
        'File',
        'Read (s)',
        'In all (s)',
        'Time ratio',
        'With `threads: 1`',
        'Memory (MB)',
        'Our memory to text',
      ],
      rows,
    ),
  ];
}

function lowerTriangleFile(matrix) {
  const lines = [matrix.rows];
  matrix.forEach((i, j, value) => i >= j && lines.push(`${i} ${j} ${value}`));
  writeFileSync(`${FOLDER}/triangle.txt`, `${lines.join('\n')}\n`);
  return `${FOLDER}/triangle.txt`;
}

async function solveOne(name, matrix, solveEigenproblem, scipy, spectra) {
  const runs = [];
  // The first turn warms every side up, and is not counted.
  for (const seed of [0, ...SEEDS]) {
    const result = solveEigenproblem(matrix, { seed });
    const ours = { ...result, value: result.eigenvalue };
    const [eigsh, other] = [await scipy?.ask('solve', seed), await spectra?.ask('solve', seed)];
    for (const peer of [eigsh, other]) requireAgreement(name, ours, peer);
    if (seed === 0) continue;
    const arpack = (await scipy?.ask('count', seed))?.products;
    runs.push({
      ours: ours.seconds,
      eigsh: eigsh?.seconds,
      spectra: other?.seconds,
      products: ours.matvecs,
      arpack,
    });
  }
  return { name, ...Object.fromEntries(Object.keys(runs[0]).map((field) => [field, medianOf(runs, field)])) };
}

async function solveAlone(engine, scipyVersion) {
  if (!COLLECTIONS.every((folder) => existsSync(folder))) {
    return ['### Solve alone', `Not run: ${COLLECTIONS.join(' and ')} are missing.`];
  }
  const { readMatrix, solveEigenproblem } = engine;
  const scipy = scipyVersion && startScipy();
  const spectra = startSpectra(FOLDER);
  const results = [];
  try {
    for (const folder of COLLECTIONS) {
      for (const file of readdirSync(folder).sort()) {
        const matrix = await readMatrix(`${folder}/${file}`);
        if (matrix.structure !== 'symmetric') continue;
        await scipy?.ask('load', `${folder}/${file}`);
        await spectra?.ask('load', lowerTriangleFile(matrix));
        results.push(await solveOne(file.split('.')[0], matrix, solveEigenproblem, scipy, spectra));
      }
    }
  } finally {
    scipy?.close();
    spectra?.close();
  }

  const ratios = (r) => [r.ours / r.eigsh, r.ours / r.spectra, r.products / r.arpack];
  const rows = results.map((r) => [
    r.name,
    ...[r.ours, r.eigsh, r.spectra].map((seconds) => shown(1000 * seconds, 2)),
    `${r.products} / ${r.arpack ?? '–'}`,
    ...ratios(r).map(ratio),
  ]);
  const overall = (label, reduce, among = results) => [
    `**${label}**`,
    ...['', '', '', ''],
    ...[0, 1, 2].map((k) => ratio(reduce(among.map((r) => ratios(r)[k])))),
  ];
  return [
    '### Solve alone',
    `The real symmetric matrices of the collection; medians over ${SEEDS.length} random starts, after one to warm ` +
      'up. The peers stop at a relative residual of 1e-8; ours goes on to 1e-10, and its products include the ' +
      'last, fresh one. Our reader has already summed the rows for a norm. Runs of ours that pass 500 iterations ' +
      'may take fewer products by making a Cholesky factor.' +
      (spectra ? '' : ' Spectra was not run: it needs g++, libspectra-dev and libeigen3-dev.'),
    table(
      ['Matrix', 'Ours (ms)', 'eigsh', 'Spectra', 'Products / ARPACK', 'To eigsh', 'To Spectra', 'To ARPACK'],
      [
        ...rows,
        overall('Geometric mean', geometricMean),
        overall(
          'The same, where Spectra takes over 5 ms',
          geometricMean,
          results.filter((r) => r.spectra > 0.005),
        ),
        overall('Worst', (values) => Math.max(...values)),
      ],
    ),
  ];
}

function growth(engine) {
  const rows = [1e6, LARGE, 1e7].map((entries) => {
    const file = randomSymmetric(FOLDER, entries);
    const runs = [1, 2, 3].map(() => wholeRun(engine, file));
    requireAgreement(file, runs[0]);
    const [read, seconds, bytes, products] = ['read', 'seconds', 'bytes', 'matvecs'].map((f) =>
      medianOf(runs, f),
    );
    return [
      `${entries / 1e6} million`,
      shown(seconds, 2),
      shown((1e9 * read) / entries, 0),
      products,
      shown((1e9 * (seconds - read)) / products / entries, 1),
      shown(bytes / 1e6, 0),
      shown(bytes / entries, 1),
    ];
  });
  const heads = ['Entries', 'In all (s)', 'Read (ns an entry)', 'Products', 'Iteration (ns an entry)'];
  return [
    '### Growth with the number of entries',
    'Random symmetric matrices with ten entries to a column; medians of 3 fresh processes.',
    table([...heads, 'Memory (MB)', 'Bytes an entry'], rows),
  ];
}

export default async function benchmarkMatrices() {
  mkdirSync(FOLDER, { recursive: true });
  const engine = await loadEngine('matrices', ['matrix/read', 'eigen/solve']);
  const scipy = await findScipy();
  const parts = [];
  const sections = [
    () => [scipy ? `The peer is SciPy ${scipy}.` : 'SciPy was not run: python3 needs version 1.12 or later.'],
    () => fileToEigenvalue(engine, scipy),
    () => solveAlone(engine, scipy),
    () => growth(engine),
  ];
  for (const section of sections) {
    parts.push((await section()).join('\n\n'));
    console.log(`${parts.at(-1)}\n`);
  }
  return parts.join('\n\n');
}
