// The npm package on whichever Node runs this. scripts/test-platforms.mjs runs it in a project that has the
// package installed, under a path with spaces and accents. It may use nothing but that Node.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import * as library from 'aggmbfgs';

const CLI = resolve('node_modules/aggmbfgs/dist/cli.js');

/** Text gets the line ends of Windows. */
function write(name, contents) {
  mkdirSync(dirname(name), { recursive: true });
  writeFileSync(name, typeof contents === 'string' ? contents.replaceAll('\n', '\r\n') : contents);
  return resolve(name);
}

function aggmbfgs(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], { encoding: 'utf8' });
  return { status, stdout, stderr };
}

function json(expectedStatus, ...words) {
  const { status, stdout, stderr } = aggmbfgs(...words, '--json');
  assert.equal(status, expectedStatus, stdout + stderr);
  return JSON.parse(stdout);
}

function assertNear(actual, expected, tolerance = 1e-5) {
  assert.equal(actual.length, expected.length);
  expected.forEach((value, i) =>
    assert.ok(Math.abs(actual[i] - value) <= tolerance, `${actual} is not ${expected}`),
  );
}

/** tridiag(−1, 2, −1), with `spike` added to its first entry. */
function chain(n, spike = 0) {
  const rows = Array.from({ length: n }, (_, i) =>
    i === 0 ? `1 1 ${2 + spike}\n` : `${i + 1} ${i + 1} 2\n${i + 1} ${i} -1\n`,
  );
  return `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${2 * n - 1}\n${rows.join('')}`;
}
const chainEigenvalue = (n, k) => 2 - 2 * Math.cos((k * Math.PI) / (n + 1));

const valley = write(
  'valley.ts',
  'export const x0 = [-1.2, 1];\nexport const f = ([a, b]: number[]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;\n',
);
const small = write('cadena pequeña.mtx', chain(40));

