import { execSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandLine } from '../../src/cli/command-line';
import { parseArguments } from '../../src/cli/arguments';
import { requestsOf } from '../../src/cli/request';
import { CLI, commandInFolder, has, timeless } from './command';

const { folder, write, aggmbfgs, run, interrupted } = commandInFolder();
const { runExperiment } = createRequire(import.meta.url)(resolve('dist/index.js'));
const read = (name) => readFileSync(join(folder, name), 'utf8');

const SPRING = `const load = 2, twice = 2 * load;
export const x0 = { a: 1, b: 1 };
export const f = ({ a, b }) => (a - twice) ** 2 + 10 * (b - a * a) ** 2;`;
write('spring.ts', SPRING);
write('a.mtx', '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 2\n2 2 5\n');

describe('a sweep', () => {
  it('runs every combination, and all that is computed from a constant follows it', () => {
    const { status, json } = run('minimize spring.ts --set load=1..2 --memory 3,10 --json');
    expect(status).toBe(0);
    expect(json.map(({ label, varied, x }) => [label, varied, Number(x[0].toFixed(5))])).toEqual([
      ['AggMBFGS', { load: 1, memory: 3 }, 2],
      ['AggMBFGS', { load: 1, memory: 10 }, 2],
      ['AggMBFGS', { load: 2, memory: 3 }, 4],
      ['AggMBFGS', { load: 2, memory: 10 }, 4],
    ]);
  });

  it('sizes a CUTEst problem, and takes matrices in a suite', () => {
    expect(run('minimize POWELLSG --set n=4,8 --json').json.map(({ x }) => x.length)).toEqual([4, 8]);
    const { json } = run('suite a.mtx HILBERTA --method aggmbfgs,mlbfgs --json');
    expect(json.map(({ eigenvalue, f }) => eigenvalue ?? f)).toEqual(
      [6, 6, 0, 0].map((value) => expect.closeTo(value, 8)),
    );
  });

  it.each([
    ['minimize spring.ts --set lod=1,2', /no top-level constant "lod" in spring.ts. The constants are load/],
    ['minimize spring.ts --set load', /NAME=VALUES/],
    ['minimize spring.ts --set load=1..1000 --seed 1..1000', /1,000,000 runs/],
    ['minimize spring.ts --memory 0..2', /memory must be a whole number from 1/],
    ['minimize POWELLSG --set n=5', /multiple of 4/],
    ['suite --quick --method aggmbfgs,./absent.ts', /no method file .*absent\.ts/],
    ['suite --quick --shard 3/2', /I from 1 to N/],
  ])('refuses `%s` once', (line, cause) => {
    const { status, stderr } = run(line);
    expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringMatching(cause)]]);
  });

  it('writes every iteration of every run', () => {
    const { json } = run('minimize spring.ts --memory 1,3 --trace trace.csv --json');
    expect(read('trace.csv').trim().split('\r\n')).toHaveLength(
      1 + json[0].iterations + json[1].iterations + 2,
    );
  });

  it('is the same from the library', async () => {
    const records = [];
    const onIteration = ({ iteration }, index) => (records[index] = iteration);
    const results = await runExperiment(join(folder, 'spring.ts'), {
      set: { load: '1..2' },
      memory: [3, 10],
      onIteration,
    });
    expect(timeless(results)).toEqual(
      timeless(run('minimize spring.ts --set load=1..2 --memory 3,10 --json').json),
    );
    expect(records).toEqual(results.map(({ iterations }) => iterations));
    expect(await runExperiment({ problems: 'HILBERTA' })).toMatchObject([{ label: 'AggMBFGS', varied: {} }]);
    await expect(runExperiment('HILBERTA', { memroy: 3 })).rejects.toThrow(/no option "memroy"/);
  });
});

it("compares recipes under one stopping rule, and keeps the runs' warnings", () => {
  const { stdout } = run('suite HILBERTA spring.ts --recipe paper,tuned --mu 0.5');
  expect(stdout.match(/^Stopping rule.*/gm)).toEqual([expect.stringMatching(/^Stopping rule: paper/)]);
  expect(stdout).toMatch(/Warning: The option mu has no effect/);
});

