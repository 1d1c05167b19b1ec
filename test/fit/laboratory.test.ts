// Values marked SciPy are from SciPy 1.17: least_squares, or minimize and brentq, with tight tolerances.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { formulaOf } from '../../src/fit/formula';
import { faultOf, load, solve } from '../objective/workbench';

const T = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const Y = [11.1, 8.3, 6.6, 5.0, 4.1, 3.1, 2.7, 2.2, 1.8, 1.8, 1.4, 1.3];
const MODEL = `export const x0 = { a: 5, k: 1, c: 0.5 };
  export const model = (t, { a, k, c }) => a * Math.exp(-k * t) + c;`;
const decay = (fields: object = {}, rest = ''): string =>
  `export const data = ${JSON.stringify({ x: T, y: Y, ...fields })};\n${MODEL}\n${rest}`;
const inFile = (rows: string[], fields = '', rest = ''): Record<string, string> => ({
  'a.ts': `export const data = { file: 'd.csv', ${fields} };\n${MODEL}\n${rest}`,
  'd.csv': `t,y\n${rows.join('\n')}\n`,
});
const ROWS = T.map((t, i) => `${t},${Y[i]}`);
const near = (values: (number | null)[], digits = 6): unknown[] =>
  values.map((value): unknown => (value === null ? null : expect.closeTo(value, digits)));

describe('a fit says', () => {
  it('what it read, how its errors are scaled, and its formula', async () => {
    const { fit, warnings, plot } = await solve(inFile(ROWS));
    expect(fit).toMatchObject({
      points: 12,
      file: 'd.csv',
      lines: [2, 13],
      errors: 'scaled',
      formula: 'y = a·exp(−k·t) + c',
    });
    expect([warnings, plot!.lines![3]]).toEqual([[], 5]);
  });

  it('the line of a point that is far off, or far out', async () => {
    const off = await solve(inFile(ROWS.with(6, '6,7.2')));
    expect(off.warnings).toContainEqual(expect.stringMatching(/point at line 8 of d\.csv lies far off/));
    expect([off.fit!.extremePoints, off.plot!.extreme]).toEqual([[8], [6]]);
    const out =
      await solve(`export const data = { x: [1, 2, 3, 4, 5, 6, 80], y: [2.1, 3.9, 6.2, 8, 9.9, 12.1, 160] };
      export const x0 = [1, 1], model = (x, [a, b]) => a * x + b;`);
    expect(out.warnings).toEqual([expect.stringMatching(/all but decides the fit\. Look at point 6/)]);
  });

  it('that χ² is far from what sigma allows', async () => {
    expect((await solve(decay({ sigma: 0.1 }))).warnings).toEqual([]);
    expect((await solve(decay({ sigma: 0.02 }))).warnings).toEqual([
      expect.stringMatching(/χ² is .*sigma is too small/),
    ]);
    expect((await solve(decay({ sigma: 2 }))).warnings[0]).toMatch(/sigma is too large/);
  });

  it('where an export belongs', async () => {
    const { warnings } = await solve(decay({}, "export const sigma = 0.1, loss = 'huber', shared = ['k'];"));
    expect(warnings.join()).toMatch(/options\.loss.*needs groups.*data\.sigma/);
  });

  it('the row at which the model threw', async () => {
    const files = inFile(ROWS);
    files['a.ts'] = files['a.ts'].replace('=> a *', "=> (t === 9 ? JSON.parse('{') : a) *");
    const result = await solve(files);
    expect(result).toMatchObject({
      status: 'failed',
      faultRow: 9,
      message: expect.stringContaining('t = 9 (line 11 of d.csv)'),
    });
    const [objective, rows] = [await load(files), [] as number[]];
    expect(() => objective.callEach!(objective.x0, (row) => rows.push(row))).toThrow();
    expect(rows.at(-1)).toBe(9);
  });
});

it.each([
  ['function model(x, { a, rate }) { return a * Math.exp(rate * (x - 300)); }', 'y = a·exp(rate·(x − 300))'],
  ['(t, p) => p[0] * t ** 2 + 1e-3', 'y = p[0]·t^2 + 1e-3'],
  ['(t, { a }) => { const u = t / a; return u * u; }', undefined],
  ['(t, { a }) => { if (t < 0) return 0; return a; }', undefined],
  ['(t, p) => p.reduce((sum, c) => sum * t + c)', undefined],
])('writes %s as a formula', (source, formula) => expect(formulaOf(source, 'y')).toBe(formula));

