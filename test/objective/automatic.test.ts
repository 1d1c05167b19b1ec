import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { loadObjective } from '../../src/objective/load';
import { compiler, distance, evaluate, load, solve, solveProblem, write } from './workbench';

/** Its minimum is at (1, 2). */
const BOWL = 'const bowl = ([a, b]) => (a - 1) ** 2 + 3 * (b - 2) ** 2 + (a - 1) * (b - 2);';
const file = (code: string, start = '[4, -3]'): string => `export const x0 = ${start}; ${BOWL}\n${code}`;

/** A WebAssembly module that exports mul(a, b) on doubles. */
const WASM = `const { mul } = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0,
  1, 7, 1, 96, 2, 124, 124, 1, 124, 3, 2, 1, 0, 7, 7, 1, 3, 109, 117, 108, 0, 0, 10, 9, 1, 7, 0, 32, 0, 32, 1, 162, 11))).exports;`;

describe('the automatic gradient', () => {
  it.each([
    [
      'keeps and changes x',
      'const all = []; export function f(x) { all.push(x); const v = bowl(x); x.fill(NaN); x.length = 0; return v; }',
    ],
    [
      'counts calls and tracks its best',
      'let n = 0, best = Infinity; export function f(x) { const v = bowl(x); n++; if (v < best) best = v; return v; }',
    ],
    [
      'shares scratch space',
      'const t = new Float64Array(2); export function f(x) { t.set(x); return bowl(t); }',
    ],
    ['remembers by text', 'const memo = {}; export const f = (x) => (memo[x.join()] ??= bowl(x));'],
    [
      'remembers its last point',
      'let at = [], v; export function f(x) { if (x.some((u, i) => u !== at[i])) { at = x; v = bowl(x); } return v; }',
    ],
    ['makes random data once', 'const r = Math.random(); export const f = (x) => bowl(x) * (1 + r);'],
    [
      'makes data from crypto once',
      'import { randomInt } from "node:crypto"; const r = randomInt(1e9); export const f = (x) => bowl(x) * (1 + r / 1e9);',
    ],
    [
      'makes data from the clock once',
      'const r = Math.sin(Date.now()) / 2; export const f = (x) => bowl(x) * (1 + r);',
    ],
    ['draws a random factor at each call', 'export const f = (x) => bowl(x) * (1 + 1e-9 * Math.random());'],
    [
      'changes branch on the way',
      'export function f(x) { const v = bowl(x); return v > 1 ? 2 * Math.sqrt(v) - 1 : v; }',
    ],
    [
      'formats a value for a log',
      'export function f(x) { const v = bowl(x); const line = `f = ${v}`; return line ? v : 0; }',
    ],
  ])('serves an f that %s', async (_name, code) => {
    const result = await solve(file(code));
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic', warnings: [] });
    expect(distance(result.x, [1, 2])).toBeLessThan(1e-7);
  });

  it('is not misled by a short cut for zeros at a start of zeros', async () => {
    const code =
      'export function f(x) { const y = [0, 0]; x.forEach((v, i) => { if (v !== 0) y[i] = v; }); return bowl(y); }';
    const result = await solve(file(code, '[0, 0]'));
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic' });
    expect(distance(result.x, [1, 2])).toBeLessThan(1e-7);
  });

  it('is not misled by a special case for small values', async () => {
    const code = `export function f(x) {
      const size = Math.hypot(...x);
      return bowl((size < 1e-8 ? [1, 0] : x.map((v) => v / size)).map((v) => v * size));
    }`;
    const result = await solve(file(code, '[0, 0]'));
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic' });
    expect(distance(result.x, [1, 2])).toBeLessThan(1e-7);
  });

  it.each([
    ['products', 'A.mmul(A.transpose()).mmul(Matrix.columnVector(x)).sub(1).abs().pow(1.5).sum()'],
    ['solve', 'solve(A, Matrix.columnVector(x)).norm()'],
    ['inverse and determinant', 'inverse(A).trace() + determinant(A)'],
    [
      'Cholesky',
      'Math.log(new CholeskyDecomposition(A.transpose().mmul(A).add(Matrix.eye(3))).lowerTriangularMatrix.get(2, 2))',
    ],
    ['QR', 'new QrDecomposition(A).solve(Matrix.columnVector([1, 2, 3])).get(1, 0)'],
    ['singular values', 'new SingularValueDecomposition(A).diagonal[1]'],
    ['eigenvalues', 'Math.max(...new EigenvalueDecomposition(Matrix.add(A, A.transpose())).realEigenvalues)'],
    [
      'statistics',
      'A.variance() + A.mean("column")[1] * A.max() + Matrix.exp(A).standardDeviation("row")[0]',
    ],
  ])('follows ml-matrix: %s', async (_name, formula) => {
    const loaded =
      await load(`import { Matrix, solve, inverse, determinant, CholeskyDecomposition, QrDecomposition,
        SingularValueDecomposition, EigenvalueDecomposition } from "ml-matrix";
      export const x0 = [0.7, -1.3, 2.4];
      export function f(x) {
        const A = new Matrix([[x[0], 1, 0.5], [x[1], 3, x[0] * x[2]], [-1, x[2], 2]]);
        return ${formula};
      }`);
    const [automatic, differences] = [loaded.problem({}), loaded.problem({ gradient: 'differences' })];
    expect(distance(evaluate(automatic, loaded.x0).g, evaluate(differences, loaded.x0).g)).toBeLessThan(1e-5);
    expect(automatic.gradientSource).toBe('automatic');
  });

  it('says so when f is too long for a tape and has too many variables for differences', async () => {
    const code =
      'export function f(x) { let s = 0; for (let k = 0; k < 9e6; k++) s += x[k % 1000] ** 2; return s; }';
    const result = await solve(file(code, 'new Array(1000).fill(1)'));
    expect(result.status).toBe('failed');
    expect(result.message).toMatch(/more than the 16,000,000 operations.*Export a gradient/);
  });

  it('warns of ^ on a variable', async () => {
    const { warnings } = await solve(file('export const f = (x) => bowl(x) + (x[0] ^ 2);'));
    expect(warnings.join()).toMatch(/\^ to a variable at line 2 of objective\.ts.*a power is written \*\*/);
  });
});

