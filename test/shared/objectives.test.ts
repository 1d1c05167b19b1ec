// The outcomes that the README beside these objectives asks for, through the built command line.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import type { MinimizeResult } from '../../src/objective/types';
import { distance, load, solve, solveProblem } from '../objective/workbench';

const FOLDER = resolve('../shared/objectives');
const textOf = (name: string): string => readFileSync(`${FOLDER}/${name}.ts`, 'utf8');

function run(name: string, ...flags: string[]): MinimizeResult & { exit: number | null } {
  const { stdout, status } = spawnSync(
    process.execPath,
    ['dist/cli.js', 'minimize', `${FOLDER}/${name}.ts`, '--json', ...flags],
    {
      encoding: 'utf8',
      timeout: 100_000,
    },
  );
  return { ...(JSON.parse(stdout) as MinimizeResult), exit: status };
}

function expectMinimum(name: string, solution: number[]): void {
  for (const gradient of ['best', 'differences']) {
    const result = run(name, '--gradient', gradient);
    expect(result).toMatchObject({ status: 'converged', exit: 0 });
    expect(distance(result.x, solution)).toBeLessThan(1e-7);
  }
}

const OUTCOMES: Record<string, (name: string) => void | Promise<void>> = {
  'wrong-gradient'(name) {
    const result = run(name);
    expect(result).toMatchObject({ status: 'failed', exit: 1, gradientSource: 'supplied' });
    expect(result.message).toContain('component 1: supplied -12, measured +12');
  },
  kink(name) {
    const result = run(name);
    expect(result).toMatchObject({ status: 'converged', exit: 0 });
    expect(result.message).toContain('at a corner');
    expect(result.evaluations).toBeLessThan(1000);
    expect(distance(result.x, [0.3, 0])).toBeLessThan(1e-3);
  },
  'infinite-start'(name) {
    const result = run(name);
    expect(result).toMatchObject({ status: 'failed', iterations: 0 });
    expect(result.message).toContain('f is Infinity at the start');
  },
  'leaves-domain': (name) => expectMinimum(name, [0.05]),
  'tiny-units': (name) => expectMinimum(name, [5, -5]),
  'steep-start': (name) => expectMinimum(name, [Math.LN2]),
  async 'reused-buffer'(name) {
    expectMinimum(name, [1, 2]);
    const fresh = textOf(name).replace('return out', 'return [...out]');
    expect(fresh).not.toBe(textOf(name));
    expect({ ...(await solve(textOf(name))), seconds: 0 }).toEqual({ ...(await solve(fresh)), seconds: 0 });
  },
  'stationary-start'(name) {
    const result = run(name);
    expect(result.iterations).toBe(0);
    expect(result.warnings.join()).toMatch(/stationary.*no minimum/);
  },
  unbounded(name) {
    const result = run(name);
    expect(result.status).toBe('unbounded');
    expect([result.f, ...result.x].every(Number.isFinite)).toBe(true);
  },
  async budget(name) {
    const loaded = await load(textOf(name));
    for (let maxEvaluations = 1; maxEvaluations <= 30; maxEvaluations++) {
      const result = solveProblem(loaded.problem({}), loaded.x0, { maxEvaluations });
      expect(result.evaluations).toBeLessThanOrEqual(maxEvaluations);
      expect(result.f).toBe(loaded.value(Float64Array.from(result.x)));
      expect(result.f).toBeLessThanOrEqual(loaded.value(loaded.x0));
    }
  },
  hangs(name) {
    expect(run(name, '--time-limit', '1')).toMatchObject({ status: 'budget', exit: 1 });
  },
};

const names = readdirSync(FOLDER).flatMap((file) => (file.endsWith('.ts') ? [file.slice(0, -3)] : []));

it.each(names)('%s gets its outcome', (name) => OUTCOMES[name](name));