describe('weights and a range', () => {
  it('weights are sigma up to a factor, and a weight of 0 leaves a point out', async () => {
    const sigma = T.map((t) => 1 + t);
    const scaled = await solve(decay({ sigma }), { errors: 'scaled' });
    const weighed = await solve(
      decay({ x: [...T, 5], y: [...Y, 99], weights: [...sigma.map((s) => 7 / s ** 2), 0] }),
    );
    expect(weighed).toMatchObject({
      x: near(scaled.x),
      standardErrors: near(scaled.standardErrors!),
      fit: { points: 12, errors: 'scaled' },
    });
    expect([weighed.fit!.reducedChiSquared, weighed.plot!.sigma]).toEqual([undefined, undefined]);
  });

  it('a range includes its ends, and the plot keeps the rest', async () => {
    const [ranged, cut] = [
      await solve(decay({ range: [1, 9] })),
      await solve(decay({ x: T.slice(1, 10), y: Y.slice(1, 10) })),
    ];
    expect(ranged).toMatchObject({ x: near(cut.x), fit: { points: 9, outsideRange: 3 } });
    expect([...ranged.plot!.leftOut!.x]).toEqual([0, 10, 11]);
  });

  it.each<[object, RegExp]>([
    [{ weights: 1, sigma: 1 }, /both sigma and weights/],
    [{ weights: T.map((t) => 5 - t) }, /weight is -1 at point 6/],
    [{ range: [9, 1] }, /range must be the least and the most/],
    [{ range: [10, 20] }, /2 usable points within data\.range/],
  ])('refuses %j', async (fields, message) =>
    expect((await faultOf(solve(decay(fields)))).message).toMatch(message),
  );
});

describe('a loss', () => {
  const y = Y.with(3, 9).with(8, -2);
  it.each([
    ['huber', [10.1799799, 0.288519, 0.8552051]],
    ['cauchy', [10.1326456, 0.2948205, 0.9267865]],
  ] as const)("%s gives SciPy's answer, also by differences", async (loss, x) => {
    for (const gradient of ['best', 'differences'] as const)
      expect(await solve(decay({ y }), { loss, lossScale: 0.2, gradient })).toMatchObject({
        status: 'converged',
        x: near(x, 5),
      });
  });

  it('finds its own scale, and marks what it discounted', async () => {
    const { status, x, fit, plot, gradientSource } = await solve(decay({ y }), { loss: 'cauchy' });
    expect([status, gradientSource, plot!.discounted, fit!.aic]).toEqual([
      'converged',
      'automatic',
      [3, 8],
      undefined,
    ]);
    expect(x[1]).toBeCloseTo(0.3, 1);
    expect(fit!.lossScale).toBeLessThan(0.6);
  });

  it.each(['huber', 'cauchy'] as const)('%s passes exactly through exact points', async (loss) => {
    const exact = T.map((t) => (t === 4 ? 30 : 10 * Math.exp(-0.3 * t) + 1));
    expect(await solve(decay({ y: exact }), { loss })).toMatchObject({
      status: 'converged',
      x: near([10, 0.3, 1], 4),
    });
  });

  it('poisson gives the mean of counts, with its error, from a start that is no count', async () => {
    const text =
      'export const data = { x: [1, 2, 3, 4, 5], y: [0, 3, 1, 0, 2] }, x0 = [-1], model = (x, [mean]) => mean;';
    expect(await solve(text, { loss: 'poisson' })).toMatchObject({
      status: 'converged',
      x: near([1.2]),
      standardErrors: near([Math.sqrt(6) / 5]),
    });
    expect((await faultOf(solve(decay({ y }), { loss: 'poisson' }))).message).toMatch(/y is -2 at point 8/);
  });

  it('has no effect on a plain objective, which is said', async () => {
    const { warnings } = await solve('export const x0 = [1], f = ([x]) => x * x;', { loss: 'huber' });
    expect(warnings).toEqual([expect.stringMatching(/loss has no effect/)]);
  });
});