describe('differences take over, with the reason', () => {
  it.each<[string, string, RegExp, number]>([
    [
      'JSON',
      'export const f = (x) => bowl(JSON.parse(JSON.stringify(x)));',
      /through JSON at line 2 of objective\.ts/,
      1e-6,
    ],
    ['text', 'export const f = (x) => bowl([x[0], parseFloat(`${x[1]}`)]);', /through text at line 2/, 1e-6],
    ['toFixed', 'export const f = (x) => +bowl(x).toFixed(8);', /through text at line 2/, 1e-3],
    [
      'text in one region only',
      'export const f = (x) => bowl(x[0] < 2 ? x.map(String).map(Number) : x);',
      /through text/,
      1e-6,
    ],
    ['WebAssembly', `${WASM} export const f = (x) => mul(bowl(x), 3);`, /WebAssembly/, 1e-6],
    [
      'generated code',
      'const g = new Function("v", "return v * 3"); export const f = (x) => g(bowl(x));',
      /another value/,
      1e-6,
    ],
    [
      'a top level that awaits an effect',
      'import fs from "fs"; await new Promise((done) => fs.writeFile(__dirname + "/a", "", done)); export const f = bowl;',
      /does not finish when it runs a second time/,
      1e-6,
    ],
    ['rounding', 'export const f = (x) => Math.round(bowl(x) * 1e8) / 1e8;', /rounded or noisy/, 1e-3],
    [
      'rounding of a part',
      'export const f = ([a, b]) => Math.round((a - 1) ** 2 * 1e8) / 1e8 + 1e-6 * (a - 1) ** 2 + (b - 2) ** 2;',
      /rounded or noisy/,
      1e-3,
    ],
    [
      'ripples',
      'export const f = (x) => 1 + bowl(x) + 1e-9 * Math.sin(1e11 * x[0]);',
      /rounded or noisy/,
      1e-3,
    ],
    [
      'a warm start',
      'let r = 1; export function f(x) { const v = 1 + bowl(x); while (Math.abs(r * r - v) > 1e-15 * v) r = (r + v / r) / 2; return r; }',
      /keeps values that depend on x/,
      1e-6,
    ],
  ])('for %s', async (_name, code, reason, tolerance) => {
    const result = await solve(file(code));
    expect(result, result.message).toMatchObject({ status: 'converged', gradientSource: 'differences' });
    expect(result.warnings[0]).toMatch(reason);
    expect(distance(result.x, [1, 2])).toBeLessThan(tolerance);
  });
});

describe('the traced copy', () => {
  it('neither logs nor writes, and nor do the checks', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
    const path = write(
      file(`import fs, { appendFileSync } from "node:fs";
        console.log("top"); appendFileSync(__dirname + "/a.log", "a"); await fs.promises.appendFile(__dirname + "/a.log", "b");
        const handle = fs.openSync(__dirname + "/b.log", "w"); fs.writeSync(handle, "c");
        export function f(x) { console.log(x[0]); return bowl(x); }`),
    );
    const loaded = await loadObjective(await compiler.compile({ path }));
    const result = solveProblem(loaded.problem({}), loaded.x0);
    const logged = log.mock.calls.flat();
    log.mockRestore();
    expect(result.gradientSource).toBe('automatic');
    expect(logged.slice(0, 2)).toEqual(['top', 4]);
    expect(logged).toHaveLength(1 + result.evaluations);
    expect(['a.log', 'b.log'].map((name) => readFileSync(join(dirname(path), name), 'utf8'))).toEqual([
      'ab',
      'c',
    ]);
  });

  it('shares the seed, so a random start repeats', async () => {
    const text = file('export const f = bowl;', '() => [Math.random(), Math.random()]');
    const [first, again, other] = [
      await load(text, { seed: 5 }),
      await load(text, { seed: 5 }),
      await load(text),
    ];
    expect(again.x0).toEqual(first.x0);
    expect(other.x0).not.toEqual(first.x0);
  });
});

describe('the examples', () => {
  it.each<[string, number[], number]>([
    ['rosenbrock', [1, 1], 1e-8],
    ['curve-fit', [2.5, 0.4, 3, 0.5], 0.01],
    ['logistic-regression', [0.5, 2, -1, 0.25], 0.3],
    ['large', [0, 0, 0, 0], 0.05],
  ])('%s finds what its data was made from', async (name, truth, tolerance) => {
    const result = await solve(readFileSync(`examples/${name}.ts`, 'utf8'));
    expect(result).toMatchObject({ status: 'converged', warnings: [] });
    expect(distance(result.x.slice(0, 4), truth)).toBeLessThan(tolerance);
  });
});
