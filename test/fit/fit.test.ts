import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors';
import { Random } from '../../src/base/random';
import { minimize } from '../../src/index';
import { loadObjective } from '../../src/objective/load';
import type { MinimizeResult } from '../../src/objective/types';
import { compiler, distance, faultOf, load, solve, write, type Files } from '../objective/workbench';
import { CURVES, fileOf, madeFit, polished } from './population';

// For a line through these: slope 1.9, intercept 1.2, f = 1.9, x̄ = 2, Σ(x − x̄)² = 10 and Σ(y − ȳ)² = 38.
const X = [0, 1, 2, 3, 4];
const Y = [1, 4, 4, 7, 9];
const POINTS = `{ x: [${X.join()}], y: [${Y.join()}] }`;
const VARIANCE = 1.9 / 3;
const ERRORS = [Math.sqrt(VARIANCE / 10), Math.sqrt(VARIANCE * (1 / 5 + 4 / 10))];

const fit = (model: string, rest = '', x0 = '{ a: 1, b: 1 }', data = POINTS): string =>
  `export const data = ${data};\nexport const x0 = ${x0};\nexport const model = ${model};\n${rest}`;
const LINE = '(t, { a, b }) => a * t + b';
const near = (values: (number | null)[], digits = 9): unknown[] =>
  values.map((value): unknown => (value === null ? null : expect.closeTo(value, digits)));

describe('a straight line', () => {
  it('has the errors, the measures and the band of the textbook', async () => {
    const result = await solve(fit(LINE));
    expect(result).toMatchObject({
      status: 'converged',
      gradientSource: 'automatic',
      warnings: [],
      x: near([1.9, 1.2]),
      standardErrors: near(ERRORS),
      fit: { points: 5, degreesOfFreedom: 3 },
    });
    expect([result.f, result.fit!.rSquared, result.fit!.aic]).toEqual(
      near([1.9, 0.95, 5 * Math.log(1.9 / 5) + 4]),
    );
    expect(result.covariance![0][1]).toBeCloseTo((-2 * VARIANCE) / 10, 9);
    expect(result.correlations![0]).toEqual(near([1, -2 / Math.sqrt(6)]));
    const { residuals, curve } = result.plot!;
    expect([...residuals]).toEqual(near([-0.2, 0.9, -1, 0.1, 0.2]));
    expect([curve!.x[0], curve!.y[0], curve!.x.at(-1)]).toEqual(near([0, 1.2, 4]));
    expect((curve!.upper![0] - 1.2) / ERRORS[1]).toBeCloseTo(3.182, 1);
  });

  it.each<[string, Files, string?]>([
    ['separate arguments', fit('(t, a, b) => a * t + b', '', '[1, 1]')],
    ['a branch', fit('(t, p) => (t > 0 ? p[0] * t + p[1] : p[1])', '', '[1, 1]')],
    [
      'a look-up by t',
      fit('(t, { a, b }) => a * table.get(t) + b', 'const table = new Map([0, 1, 2, 3, 4].entries());'),
    ],
    ['parameters that it changes', fit('(t, p) => p.reverse()[1] * t + p[0]', '', '[1, 1]')],
    ['text', fit('(t, { a, b }) => Number(`${a}`) * t + b'), 'differences'],
    ['a helper beside it', fit('(t, { a, b }) => times(a, t) + b', 'export const times = (u, v) => u * v;')],
    [
      'two predictors',
      fit(
        '([u, v], { a, b }) => a * u + b * v',
        '',
        undefined,
        `{ x: [[${X.join()}], [1, 1, 1, 1, 1]], y: [${Y.join()}] }`,
      ),
    ],
    [
      'residuals',
      `export const x0 = [1, 1], residuals = (a, b) => [${Y.join()}].map((y, t) => a * t + b - y);`,
    ],
    [
      'a file',
      {
        'a.ts': fit(LINE, '', undefined, "{ file: 'd.csv', x: 'T', y: 1 }"),
        'd.csv': `t;v\n${Y.map((y, t) => `${t};${y},0`).join('\n')}`,
      },
    ],
  ])('is the same with %s', async (_name, files, gradientSource = 'automatic') => {
    expect(await solve(files)).toMatchObject({
      status: 'converged',
      gradientSource,
      x: near([1.9, 1.2], 8),
      standardErrors: near(ERRORS, 8),
    });
  });

  it('is the same in the library', () => {
    const result = minimize({ data: { x: X, y: Y }, x0: { a: 1, b: 1 }, model: (t, { a, b }) => a * t + b });
    expect(result).toMatchObject({
      parameters: { a: expect.closeTo(1.9, 9) },
      standardErrors: near(ERRORS, 8),
    });
  });

  it('has absolute errors with a sigma', async () => {
    const result = await solve(fit(LINE, '', undefined, `{ ...${POINTS}, sigma: 0.5 }`));
    expect([result.f, result.fit!.reducedChiSquared, result.standardErrors![0]]).toEqual(
      near([7.6, 7.6 / 3, 0.5 / Math.sqrt(10)]),
    );
  });

  it.each(["export const fixed = ['b'];", 'export const upper = { b: 1 };'])(
    'counts one parameter after %s',
    async (rest) => {
      // With b = 1: a = Σt(y − 1)/Σt² = 59/30, and f = Σ(y − 1)² − 59²/30.
      const f = 118 - 59 ** 2 / 30;
      expect(await solve(fit(LINE, rest))).toMatchObject({
        x: near([59 / 30, 1]),
        standardErrors: near([Math.sqrt(f / 4 / 30), null]),
        fit: { degreesOfFreedom: 4 },
      });
    },
  );

  it('gives no error to parameters that only act together, and the right one to the rest', async () => {
    const result = await solve(fit('(t, { a, b, c }) => a * c * t + b', '', '{ a: 1, b: 1, c: 2 }'));
    expect(result).toMatchObject({
      standardErrors: near([null, ERRORS[1], null], 7),
      fit: { undetermined: [0, 2], degreesOfFreedom: 3 },
    });
    expect(result.warnings).toContainEqual(expect.stringMatching(/do not determine a and c/));
  });

  it('gives no error to a parameter that has no effect at the solution', async () => {
    const level = '{ x: [0, 1, 2, 3, 4], y: [4, 4, 4, 4, 4] }';
    const result = await solve(
      fit('(t, { a, k, c }) => a * t * Math.cos(k * t) + c', '', '{ a: 1, k: 1, c: 1 }', level),
    );
    expect([result.fit!.undetermined, result.standardErrors![1]]).toEqual([[1], null]);
  });

  it('leaves out missing points, and says so', async () => {
    const result = await solve(
      fit(LINE, '', undefined, `{ x: [${X.join()}, 5, NaN], y: [${Y.join()}, null, 1], err: 1 }`),
    );
    expect(result.x).toEqual(near([1.9, 1.2]));
    expect(result.warnings).toEqual([
      expect.stringMatching(/2 points/),
      expect.stringMatching(/data\.err is ignored/),
    ]);
  });
});

