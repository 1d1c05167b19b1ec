// The outcomes that the folders verdicts, bounds and fits ask for, with default options.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadObjective } from '../../src/objective/load';
import { compiler, solve, solveProblem } from '../objective/workbench';
import { isStrictMinimum, sumOfSquares } from '../solver/fit-population';

const read = (path) => readFileSync(`../shared/${path}`, 'utf8');
const rowsOf = (path) =>
  read(path)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

async function run(path, options = {}) {
  const loaded = await loadObjective(await compiler.compile({ path: resolve('../shared', path) }));
  return solveProblem(loaded.problem(options), loaded.x0, options);
}

const MESSAGES = {
  'no-saturation.ts': /x\[0\] → \+∞ and x\[1\] → \+∞ run off together/,
  'separated.ts': /x\[0\] → −∞ and x\[1\] → \+∞ run off together/,
  'partly-separated.ts': /as x\[2\] → \+∞/,
  'text-in-data.ts': /both sides of x\[1\] = 1/,
  'blank-last-line.ts': /look at the data/,
  'cluster.ts': /symmetry/,
  'sphere.ts': /symmetry/,
  'kink-in-simulation.ts': /^(?!.*noise)/,
  'fine-staircase.ts': /^(?!.*plateau)/,
};

it.each(rowsOf('verdicts/expected.csv'))('%s: %s', async (file, outcome, least, tolerance) => {
  const { status, f, message, evaluations } = await run(`verdicts/${file}`);
  if (outcome === 'minimum' || outcome === 'not-converged')
    expect(status === 'converged').toBe(outcome === 'minimum');
  if (outcome === 'reach' || status === 'converged')
    expect(f).toBeLessThanOrEqual(Number(least) + Number(tolerance));
  if (file in MESSAGES) expect(message).toMatch(MESSAGES[file]);
  expect(evaluations).toBeLessThan(5000);
});

describe('bounds', () => {
  const rows = rowsOf('bounds/expected.csv');

  it.each(rows)('%s reaches its minimum', async (name, _, least, hasSeveral) => {
    const { status, f, message } = await run(`bounds/${name}.ts`);
    expect(status, message).toBe('converged');
    if (hasSeveral === 'false')
      expect(Math.abs(f - least)).toBeLessThanOrEqual(1e-7 * Math.max(1, Math.abs(least)));
  });

  it("take fewer evaluations than SciPy's under the paper's rule", async () => {
    const logs = [];
    for (const [name, , , , scipy] of rows.filter((row) => row[4] !== '')) {
      const { status, evaluations } = await run(`bounds/${name}.ts`, { stop: 'paper' });
      expect(status, name).toBe('converged');
      logs.push(Math.log(evaluations / scipy));
    }
    expect(logs.reduce((a, b) => a + b) / logs.length).toBeLessThan(0);
  });
});

describe('a fit written as a plain f is converged just where it ends on a minimum', () => {
  async function countBest(cases) {
    let best = 0;
    for (const { name, model, names, x0, t, y, least } of cases) {
      const { status, f, x } = await solve(`const ts = ${JSON.stringify(t)}, ys = ${JSON.stringify(y)};
        export const x0 = [${x0}], f = ([${names}]) => ts.reduce((sum, t, i) => sum + (${model} - ys[i]) ** 2, 0);`);
      expect(status === 'converged', name).toBe(isStrictMinimum(sumOfSquares(model, names, t, y), x));
      if (status === 'converged' && f <= least * (1 + 1e-6) + 1e-20) best++;
    }
    return best;
  }

  it('on the everyday fits', async () => {
    const cases = JSON.parse(read('fits/everyday.json')).map((fit) => ({
      ...fit,
      names: Object.keys(fit.x0),
      x0: Object.values(fit.x0),
      least: fit.f,
    }));
    expect(await countBest(cases)).toBeGreaterThanOrEqual(99);
  });

  it("on NIST's", async () => {
    const cases = JSON.parse(read('fits/nist.json')).flatMap((fit) =>
      fit.starts.map((x0) => ({
        ...fit,
        model: fit.model.replace(/b\[(\d+)\]/g, 'b$1').replace(/\bx\b/g, 't'),
        names: x0.map((_, i) => `b${i}`),
        x0,
        t: fit.x,
        least: fit.f,
      })),
    );
    expect(await countBest(cases)).toBeGreaterThanOrEqual(52);
  });
});