describe(`the package on ${process.platform}, Node ${process.version}, in ${process.cwd()}`, () => {
  it('has the notices of the code that it holds', () => {
    assert.match(readFileSync(resolve(CLI, '../THIRD-PARTY-NOTICES.txt'), 'utf8'), /^ml-matrix .*\(MIT\)/m);
  });

  it('minimises with automatic gradients', () => {
    const result = json(0, 'minimize', valley);
    assertNear(result.x, [1, 1]);
    assert.equal(result.gradientSource, 'automatic');
  });

  it('follows imports of every kind', () => {
    write('módulos/shift.ts', 'export enum Shift { By = 3 }\n');
    write('módulos/scale.cjs', 'module.exports = (v) => 2 * v;\n');
    write('módulos/target.json', '{ "a": 1 }');
    write('módulos/target.csv', '2\n');
    write('módulos/más.txt', '4');
    const file = write(
      'módulos/sub folder/imports.ts',
      `import { readFileSync } from 'node:fs';
      import { Matrix } from 'ml-matrix';
      import { Shift } from '../shift';
      import scale from '../scale.cjs';
      import target from '../target.json';
      import text from '../target.csv';
      const read = (file: string | URL) => Number(readFileSync(file, 'utf8'));
      const goal = [target.a, Number(text), Shift.By, read(new URL('../más.txt', import.meta.url)), read('../más.txt')];
      export const x0 = [0, 0, 0, 0, 0];
      export const f = (x: number[]) => scale(Matrix.rowVector(x).sub([goal]).norm() ** 2);`,
    );
    const result = json(0, 'minimize', file);
    assertNear(result.x, [1, 2, 3, 4, 4]);
    assert.equal(result.gradientSource, 'automatic');
  });

  it('places a fault in an import, a syntax error and a bad matrix line', () => {
    const placeOf = ({ location }) => [location.file, location.line];
    const thrower = write(
      'fallos/raíz.ts',
      'export function root(v: number) {\n  if (v < 2) throw new Error("low");\n  return v;\n}\n',
    );
    const caller = write(
      'fallos/caller.ts',
      "import { root } from './raíz';\nexport const x0 = [5];\nexport const f = (x: number[]) => root(x[0]);\n",
    );
    assert.deepEqual(placeOf(json(1, 'minimize', caller)), [thrower, 2]);
    const syntax = write('fallos/syntax.ts', 'export const x0 = [1];\n\nexport const f = (x) => x[0] * ;\n');
    assert.deepEqual(placeOf(json(2, 'minimize', syntax)), [syntax, 3]);
    const matrix = write('fallos/bad.mtx', chain(3).replace('2 2 2', '2 2 two'));
    assert.deepEqual(placeOf(json(2, 'eig', matrix)), [matrix, 4]);
  });

  it('ends an objective that never returns', () => {
    const file = write('endless.js', 'exports.x0 = [1];\nexports.f = () => { for (;;); };\n');
    assert.match(json(1, 'minimize', file, '--time-limit', '1').message, /limit of 1 s/);
  });

  it('fits a CSV file as a Spanish Excel saves it', () => {
    const rows = Array.from(
      { length: 20 },
      (_, t) => `${t};${5 * Math.exp(-0.3 * t) + 1e-6 * (-1) ** t}\r\n`,
    );
    write('ajuste/señal.csv', Buffer.from(`tiempo;señal\r\n${rows.join('').replaceAll('.', ',')}`, 'latin1'));
    const file = write(
      'ajuste/decay.ts',
      `export const data = { file: './señal.csv', x: 'tiempo', y: 'señal' };
      export const x0 = { a: 1, k: 1 };
      export const model = (t: number, { a, k }: typeof x0) => a * Math.exp(-k * t);`,
    );
    const { parameters, standardErrors, fit } = json(0, 'minimize', file);
    assertNear([parameters.a, parameters.k, fit.points], [5, 0.3, 20]);
    assert.ok(standardErrors.every((error) => error > 0 && error < 1e-5));
  });

  it('finds the largest eigenvalue and the lowest few', () => {
    assertNear([json(0, 'eig', small, '--check').eigenvalue], [chainEigenvalue(40, 40)], 1e-9);
    const { eigenvalues } = json(0, 'eig', small, '--which', 'smallest', '--count', '3');
    assertNear(
      eigenvalues,
      [1, 2, 3].map((k) => chainEigenvalue(40, k)),
      1e-9,
    );
  });

  it('gives the same bits on one thread and on three, from a gzipped file too', () => {
    // Large enough for threads to start. A spike s binds a state of eigenvalue 2 + s + 1/s.
    const text = chain(600_000, 10);
    const [plain, zipped] = [write('long.mtx', text), write('long.mtx.gz', gzipSync(text, { level: 1 }))];
    const [one, ...others] = [
      [plain, '1'],
      [plain, '3'],
      [zipped, '3'],
    ].map(([file, threads]) => {
      const { eigenvalue, residual, matvecs } = json(0, 'eig', file, '--threads', threads);
      return { eigenvalue, residual, matvecs };
    });
    assertNear([one.eigenvalue], [12.1], 1e-9);
    assert.deepEqual(others, [one, one]);
  });

  it('runs a suite side by side', () => {
    const rows = json(0, 'suite', valley, '--method', 'aggmbfgs mlbfgs', '--threads', '2');
    assert.deepEqual(
      rows.map(({ method }) => method),
      ['aggmbfgs', 'mlbfgs'],
    );
  });

  it('saves an experiment and a vector over older files, and reads them back', () => {
    const [saved, vector] = ['guardado/año.aggmbfgs.json', 'guardado/vector.mtx'].map((name) =>
      write(name, 'old'),
    );
    json(0, 'eig', small, '--output', saved, '--vector', vector);
    assert.match(aggmbfgs('show', saved).stdout, /3\.994/);
    assert.match(readFileSync(vector, 'utf8'), /^40 1$/m);
    assert.deepEqual(readdirSync('guardado').sort(), ['año.aggmbfgs.json', 'vector.mtx']);
  });

  it('says so when another program has the file open', { skip: process.platform !== 'win32' }, () => {
    const saved = write('abierto/held.aggmbfgs.json', 'old');
    const held = openSync(saved, 'r');
    const { stderr } = aggmbfgs('minimize', valley, '--output', saved);
    closeSync(held);
    assert.match(stderr, /another program has it open/);
    assert.deepEqual([readdirSync('abierto'), readFileSync(saved, 'utf8')], [['held.aggmbfgs.json'], 'old']);
  });

  it('is a library, to import or to require', async () => {
    assertNear(createRequire(import.meta.url)('aggmbfgs').minimize(([a]) => (a - 3) ** 2, [0]).x, [3]);
    const result = await library.minimizeFile(valley);
    assertNear(result.x, [1, 1]);
    assert.equal(result.gradientSource, 'automatic');
    const { eigenvalue } = library.largestEigenvalue(await library.readMatrixMarket(small));
    assertNear([eigenvalue], [chainEigenvalue(40, 40)], 1e-9);
  });
});