it('solves a polynomial in years as well as one about their middle', async () => {
  const cubic = (centre: number): string => `const x = Array.from({ length: 40 }, (_, i) => 1980 + i);
    export const data = { x, y: x.map((t) => (t - 1990) ** 2 / 50 + (t - 2000) ** 3 / 1000 + Math.random()) };
    export const x0 = [0, 0, 0, 0], model = (t, p) => p.reduce((sum, c, k) => sum + c * (t - ${centre}) ** k, 0);`;
  const [raw, centred] = [await solve(cubic(0)), await solve(cubic(2000))];
  expect(raw.status).toBe('converged');
  expect([raw.x[3] / centred.x[3], raw.standardErrors![3]! / centred.standardErrors![3]!]).toEqual(
    near([1, 1], 5),
  );
});

describe('a file of the first release', () => {
  it.each([
    `export const data = ${POINTS}, x0 = [0], model = (t, p) => p[0] * t, f = ([x]) => (x - 3) ** 2;`,
    `export const data = ${POINTS}, x0 = [0], model = (x, unused) => (x[0] - 3) ** 2;`,
    'export const x0 = [0], residuals = ([x]) => (x - 3) ** 2;',
  ])('is not taken for a fit: %s', async (text) => {
    const result = await solve(text);
    expect([result.x, result.fit]).toEqual([near([3], 7), undefined]);
  });
});

