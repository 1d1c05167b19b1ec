// The package as npm delivers it, used from outside the checkout.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../run/scratch';
import manifest from '../../package.json';

const { folder, write } = scratchFolder();
const node = (...words) => execFileSync(process.execPath, words, { cwd: folder, encoding: 'utf8' });

beforeAll(() => {
  // Packed from a copy with no `prepare` script, which would rebuild dist/ under the other tests.
  mkdirSync(`${folder}/source`);
  for (const name of ['dist', '.npmignore']) cpSync(name, `${folder}/source/${name}`, { recursive: true });
  write('source/package.json', JSON.stringify({ ...manifest, scripts: {} }));
  write('package.json', '{ "private": true }');
  const archive = execSync('npm pack ./source --silent', { cwd: folder, encoding: 'utf8' }).trim();
  execSync(`npm install --offline --no-audit --silent ./${archive}`, { cwd: folder });
});

it('has a command that needs nothing else, even for ml-matrix', () => {
  write(
    'fit.ts',
    `import { Matrix } from 'ml-matrix';\nexport const x0 = [0, 0];\nexport const f = (x: number[]) => Matrix.rowVector(x).sub([[1, 2]]).norm() ** 2;`,
  );
  const result = JSON.parse(
    execSync('npx --no aggmbfgs minimize fit.ts --json', { cwd: folder, encoding: 'utf8' }),
  );
  expect(result.x).toEqual([expect.closeTo(1, 6), expect.closeTo(2, 6)]);
});

it('exports its functions, to import or to require', () => {
  expect(JSON.parse(node('-p', `JSON.stringify(Object.keys(require('aggmbfgs')).sort())`))).toEqual([
    'largestEigenvalue',
    'minimize',
    'minimizeFile',
    'readMatrixMarket',
    'runExperiment',
  ]);
  write(
    'use.mjs',
    `import { minimize, largestEigenvalue, readMatrixMarket } from 'aggmbfgs';
    const f = ([x]) => (x - 3) ** 2;
    const refusal = (call) => { try { call(); } catch (error) { return error.message; } };
    console.log(JSON.stringify([
      minimize(f, [0]),
      minimize({ f, gradient: ([x]) => [2 * (x - 3)], x0: [0], options: { method: 'lbfgs' } }, { recipe: 'paper' }),
      largestEigenvalue([[2, 2], [2, 5]]).eigenvalue,
      largestEigenvalue(await readMatrixMarket('%%MatrixMarket matrix array real general\\n1 1\\n-4\\n')).eigenvalue,
      refusal(() => minimize(f, [0], { memroy: 3 })),
      refusal(() => largestEigenvalue('a.mtx')),
    ]));`,
  );
  expect(JSON.parse(node('use.mjs'))).toMatchObject([
    { status: 'converged', gradientSource: 'differences', x: [expect.closeTo(3, 6)] },
    { status: 'converged', gradientSource: 'supplied', method: 'lbfgs', recipe: 'paper' },
    expect.closeTo(6, 12),
    -4,
    expect.stringMatching(/no option "memroy"/),
    expect.stringMatching(/readMatrixMarket/),
  ]);
});

it('has types that stand alone', () => {
  write(
    'typed.mts',
    `import { minimize, type MinimizeResult } from 'aggmbfgs';
    export const result: MinimizeResult = minimize((x) => x[0] ** 2, [1], { method: 'mlbfgs' });
    // @ts-expect-error
    minimize((x) => x[0] ** 2, [1], { method: 'newton' });`,
  );
  expect(
    node(
      resolve('node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--lib',
      'es2022',
      'typed.mts',
    ),
  ).toBe('');
});
