import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandInFolder } from './command';

const { folder, write, aggmbfgs } = commandInFolder();

const COMMON = [
  'status',
  'message',
  'warnings',
  'method',
  'recipe',
  'iterations',
  'evaluations',
  'aggregations',
  'seconds',
];
const MINIMIZE = [...COMMON, 'f', 'gradientNorm', 'gradientEvaluations', 'gradientSource'];
const EIG = [...COMMON, 'eigenvalue', 'imaginary', 'residual', 'matvecs', 'readSeconds', 'quantity'];

write(
  'wells.ts',
  `console.log('loading');\nexport const x0 = [3];\nexport const f = (x: number[]) => (x[0] ** 2 - 4) ** 2;\nexport const other = (x: number[]) => (x[0] - 7) ** 2;`,
);
write('a.mtx', '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 2\n2 2 5\n');

describe('minimize', () => {
  it("prints one JSON value, and the user's log on standard error", () => {
    const { status, json, stderr } = aggmbfgs('minimize', 'wells.ts', '--json');
    expect([status, stderr]).toEqual([0, 'loading\n']);
    expect(Object.keys(json)).toEqual(expect.arrayContaining([...MINIMIZE, 'x']));
    expect(json.x[0]).toBeCloseTo(2, 8);
  });

  it('takes a negative start, an export and options', () => {
    expect(aggmbfgs('minimize', 'wells.ts', '--x0', '-3', '--json').json.x[0]).toBeCloseTo(-2, 8);
    const { json } = aggmbfgs(
      'minimize',
      'wells.ts',
      '--export=other',
      '--method',
      'mlbfgs',
      '--line-search',
      'armijo',
      '--json',
    );
    expect(json).toMatchObject({ method: 'mlbfgs', x: [expect.closeTo(7, 8)] });
  });

  it('exits with 1 when it does not converge', () => {
    expect(aggmbfgs('minimize', 'wells.ts', '--max-iterations', '0')).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^Limit reached/),
    });
  });
});

it('eig gives the value, its check and its vector', () => {
  const { status, json } = aggmbfgs('eig', 'a.mtx', '--check', '--vector', 'v.mtx', '--json');
  expect(status).toBe(0);
  expect(Object.keys(json)).toEqual(expect.arrayContaining(EIG));
  expect(json).toMatchObject({
    eigenvalue: expect.closeTo(6, 12),
    reference: { eigenvalue: expect.closeTo(6, 12) },
  });
  const [first, second] = readFileSync(`${folder}/v.mtx`, 'utf8').trim().split('\n').slice(-2).map(Number);
  expect(second / first).toBeCloseTo(2, 6);
  expect(aggmbfgs('eig', '--check', 'false', 'a.mtx', '--json').json.reference).toBeUndefined();
});

it('eig takes a mass, and saves the vectors as columns', () => {
  write('m.mtx', '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 2 2\n');
  const { json } = aggmbfgs(...'eig a.mtx --mass m.mtx --count 2 --vector both.mtx --json'.split(' '));
  expect(json.eigenvalues).toEqual([expect.closeTo(3, 9), expect.closeTo(0.5, 9)]);
  expect(readFileSync(`${folder}/both.mtx`, 'utf8')).toMatch(/^2 2$/m);
});

it('fits the example to its data file, from a start by name', () => {
  const { json } = aggmbfgs(
    'minimize',
    resolve('examples/cooling.ts'),
    '--x0',
    'room=25',
    '--restarts',
    '0',
    '--json',
  );
  // The values that the data were made with.
  for (const [i, truth] of [21.5, 66, 17].entries())
    expect(Math.abs(json.x[i] - truth)).toBeLessThan(2 * json.standardErrors[i]);
});

it('suite gives a row for each problem and solver', () => {
  const { status, json } = aggmbfgs(
    'suite',
    'HILBERTA',
    'DMN37142LS',
    '--method',
    'aggmbfgs,mlbfgs',
    '--json',
  );
  expect(status).toBe(0);
  expect(json.map(({ name, method }) => `${name} ${method}`)).toEqual([
    'HILBERTA aggmbfgs',
    'HILBERTA mlbfgs',
    'DMN37142LS aggmbfgs',
    'DMN37142LS mlbfgs',
  ]);
  expect(Object.keys(json[0])).toEqual(expect.arrayContaining([...MINIMIZE, 'name', 'n']));
  expect(json[0].x).toBeUndefined();
  expect(json[0].paper).toEqual({ iterations: 13, evaluations: 48, aggregations: 10 });
});

it("sets the paper's counts only beside the paper's experiment", () => {
  expect(aggmbfgs('suite', 'HILBERTA').stdout).not.toContain('paper');
  expect(aggmbfgs(...'suite HILBERTA --recipe paper --starts random --format csv'.split(' ')).stdout).toMatch(
    /^HILBERTA,2,\d+,\d+,\d+,13,48,10,converged\r$/m,
  );
});

it('shows a saved experiment as it was, without running it', () => {
  const saved = aggmbfgs('minimize', 'wells.ts', '--output', 'run.aggmbfgs.json', '--json');
  expect(aggmbfgs('show', 'run.aggmbfgs.json', '--json')).toMatchObject({
    status: 0,
    json: [saved.json],
    stderr: '',
  });
});

it.each([
  ['solve a.mtx', /no command "solve"/],
  ['eig', /takes one file/],
  ['eig nowhere.mtx', /nowhere\.mtx/],
  ['minimize nowhere.ts', /nowhere\.ts/],
  ['eig a.mtx --fast', /no flag --fast/],
  ['eig a.mtx --memory', /--memory needs a value/],
  ['eig a.mtx --memory 0', /memory must be a whole number from 1 to 1000, not 0/],
  ['eig a.mtx --tolerance tiny', /tolerance must be a number above 0 and below 1, not "tiny"/],
  ['eig a.mtx --x0 1', /--x0 is for minimize/],
  ['minimize wells.ts --x0 1,,2', /entry 1/],
  ['minimize wells.ts --method krylov', /matrices only/],
  ['suite HILBERTA --starts far', /standard, random/],
  ['show a.mtx', /not valid JSON/],
])('refuses `%s` with its cause and no stack', (line, cause) => {
  const { status, json, stderr } = aggmbfgs(...line.split(' '), '--json');
  expect([status, json.status, json.refused]).toEqual([2, 'failed', true]);
  expect(Object.keys(json)).toEqual(expect.arrayContaining(COMMON));
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/\n\s+at .*\.js:/);
});