describe('a fit is refused with its cause and line', () => {
  const withData = (data: string): string => fit(LINE, '', undefined, data);
  it.each<[Files, RegExp, number]>([
    [withData('{ x: [1], y: [2] }'), /1 usable point, but there are 2 parameters/, 1],
    [withData('{ x: [1, 2, 3], y: [2, 3] }'), /data\.x has 3 entries, but data\.y has 2/, 1],
    [withData("{ x: [1, '2'], y: [2, 3] }"), /data\.x\[1\] must be a finite number/, 1],
    [withData('{ x: [1, 2], y: [2, 3], sigma: [1, 0] }'), /sigma is 0 at point 1/, 1],
    [withData('[[1, 2], [2, 3]]'), /data must be like/, 1],
    [withData("{ file: 'none.csv' }"), /none\.csv/, 1],
    [fit('(t, { a, k }) => a * t + k'), /reads k, but x0 has a and b/, 3],
    [fit('(t, { a }) => { a * t; }'), /Is a return missing/, 3],
    [fit(LINE, 'export const options = { maximize: true };'), /cannot have the option maximize/, 4],
    [`export const x0 = { a: 1, b: 1 };\nexport const model = ${LINE};`, /needs points to fit/, 2],
    ['export const x0 = [1];\nexport const residuals = () => ({});', /must return an array/, 2],
  ])('%s', async (files, message, line) => {
    const fault = await faultOf(solve(files));
    expect(fault).toBeInstanceOf(InputError);
    expect(fault.message).toMatch(message);
    expect(fault.location?.line).toBe(line);
  });
});

describe('a data file', () => {
  const files = {
    'a.ts': fit('(t, { a, b }) => a * Math.log(t) + b', '', undefined, "{ file: 'd.csv' }"),
    'd.csv': 'dose,y\n1,2\n-1,3\n2,5\n',
  };

  it('has its line named where the model has no value', async () => {
    expect(await solve(files)).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(/dose = -1 \(line 3 of d\.csv\) is NaN/),
    });
  });

  it('is read as the editor has it, and is part of the hash', async () => {
    const path = write(files);
    const unsaved = { [path.replace(/a\.ts$/, 'd.csv')]: '1,1\n1,3\n' };
    const [saved, edited] = [
      await load(files),
      await loadObjective(await compiler.compile({ path, unsaved })),
    ];
    expect(edited.value(Float64Array.of(0, 0))).toBe(10);
    expect(edited.data!.hashWith('')).not.toBe(saved.data!.hashWith(''));
  });
});

describe('a careless start', () => {
  it.each(Object.keys(CURVES))('reaches the best minimum of %s', async (name) => {
    const made = madeFit(name, 21);
    const { status, f } = await solve(fileOf(made));
    expect(status).toBe('converged');
    expect(f / polished(made, Object.values(made.truth))).toBeCloseTo(1, 6);
  });

  it('keeps the first answer on view, and is not searched from with restarts: 0', async () => {
    const text = fileOf({ ...madeFit('sine', 2), x0: { a: 1, w: 1e-3, p: 0, c: 0 } });
    const [searched, alone] = [await solve(text), await solve(text, { restarts: 0 })];
    expect(searched.f).toBeLessThan(alone.f / 10);
    expect(searched.message).toMatch(/from further start \d+ of 20/);
    expect([searched.starts![0].f, alone.starts]).toEqual([alone.f, undefined]);
    expect(searched.plot!.firstCurve).toEqual(alone.plot!.curve!.y);
  });

  it('is not led to an alias of the frequency', async () => {
    for (const seed of [2, 4, 6]) {
      const made = madeFit('sine', seed);
      // Rounding makes the spacing uneven, so that by chance some alias fits a little better.
      const t = made.t.map((value) => Number(value.toPrecision(5)));
      const { x } = await solve(fileOf({ ...made, t, x0: { ...made.x0, w: made.truth.w / 3 } }));
      expect(x[1] / made.truth.w).toBeCloseTo(1, 1);
    }
  });

  it('never calls the model outside the bounds', () => {
    const { t, y, truth } = madeFit('lorentzian', 3);
    const bounds = { a: [0, 2 * truth.a], m: [0, t.at(-1)!], w: [1e-3, 0.9 * truth.w] };
    const strays: object[] = [];
    const model = (at: number, p: Record<string, number>): number => {
      if (Object.entries(bounds).some(([name, [low, high]]) => !(p[name] >= low && p[name] <= high)))
        strays.push(p);
      return p.a / (1 + ((at - p.m) / p.w) ** 2) + p.c;
    };
    const result = minimize({
      data: { x: t, y },
      x0: { a: 1, m: -1, w: 1, c: 1 },
      model,
      bounds,
      options: { restarts: 4 },
    });
    expect(strays).toEqual([]);
    expect(result).toMatchObject({ status: 'converged', activeBounds: [{ index: 2, side: 'upper' }] });
  });

  it('stays inside them where the model has a special case on one', async () => {
    // The copy that is traced for gradients has its own globalThis.
    const model = `(t, { a, b }) => {
      if (a < 0) process.env.HAS_STRAYED = 'yes';
      return a === 0 ? b : a * t + b;
    }`;
    const result = await solve(fit(model, 'export const bounds = { a: [0, 5] };', '{ a: 0, b: 1 }'));
    expect(process.env.HAS_STRAYED).toBeUndefined();
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic', x: near([1.9, 1.2]) });
  });
});