describe('derived quantities', () => {
  it('have their errors by the delta method', async () => {
    const { x, derived, covariance } = await solve(
      decay({}, 'export const derived = ({ a, k, c }) => ({ halfLife: Math.LN2 / k, top: a + c });'),
    );
    const [[aa, , ac], [, kk], [, , cc]] = covariance as number[][];
    expect(derived).toEqual({
      halfLife: {
        value: Math.LN2 / x[1],
        standardError: expect.closeTo((Math.LN2 * Math.sqrt(kk)) / x[1] ** 2, 7),
      },
      top: { value: x[0] + x[2], standardError: expect.closeTo(Math.sqrt(aa + 2 * ac + cc), 7) },
    });
  });

  it('go with any objective, and never cost it its answer', async () => {
    const plain = 'export const x0 = [0], cost = ([x]) => (x - 3) ** 2;';
    expect((await solve(`${plain} export const derived = ([x]) => ({ twice: 2 * x });`)).derived).toEqual({
      twice: { value: expect.closeTo(6, 6), standardError: null },
    });
    expect(await solve(`${plain} export const derived = () => { throw new Error('no'); };`)).toMatchObject({
      status: 'converged',
      warnings: [expect.stringMatching(/derived threw/)],
    });
  });
});

describe('the profile', () => {
  it("gives SciPy's intervals by the F test", async () => {
    const { intervals } = await solve(decay(), { intervals: 0.95 });
    expect(intervals![1]).toEqual(near([0.28066426, 0.32045051], 6));
  });

  it('leaves an end open, and ends at a bound', async () => {
    const text = `export const data = { x: [1, 2, 3, 4, 5], y: [1.1, 1.9, 3.1, 3.8, 4.7] }, x0 = { v: 10, k: 10 };
      export const model = (x, { v, k }) => v * x / (k + x);`;
    expect((await solve(text, { intervals: 0.99 })).intervals![1]).toEqual([expect.any(Number), null]);
    expect(
      (await solve(`${text} export const upper = { k: 500 };`, { intervals: 0.99 })).intervals![1][1],
    ).toBe(500);
  });

  it('gives the interval of a rare event', async () => {
    const text = 'export const x0 = [1], lower = [0], f = ([mean]) => mean - 3 * Math.log(mean);';
    const [[low, high]] = (await solve(text, { likelihood: true, intervals: 0.95 })).intervals as number[][];
    expect([low, high].map((mean) => 2 * (mean - 3 - 3 * Math.log(mean / 3)))).toEqual(
      near([3.841459, 3.841459], 4),
    );
  });

  it.each<[string, string, number, number]>([
    [
      'a wall',
      'export const x0 = [0.5], options = { likelihood: true }, f = ([p]) => (p <= 0 ? 1e8 * p * p : 0.5 * p * p);',
      0,
      1,
    ],
    [
      'a corner',
      'export const x0 = [0], options = { likelihood: true }, f = ([m]) => [1.2, 2.9, 3.4, 4.1, 7.5].reduce((sum, v) => sum + Math.abs(v - m), 0);',
      0.5,
      0.5,
    ],
    [
      'a bound',
      'export const data = { x: [10, 11, 12, 13], y: [19.9, 22, 24, 25.93], sigma: 0.1 }, x0 = [1, 1], lower = [-Infinity, 0], model = (x, [a, b]) => a * x + b;',
      0.03,
      0.004,
    ],
  ])('belies a standard error beside %s', async (_, text, below, above) => {
    const { fit, warnings } = await solve(text);
    expect(fit!.profileErrors).toEqual([
      { index: 0, below: expect.closeTo(below, 1.8), above: expect.closeTo(above, 1.8) },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/By the profile, the error is −/)]);
  });
});

it('takes the errors of a constrained fit within its active constraints', async () => {
  const tied = await solve(
    decay({}, "export const constraints = ({ a, c }) => ({ top: [a + c, '=', 11] });"),
    { intervals: 0.95 },
  );
  const solved = await solve(
    `export const data = ${JSON.stringify({ x: T, y: Y })}, x0 = [5, 1];
    export const model = (t, [a, k]) => a * Math.exp(-k * t) + 11 - a;`,
    { intervals: 0.95 },
  );
  const [a, k] = solved.standardErrors!;
  expect(tied).toMatchObject({
    status: 'converged',
    standardErrors: near([a, k, a], 5),
    fit: { degreesOfFreedom: 10 },
  });
  expect(tied.intervals![1]).toEqual(near(solved.intervals![1], 4));
});

