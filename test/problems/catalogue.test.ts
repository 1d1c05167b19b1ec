import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { cutestProblem } from '../../src/problems/catalogue';
import { asProblem } from '../../src/problems/definition';
import { NEEDS_DATA, PROBLEM_SIZES, QUICK_SUBSET } from '../../src/problems/names';
import { paperStart } from '../../src/problems/random-start';
import { minimizeProblem } from '../../src/solve/solve';

const folder = mkdtempSync(join(tmpdir(), 'aggmbfgs-'));
afterAll(() => rmSync(folder, { recursive: true }));
const spread = (count) => Array.from({ length: count }, (_, i) => 1 + i / count);
for (const name of NEEDS_DATA) {
  const measurements = {
    t: spread(40),
    y: spread(40),
    x0: spread(PROBLEM_SIZES[name]),
    position: spread(33),
  };
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(measurements));
}

it.each(Object.keys(PROBLEM_SIZES))('the gradient of %s matches differences in every component', (name) => {
  // 48 suits every size rule: 3m, 4k, 2s + 2 and N² + 2N.
  const { x0, evaluate } = cutestProblem(name, folder, PROBLEM_SIZES[name] < 100 ? PROBLEM_SIZES[name] : 48);
  const random = new Random(1);
  const x = Float64Array.from(x0, (entry) => entry + 0.1 * random.normal());
  const g = new Float64Array(x.length);
  evaluate(x, g);
  const size = Math.max(...g.map(Math.abs));
  x.forEach((entry, i) => {
    const at = (step) => evaluate(x.with(i, entry + step), new Float64Array(x.length));
    expect(Math.abs((at(1e-5) - at(-1e-5)) / 2e-5 - g[i])).toBeLessThan(1e-6 * size);
  });
});

it.each(QUICK_SUBSET)('the default options solve %s', (name) => {
  const instance = cutestProblem(name);
  const result = minimizeProblem(asProblem(instance), instance.x0, {});
  expect(result.status, result.message).toBe('converged');
});

it('names what is wrong with a file of measurements', () => {
  expect(() => cutestProblem('DMN15333LS', join(folder, 'missing'))).toThrow(
    /Cannot read the measurements in .*missing/,
  );
  expect(() => cutestProblem('DMN15333LS', folder, 66)).toThrow(/"x0" must be a list of 66 numbers/);
});

it("draws the paper's start from the seed, with a length near 1", () => {
  expect(paperStart(1000, 3)).toEqual(paperStart(1000, 3));
  expect(paperStart(1000, 3)).not.toEqual(paperStart(1000, 4));
  expect(Math.abs(Math.hypot(...paperStart(1000, 3)) - 1)).toBeLessThan(0.1);
});