describe('many points', () => {
  const peak = (width: number, x0: string): string => `
    const x = Float64Array.from({ length: 12000 }, (_, i) => i / 1200);
    export const model = (t, { a, m, w }) => a * Math.exp(-(((t - m) / w) ** 2));
    export const data = { x, y: x.map((t) => model(t, { a: 3, m: 4, w: ${width} }) + Math.random() / 10 - 0.05) };
    export const x0 = ${x0};`;
  const expectLeast = async (text: string, result: MinimizeResult): Promise<void> => {
    const { value } = await load(text);
    expect(result.status).toBe('converged');
    expect(distance(result.x.slice(0, 2), [3, 4])).toBeLessThan(0.1);
    // One standard error along a parameter with no correlations raises f by one variance.
    const variance = result.f / result.fit!.degreesOfFreedom!;
    for (const sign of [-1, 1]) {
      const moved = Float64Array.from(
        result.x,
        (v, j) => v + (j === 1 ? sign * result.standardErrors![1]! : 0),
      );
      expect((value(moved) - result.f) / variance).toBeCloseTo(1, 1);
    }
  };

  it('are fitted through a sample, to the minimum of them all', async () => {
    const text = peak(0.5, '{ a: 2, m: 4.2, w: 1 }');
    const result = await solve(text, { restarts: 0 });
    expect(result.message).toMatch(/sample/);
    await expectLeast(text, result);
  });

  it('are all used where a sample would miss a narrow peak', async () => {
    const text = peak(0.003, '{ a: 2, m: 4.001, w: 0.004 }');
    await expectLeast(text, await solve(text, { restarts: 0 }));
    await expectLeast(text, await solve(text, { restarts: 2 }));
  });

  it('are searched from a careless start', async () => {
    const text = peak(0.5, '{ a: 1, m: 40, w: 1 }');
    await expectLeast(text, await solve(text, { restarts: 3 }));
  });
});

describe('a likelihood', () => {
  const random = new Random(5);
  const sample = Array.from({ length: 50 }, () => 1000 + 0.01 * random.normal());
  const mean = sample.reduce((a, b) => a + b) / 50;
  const deviation = Math.sqrt(sample.reduce((sum, v) => sum + (v - mean) ** 2, 0) / 50);
  const NEGATIVE = `[${sample.join()}].reduce((sum, v) => sum + Math.log(s) + ((v - m) / s) ** 2 / 2, 0)`;
  const START = 'export const x0 = { m: 999.9, s: 0.1 }, lower = { s: 1e-9 };';

  it.each([
    [NEGATIVE, {}],
    [`-${NEGATIVE}`, { maximize: true }],
    [NEGATIVE, { gradient: 'differences' as const }],
  ])('gives the errors of a normal sample (%#)', async (f, options) => {
    const result = await solve(`${START} export const f = ({ m, s }) => ${f};`, {
      likelihood: true,
      ...options,
    });
    const exact = [deviation / Math.sqrt(50), deviation / Math.sqrt(100)];
    expect(result.standardErrors!.map((error, j) => error! / exact[j])).toEqual(near([1, 1], 4));
    expect(result.fit!.aic).toBeCloseTo(100 * Math.log(deviation) + 50 + 4, 6);
  });

  it('names what it does not determine', async () => {
    const text = 'export const x0 = [1, 2, 0], f = (a, b, c) => (a * b - 3) ** 2 + (c - 1) ** 2 / 8;';
    expect(await solve(text, { likelihood: true })).toMatchObject({
      standardErrors: near([null, null, 2], 6),
      fit: { undetermined: [0, 1] },
    });
  });
});
