import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { minimize } from '../../src/index';
import { solveObjective } from '../../src/objective/minimize';
import { constraintsTable } from '../../src/report/constraints';
import type { IterationRecord } from '../../src/solver/types';
import { faultOf, load, solve } from '../objective/workbench';
import { file, inXyz, POSITIVE } from './files';

const CAN = readFileSync('examples/can.ts', 'utf8');
/** The least area of a can of volume V is 3 ∛(2π V²). */
const AREA = 3 * Math.cbrt(2 * Math.PI * 330 ** 2);
const bowl = (constraints: string, more = ''): string =>
  file('{ a: 3, b: 1 }', '({ a, b }) => a * a + b * b', constraints, more);

describe('the answer', () => {
  it.each(['aggmbfgs', 'mlbfgs', 'mbfgs', 'lbfgs'] as const)(
    'lists the constraints under %s',
    async (method) => {
      const result = await solve(CAN, { method });
      expect(result.f).toBeCloseTo(AREA, 6);
      expect(result.aggregations > 0).toBe(method === 'aggmbfgs');
      expect(result.constraints).toMatchObject([
        {
          name: 'volume',
          relation: '=',
          right: 330,
          active: true,
          sensitivity: expect.closeTo((2 * AREA) / 990, 6) as unknown,
        },
        { name: 'slim', relation: '<=', violation: 0, active: false, sensitivity: 0 },
      ]);
      expect(constraintsTable(result, false, { rows: 9, digits: 9 })!.rows).toEqual([
        ['volume', '330 = 330', 'binds', 'each unit of volume costs 0.534'],
        ['slim', '7.48988 ≤ 11.2348', '3.74 to spare', 'nothing'],
      ]);
    },
  );

  it("gives sensitivities of the user's own f, depth first", async () => {
    const limits = `({ a, b }) => ({ most: { a: [a, '<', 2], rest: [[-b, '>', -3]] }, same: [[a, '<=', 9]] })`;
    const result = await solve(file('{ a: 0, b: 0 }', '({ a, b }) => 5 * a + 7 * b', limits), {
      maximize: true,
    });
    expect(
      result.constraints!.map(({ name, relation, sensitivity }) => [name, relation, sensitivity]),
    ).toEqual([
      ['most.a', '<=', expect.closeTo(5)],
      ['most.rest[0]', '>=', expect.closeTo(-7)],
      ['same[0]', '<=', 0],
    ]);
    const worth = constraintsTable(result, true, { rows: 2, digits: 9 })!.rows.map((row) => row[3]);
    expect(worth).toEqual(['each unit gains 5', 'each unit costs 7']);
  });

  it('gives no sensitivity where constraints share a force, unless their signs pin it', async () => {
    const sensitivities = async (f: string, triples: string): Promise<unknown> =>
      (await solve(inXyz([3, 1, 2], f, triples))).constraints!.map(({ sensitivity }) => sensitivity);
    expect(
      await sensitivities('x * x + y * y + z', `[x + y, '==', 1], [2 * x + 2 * y, '=', 2], [z, '>=', 1]`),
    ).toEqual([null, null, expect.closeTo(1)]);
    expect(
      await sensitivities('x * x + y * y + z * z', `[x, '>=', 0], [y, '>=', 0], [x + y, '>=', 0]`),
    ).toEqual([0, 0, 0].map(() => expect.closeTo(0) as unknown));
  });

  it('keeps fixed variables, and calls nothing outside the bounds', async () => {
    const guarded = `({ a, b }) => { if (a < 2 || b !== 1) globalThis.wasOutside = true; return [a + b, '>=', 0]; }`;
    for (const gradient of ['best', 'differences'] as const) {
      const result = await solve(bowl(guarded, `export const lower = { a: 2 }, fixed = ['b'];`), {
        gradient,
      });
      expect(result).toMatchObject({
        status: 'converged',
        x: [2, 1],
        activeBounds: [{ index: 0, side: 'lower' }],
      });
    }
    expect(globalThis).not.toHaveProperty('wasOutside');
    expect((await solve(bowl(`({ a, b }) => [a, '<=', b]`, `export const fixed = ['a', 'b'];`))).status).toBe(
      'infeasible',
    );
  });

  it('traces the violation, and keeps the best feasible point at a limit', async () => {
    const records: IterationRecord[] = [];
    const objective = await load(inXyz([0.1, 0.2], 'x + y', `[x * x + y * y, '<=', 1]`));
    const result = solveObjective(
      objective,
      { maxIterations: 3 },
      { onIteration: (record) => records.push({ ...record }) },
    );
    expect(records.at(-1)!.violation).toBeGreaterThan(1e-6);
    expect(result).toMatchObject({ status: 'budget', constraints: [{ violation: 0, sensitivity: null }] });
    expect(result.f).toBe(Math.min(...records.filter(({ violation }) => violation === 0).map(({ f }) => f)));
  });

  it('takes the best of further starts, and never an infeasible one', async () => {
    const wells = inXyz([-1.2], '-x', `[(x * x - 1) ** 2, '<=', 0.1]`);
    expect((await solve(wells)).x[0]).toBeLessThan(0);
    expect((await solve(wells, { restarts: 20 })).x[0]).toBeCloseTo(Math.sqrt(1 + Math.sqrt(0.1)));
    const none = await solve(inXyz([1], 'x', `[x * x, '<=', -1]`), { restarts: 3 });
    expect(none).toMatchObject({ status: 'infeasible', violation: expect.closeTo(1) as unknown });
    expect(none.message).toContain('3 further starts found no feasible point');
  });

  it('is any feasible point for a constant f', async () => {
    const { status, x } = await solve(file('[3, 1]', '() => 0', `([x, y]) => [x + y, '=', 1]`));
    expect([status, x[0] + x[1]]).toEqual(['converged', expect.closeTo(1, 8)]);
  });

  it('warns of options that it does not use', async () => {
    const { warnings } = await solve(CAN, { lineSearch: 'armijo', stop: 'paper', memory: 3 });
    expect(warnings.map((warning) => warning.split(':')[0])).toEqual([
      'The option lineSearch has no effect',
      'The option stop has no effect',
    ]);
  });

  it('comes from the library too', () => {
    const result = minimize({
      x0: { r: 1, h: 1 },
      f: ({ r, h }) => 2 * Math.PI * r * (r + h),
      constraints: ({ r, h }) => ({ volume: [Math.PI * r * r * h, '=', 330] }),
    });
    expect(result).toMatchObject({
      status: 'converged',
      f: expect.closeTo(AREA, 6) as unknown,
      warnings: [],
    });
    expect(result).not.toHaveProperty('activeNormals');
  });
});