describe('groups', () => {
  const random = new Random(2);
  const names = ['B2', 'A1', 'C3'];
  const ys = names.map((_, g) => T.map((t) => (4 + 3 * g) * Math.exp(-0.3 * t) + g + 0.1 * random.normal()));
  const long = { x: names.flatMap(() => T), y: ys.flat(), group: names.flatMap((name) => T.map(() => name)) };

  it('are each fitted as if alone, from a column of names or from several columns', async () => {
    const rest = 'export const derived = ({ k }) => ({ time: 1 / k });';
    const wide = inFile([], "y: ['B2', 'A1', 'C3']", rest);
    wide['d.csv'] = `t,${names.join()}\n${T.map((t, i) => [t, ...ys.map((y) => y[i])].join()).join('\n')}`;
    for (const files of [decay(long, rest), wide]) {
      const { status, groups, plot } = await solve(files);
      expect([status, groups!.map(({ name }) => name), plot!.groups!.length]).toEqual([
        'converged',
        names,
        3,
      ]);
      const { x, standardErrors, derived } = await solve(decay({ y: ys[2] }, rest));
      expect(Object.values(groups![2].parameters)).toEqual(near(x));
      expect(Object.values(groups![2].errors!)).toEqual(near(standardErrors!));
      expect(groups![2].derived!.time.standardError).toBeCloseTo(derived!.time.standardError!, 6);
    }
  });

  it.each(['', "export const shared = ['k'];"])('go on when one fails (%s)', async (rest) => {
    const result = await solve(
      decay({ x: [...long.x, 1], y: [...long.y, 1], group: [...long.group, 'lone'] }, rest),
    );
    expect(result.groups!.map(({ status }) => status)).toEqual([
      'converged',
      'converged',
      'converged',
      'failed',
    ]);
    expect(result).toMatchObject({
      status: 'stalled',
      message: expect.stringMatching(/3 of 4 groups converged, but not lone/),
    });
  });

  it('with shared parameters give the answer, the errors and the intervals of one large fit', async () => {
    const global = await solve(decay(long, "export const shared = ['k'];"), { intervals: 0.95 });
    const whole = await solve(
      `const [T, ys] = ${JSON.stringify([T, ys])};
      export const x0 = [1, 5, 5, 5, 0, 0, 0];
      export const residuals = (p) => ys.flatMap((y, g) => T.map((t, i) => p[1 + g] * Math.exp(-p[0] * t) + p[4 + g] - y[i]));`,
      { intervals: 0.95 },
    );
    const of = <Value>(values: Value[]): Value[] => [values[2], values[0], values[5]];
    expect(global).toMatchObject({
      status: 'converged',
      f: expect.closeTo(whole.f, 9),
      fit: { degreesOfFreedom: 29 },
    });
    expect(global.groups![1]).toMatchObject({
      x: near(of(whole.x)),
      standardErrors: near(of(whole.standardErrors!)),
    });
    expect(global.standardErrors).toEqual(near([null, whole.standardErrors![0], null]));
    expect(global.intervals![1]).toEqual(near(whole.intervals![0]));
    expect(global.groups![1].intervals![0]).toEqual(near(whole.intervals![2], 3));
  });

  it('refuse to share what is no parameter', async () => {
    expect((await faultOf(solve(decay(long, "export const shared = ['rate'];")))).message).toMatch(
      /"rate", which is no variable/,
    );
  });
});

it('keeps a narrow peak on a broad one, which a sample cannot see', async () => {
  const text = `const bell = (x, c, w) => Math.exp(-0.5 * ((x - c) / w) ** 2);
    export const x0 = { h: 1, c: 61.7, w: 0.01, H: 2, C: 50, W: 15 };
    export const model = (t, { h, c, w, H, C, W }) => h * bell(t, c, w) + H * bell(t, C, W);
    const x = Array.from({ length: 12000 }, (_, i) => i / 120);
    export const data = { x, y: x.map((t) => model(t, x0) + 0.3 * (Math.random() - 0.5)) };`;
  const { status, x } = await solve(text, { restarts: 2 });
  expect([status, x[1]]).toEqual(['converged', expect.closeTo(61.7, 2)]);
});
