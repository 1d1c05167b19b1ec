import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { cutestProblem } from '../../src/problems/catalogue';
import { PROBLEM_SIZES } from '../../src/problems/names';

const FOLDER = '../shared/cutest';
const reference = JSON.parse(readFileSync(`${FOLDER}/reference.json`, 'utf8')).problems;

describe('the CUTEst problems', () => {
  it('are the 47 of the reference, at its sizes', () => {
    const sizes = Object.entries(reference).map(([name, { cases }]) => [
      name,
      cases.find((each) => each.isPaperN).n,
    ]);
    expect(PROBLEM_SIZES).toEqual(Object.fromEntries(sizes));
    expect(sizes).toHaveLength(47);
  });

  it.each(Object.keys(reference))('%s has the reference values and gradients', (name) => {
    for (const { n, start, shifted } of reference[name].cases) {
      const { x0, evaluate } = cutestProblem(name, `${FOLDER}/data`, n);
      for (const [expected, shift] of [
        [start, 0],
        [shifted, 0.1],
      ]) {
        const g = new Float64Array(n);
        const f = evaluate(
          Float64Array.from(x0, (entry, i) => entry + shift * Math.sin(i + 1)),
          g,
        );
        const near = (actual, wanted, size = Math.abs(wanted) || 1) =>
          expect(Math.abs(actual - wanted)).toBeLessThanOrEqual(1e-10 * size);
        near(f, expected.f);
        near(
          g.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0),
          expected.gInf,
        );
        near(Math.sqrt(g.reduce((total, entry) => total + entry * entry, 0)), expected.g2);
        expected.gFirst3.forEach((entry, i) => near(g[i], entry, expected.gInf));
        expected.gLast3.forEach((entry, i) => near(g[n - expected.gLast3.length + i], entry, expected.gInf));
      }
    }
  });
});