describe('the export', () => {
  it.each([
    ['one number', '3', '(x) => x * x', `(x) => [x, '>=', 2]`],
    ['an argument for each', '[3, 1]', '(a, b) => a * a + b * b', `(a, b) => [a - 0 * b, '>=', 2]`],
    ['only the first of those', '[3, 1]', '(a, b) => a * a + b * b', `(a) => [a, '>=', 2]`],
    ['only one member', '{ b: 1, a: 3 }', '(a, b) => a * a + b * b', `(a) => [a, '>=', 2]`],
  ])('takes the variables as f does: %s', async (_, x0, f, constraints) => {
    expect(await solve(file(x0, f, constraints))).toMatchObject({
      status: 'converged',
      f: expect.closeTo(4, 7) as unknown,
    });
  });

  it.each([
    ['a value that leaves the tape', `Number((x + y).toFixed(12))`],
    ['a special case at 0', `sum([x, y].filter((w) => w !== 0))`],
  ])('falls back on differences for %s', async (_, left) => {
    const result = await solve(inXyz([0, 0], 'x * x + y * y', `[${left}, '>=', 1]`, POSITIVE));
    expect(result).toMatchObject({ status: 'converged', f: expect.closeTo(0.5, 7) as unknown });
    expect(result.warnings).toEqual([expect.stringMatching(/constraints' slopes come from differences/)]);
  });

  const listed = (entry: string): string =>
    bowl(`({ a, b }) => ({\n  fine: [a, '>=', 1],\n  odd: ${entry},\n})`);

  it.each([
    [`[a, '=<', 1]`, `odd has the unknown relation "=<"`],
    [`[a, '<=']`, 'but has 2 entries'],
    [`[0, '<=', a, '<=', 1]`, 'Write a range as two constraints'],
    [`[a, 1, '<=']`, 'has 1 in the middle'],
    [`[[a, b], '<=', 1]`, 'odd needs a number on its left side, not an array'],
    [`[a, '<=', '1']`, 'on its right side, not the string "1"'],
    [`a <= 1`, 'odd must be [left,'],
    [`[a, '<=', b.c.d]`, 'constraints threw TypeError'],
  ])('refuses %s with its line', async (entry, message) => {
    expect(await faultOf(solve(listed(entry)))).toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message) as unknown,
      location: { line: 7 },
    });
  });

  it.each([
    [`[sqrt(b - a), '<=', 1]`, 'odd has NaN on its left side at the start'],
    [`a > 2 ? [] : [[a, '>=', 2]]`, 'odd has 1 entry, but had 0 at the start'],
    [`[a, a > 2 ? '<=' : '>=', 9]`, `odd has '>=', but had '<=' at the start`],
  ])('fails at %s with its line', async (entry, message) => {
    expect(await solve(listed(entry))).toMatchObject({
      status: 'failed',
      message: expect.stringContaining(message) as unknown,
      location: { line: 7 },
    });
  });

  it('finds the line of an entry in an array, and a misspelt variable', async () => {
    const inArray = await faultOf(solve(bowl(`({ a, b }) => [\n  [a, '>=', 1],\n  [b, '!=', 1],\n]`)));
    expect(inArray).toMatchObject({
      message: expect.stringContaining('constraints[1] has the unknown') as unknown,
      location: { line: 7 },
    });
    const misspelt = await faultOf(solve(bowl(`(p) => ({ sum: [p.a + p.c, '>=', 1] })`)));
    expect(misspelt.message).toBe('The constraint sum is NaN at the start: it reads c, but x0 has a and b.');
  });

  it.each([
    '({ a }) => [1 - a]',
    '({ a }) => a >= 1',
    '({ a }) => ({ least: 1 - a })',
    '[({ a }) => 1 - a]',
    '{ least: 1 }',
  ])("refuses %s, unless the file's own code uses it", async (form) => {
    const { message, location } = await faultOf(solve(bowl(form)));
    expect([message, location?.line]).toEqual([
      expect.stringMatching(/must be a function that returns triples.*'<=', 3 \* r/),
      5,
    ]);
    const used = await solve(file('{ a: 3 }', '(p) => (p.a - 0.5) ** 2 + 0 * [constraints].length', form));
    expect(used).toMatchObject({ status: 'converged', x: [expect.closeTo(0.5)], warnings: [] });
    expect(used).not.toHaveProperty('constraints');
  });

  it('leaves a penalty alone in a default export, and in the library', async () => {
    const text = `const constraints = ([a]) => [1 - a], cost = (x) => Math.max(0, constraints(x)[0]) ** 2;
      export default { x0: [3], constraints, f: (x) => x[0] ** 2 + cost(x) };`;
    expect((await solve(text)).x).toEqual([expect.closeTo(0.5)]);
    const constraints = ([a]: number[]): number => 1 - a;
    expect(minimize({ x0: [3], constraints, f: (x: number[]) => constraints(x) ** 2 }).x).toEqual([
      expect.closeTo(1),
    ]);
  });
});