describe('shards', () => {
  const SUITE = 'suite HILBERTA CHNROSNB spring.ts --method aggmbfgs,mlbfgs --memory 3,5';

  it.runIf(has('parallel'))('run under GNU parallel and merge to the results of one run', () => {
    execSync(
      `parallel --will-cite '"${process.execPath}" "${CLI}" ${SUITE} --shard {}/3 --output part{}.json' ::: 1 2 3`,
      { cwd: folder, stdio: 'pipe' },
    );
    const merged = run('show part3.json part1.json part2.json --json');
    expect(merged.stderr).toBe('');
    expect(timeless(merged.json)).toEqual(timeless(run(`${SUITE} --json`).json));
    expect(run('show part1.json part3.json').stderr).toMatch(/8 of 12 runs. Missing: shard 2\/3/);
  });

  it('of different experiments, or of a file that changed, are named', () => {
    write('changing.ts', SPRING);
    run('minimize changing.ts --memory 3,4 --shard 1/2 --output one.json');
    run('minimize changing.ts --memory 3,5 --shard 2/2 --output other.json');
    write('changing.ts', SPRING.replace('10', '20'));
    run('minimize changing.ts --memory 3,4 --shard 2/2 --output two.json');
    expect(run('show one.json other.json')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/other.json and one.json are not shards of one/),
    });
    expect(run('show one.json two.json').stderr).toMatch(/changing.ts changed between them/);
    expect(run('minimize changing.ts --memory 3,4 --resume --output one.json').stderr).toMatch(
      /changing.ts has changed/,
    );
    expect(run('minimize spring.ts --memory 3,4 --resume --output two.json').stderr).toMatch(
      /of another experiment/,
    );
  });
});

it('resumes after a kill, and runs only what the file lacks', async () => {
  write(
    'hangs.ts',
    `import fs from 'node:fs';\n${SPRING}
    fs.appendFileSync('loads', load + ' ');
    while (load === 3 && fs.existsSync('hang'));`,
  );
  write('hang', '');
  const line = 'minimize hangs.ts --set load=1..4 --threads 1 --output long.json --resume --json';
  const isSaved = () =>
    existsSync(join(folder, 'long.json')) && JSON.parse(read('long.json')).runs.length === 2;
  await interrupted(line, 'SIGKILL', isSaved);
  for (const name of ['hang', 'loads']) rmSync(join(folder, name));
  const { status, json } = run(line);
  expect(new Set(read('loads').trim().split(' '))).toEqual(new Set(['3', '4']));
  expect([status, timeless(json)]).toEqual([
    0,
    timeless(run('minimize hangs.ts --set load=1..4 --json').json),
  ]);
});

describe('the copied command', () => {
  const requests = (words) => requestsOf(parseArguments(words));
  it.each([
    'suite --quick --method aggmbfgs,mlbfgs --recipe paper --starts random',
    'minimize examples/box.ts --x0 1,2 --memory 3,5 --no-maximize --set load=1,2',
    'eig examples/frame-stiffness.mtx --mass examples/frame-mass.mtx --which smallest --count 4',
  ])('repeats `%s`', (line) => {
    const planned = requests(line.split(' '));
    expect(requests(commandLine(planned, '.', 'posix').split(' ').slice(1))).toEqual(planned);
  });

  it.skipIf(process.platform === 'win32')('keeps names and values as text in a shell', () => {
    const planned = requests(['minimize', "a b/it's $(x).ts", '--set', 'name="1,`2`"']);
    const words = execSync(commandLine(planned, '.', 'posix').replace('aggmbfgs', "printf '%s\\n'"), {
      encoding: 'utf8',
    });
    expect(requests(words.trim().split('\n'))).toEqual(planned);
  });
});

it.runIf(has('pdflatex'))('prints LaTeX that compiles with no package, and fits the page', () => {
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  write(
    'names.ts',
    `export const x0 = { 'α_1 & 50%': 1, '\\\\input{x}': 2, 'größe 温': 3 };
    export const f = (p) => Object.values(p).reduce((sum, x) => sum + (x - 1e-7) ** 2, 0);`,
  );
  const tables = [
    'suite --quick --method aggmbfgs,mlbfgs',
    'suite HILBERTA CHNROSNB ARGLINA --method aggmbfgs,mlbfgs,lbfgs --recipe paper --starts random',
    'minimize spring.ts --set load=1..2:60',
    'minimize examples/cooling.ts',
    'minimize names.ts',
    'eig examples/frame-stiffness.mtx --mass examples/frame-mass.mtx --which smallest --count 4',
  ].map((line) => aggmbfgs(...line.split(' '), '--format', 'latex').stdout);
  expect(tables[0]).toMatch(/multicolumn.*M-LBFGS[^]*\\textbf/);
  expect(tables[3]).toMatch(/^room & 21\.69 & 0\.34 /m);
  write(
    'tables.tex',
    `\\documentclass{article}\\begin{document}\n${tables.join('\\newpage\n')}\\end{document}`,
  );
  const log = execSync('pdflatex -halt-on-error -interaction=nonstopmode tables.tex', {
    cwd: folder,
    encoding: 'utf8',
  });
  expect(log).not.toMatch(/Overfull/);
});

it.each([
  ['minimize spring.ts --set load=1..3', 'load'],
  ['suite HILBERTA ARGLINA --method aggmbfgs,mlbfgs', 'M-LBFGS'],
  ['minimize spring.ts --figure landscape', '>b<'],
])('draws the figure of `%s`', (line, word) => {
  expect(run(`${line} --plot figure.svg --output figure.json`).status).toBe(0);
  expect(read('figure.svg')).toContain(word);
  expect(run('show figure.json --plot figure.pdf').status).toBe(0);
  expect(read('figure.pdf')).toMatch(/^%PDF[^]*FontFile/);
});
