import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { makeTrace } from '../../src/experiment/trace';
import {
  decadesAxis,
  fittingAxis,
  linearAxis,
  logAxis,
  shareOf,
  ticksOf,
} from '../../src/report/figures/axes';
import { figureOf } from '../../src/report/figures/choose';
import { layOut } from '../../src/report/figures/draw/layout';
import { linePath } from '../../src/report/figures/draw/shapes';
import { landscapeFigure } from '../../src/report/figures/landscape';
import { line, points, PRINT_THEME, seriesStyle } from '../../src/report/figures/style';

const LETTER = 7;
const laidOut = (figure, width = 560) =>
  layOut(figure, width, { theme: PRINT_THEME, measure: (text) => LETTER * text.length }, 54);
const flat = (items) => items.flatMap((item) => (item.items ? flat(item.items) : item));
const labels = (axis, most = 7) => ticksOf(axis, most).map(({ label }) => label);
const marksOf = (figure, kind) =>
  figure.plots.flatMap(({ marks }) => marks.filter((mark) => mark.kind === kind));
const traceOf = (columns, length) =>
  makeTrace((name) => Float64Array.from(columns[name] ?? Array(length).fill(NaN)));

describe('an axis', () => {
  it.each([
    [
      [-1, 0.02, 3000],
      ['10⁻¹', '1', '10', '10²', '10³'],
    ],
    [
      [1.5, 40],
      ['2', '5', '10', '20'],
    ],
    [
      [1010, 1042],
      ['1,010', '1,020', '1,030', '1,040'],
    ],
  ])('that is logarithmic around %j has round labels', (values, expected) => {
    expect(labels(logAxis('', values))).toEqual(expected);
  });

  it('gives an exact zero a place and a label below every other value', () => {
    const axis = decadesAxis('', [5, 0.02, 0]);
    expect(shareOf(axis, 0)).toBeLessThan(shareOf(axis, 0.01));
    expect(labels(axis)).toEqual(['0', '10⁻²', '10⁻¹', '1', '10']);
  });

  it('is logarithmic only for values that span decades and are not negative', () => {
    const lists = [
      [24, 1e-20, 0],
      [7, 9],
      [5, -1e-9, 1e-12],
    ];
    expect(lists.map((values) => fittingAxis('', values).log ?? false)).toEqual([true, false, false]);
  });

  it('tells close ticks apart, without rounding noise', () => {
    expect(labels(linearAxis('', [7.999999, 7.9999992]), 3)).toEqual(['7.999999', '7.9999991', '7.9999992']);
    expect(labels(linearAxis('', [0.1, 0.3]), 3)).toEqual(['0.1', '0.2', '0.3']);
    expect(labels(linearAxis('', [-2e200, 0]), 3)).toEqual(['−2e200', '−1e200', '0']);
  });
});

describe('the layout', () => {
  it('keeps any numbers in the frame, with labels that differ, fit and do not overlap', () => {
    const values = fc.array(fc.oneof(fc.double(), fc.double({ min: 1, max: 1 + 1e-9 }), fc.integer()), {
      maxLength: 6,
    });
    const axes = fc.constantFrom(linearAxis, logAxis, decadesAxis, fittingAxis);
    const property = fc.property(
      values,
      values,
      axes,
      fc.integer({ min: 260, max: 1100 }),
      (x, y, axisOf, width) => {
        const marks = [line(x, y, { ink: 0 }), points(x, y, { ink: 0, label: 'long '.repeat(50) })];
        const figure = {
          summary: '',
          x: axisOf('x', x),
          plots: [{ y: axisOf('y', y), marks }],
          height: [200, 300],
        };
        const { items, frames } = laidOut(figure, width);
        expect(JSON.stringify(items)).not.toMatch(/NaN|Infinity|null/);
        for (const value of y.filter((each) => each > 0 && each < Infinity))
          expect(Math.abs(frames[0].y(value) - (frames[0].top + frames[0].bottom) / 2)).toBeLessThan(
            (frames[0].bottom - frames[0].top) / 2 + 1,
          );
        const texts = flat(items).filter(({ text }) => text);
        for (const [i, one] of texts.entries()) {
          const right = one.x + LETTER * one.text.length;
          expect(one.x >= 0 && right <= width, one.text).toBe(true);
          const overlaps = (other) =>
            Math.abs(other.y - one.y) < 11 && other.x < right && one.x < other.x + LETTER * other.text.length;
          expect(texts.slice(i + 1).filter(overlaps), one.text).toEqual([]);
        }
        const ticks = labels(figure.plots[0].y);
        expect(new Set(ticks).size).toBe(ticks.length);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  it('counts the entries that the key has no room for', () => {
    const marks = Array.from({ length: 1000 }, (_, k) => line([0], [0], { ink: k, label: `memory ${k}` }));
    const axis = linearAxis('', [0]);
    const { items, key } = laidOut({ x: axis, plots: [{ y: axis, marks }], height: [200, 200] });
    expect(items.map(({ text }) => text)).toContain(`and ${1000 - key.length} more`);
  });

  it('cuts a line at the frame in its own direction, and breaks it at NaN', () => {
    const path = (x, y) =>
      linePath(Float64Array.from(x), Float64Array.from(y), { left: 0, top: 0, right: 10, bottom: 10 });
    expect(path([4, 2e300, 2], [4, 1e300, 2])).toBe('M4 4L10 7M10 6L2 2');
    expect(path([1, 2, NaN, 3, 4], [1, 2, 2, 3, 4])).toBe('M1 1L2 2M3 3L4 4');
  });

  it("keeps every point of a landscape's path that doubles back and leaves the frame", () => {
    const grid = { kind: 'grid', x1: [0, 10], x2: [0, 10], size: 2, values: Float64Array.of(1, 2, 3, 4) };
    const [x1, x2] = [
      [9, 1, 50, 8, 2, 5],
      [1, 2, 3, 4, 5, 6],
    ];
    const { items, frames } = laidOut(
      landscapeFigure(grid, [{ label: '', series: 0, trace: traceOf({ x1, x2, step: x2 }, 6) }]),
    );
    const { path } = flat(items).find(({ stroke }) => stroke === PRINT_THEME.series[0]);
    const pixels = (i) =>
      [frames[0].x(x1[i]), frames[0].y(x2[i])].map((pixel) => +pixel.toFixed(2)).join(' ');
    for (const i of [0, 1, 3, 4, 5]) expect(path).toContain(pixels(i));
  });

  it('tells 35 series apart without colour', () => {
    const looks = Array.from({ length: 35 }, (_, k) => JSON.stringify({ ...seriesStyle(k), ink: 0 }));
    expect(new Set(looks).size).toBe(35);
  });
});

function run(varied, evaluations, { name = 'f.ts', constants, ...result } = {}) {
  const { method = 'aggmbfgs' } = varied;
  const counts = { iterations: 1, evaluations, aggregations: 0, seconds: 1 };
  return {
    label: JSON.stringify(varied),
    name,
    input: { path: name, constants },
    varied,
    options: { method, ...varied },
    trace: traceOf({}, 0),
    outcome: {
      kind: 'minimum',
      result: { status: 'converged', warnings: [], method, f: 1, x: [], ...counts, ...result },
    },
  };
}

describe('a sweep', () => {
  it('has a line through the medians for each method, in a band over the seeds', () => {
    const runs = [8, 2].flatMap((memory) =>
      ['aggmbfgs', 'mlbfgs'].flatMap((method, k) =>
        [1, 2, 9].map((seed) => run({ memory, method, seed }, 10 * memory + seed + 100 * k)),
      ),
    );
    const figure = figureOf({ runs });
    expect(marksOf(figure, 'line').map(({ label, x, y }) => [label, ...x, ...y])).toEqual([
      ['AggMBFGS', 2, 8, 22, 82],
      ['M-LBFGS', 2, 8, 122, 182],
    ]);
    const [{ lower, upper }] = marksOf(figure, 'band');
    expect([...lower, ...upper]).toEqual([21, 81, 29, 89]);
  });

  it('plots the answer against a constant, or what is asked for, and marks a run that did not converge', () => {
    const runs = [1, 2, 3].map((load) =>
      run({ load }, 7, {
        constants: { load },
        f: load ** 2,
        x: [-load],
        names: ['depth'],
        status: load === 2 ? 'budget' : 'converged',
      }),
    );
    const heights = (quantity) => [...marksOf(figureOf({ runs }, undefined, quantity), 'line')[0].y];
    expect([undefined, 'depth', 'evaluations'].map(heights)).toEqual([
      [1, 4, 9],
      [-1, -2, -3],
      [7, 7, 7],
    ]);
    expect([
      ...marksOf(figureOf({ runs }), 'points').find(({ label }) => label === 'not converged').x,
    ]).toEqual([2]);
    expect(figureOf({ runs }, 'sweep', 'dpth').refusal).toMatch(/"dpth".*f, depth, evaluations/);
  });

  it.each([
    [[1, 2, 3, 4, 5, 6, 7, 8, 9, 10], false],
    [[1, 10, 100], true],
    [[0, 0.01, 0.1, 1], true],
    [[-1, 1, 10, 100], false],
    [[1, 250, 500, 750, 1000], false],
  ])('over %j has a log axis: %s', (values, isLog) => {
    const { x } = figureOf({ runs: values.map((mu) => run({ mu }, 5)) });
    expect(x.log ?? false).toBe(isLog);
    for (const value of values) expect(Math.abs(shareOf(x, value) - 0.5)).toBeLessThanOrEqual(0.5);
  });

  it('is a heat map over two values', () => {
    const runs = [0, 1].flatMap((mu) => [3, 5, 10].map((memory) => run({ mu, memory }, 100 * mu + memory)));
    const figure = figureOf({ runs });
    const [{ x, y, values }] = marksOf(figure, 'cells');
    const [across, up] = [labels(figure.x), labels(figure.plots[0].y)];
    expect([...values]).toEqual(Array.from(x, (_, i) => 100 * up[y[i]] + Number(across[x[i]])));
    expect(values).toHaveLength(6);
  });

  it('over many problems takes the mean of those that were solved at every value', () => {
    const runs = [1, 2].flatMap((memory) =>
      [1, 10, 100, 1e6].map((cost) =>
        run({ memory }, memory * cost, {
          name: `p${cost}`,
          status: cost * memory > 1e6 ? 'budget' : 'converged',
        }),
      ),
    );
    const figure = figureOf({ runs }, 'sweep');
    expect([...marksOf(figure, 'line')[0].y]).toEqual([expect.closeTo(10), expect.closeTo(20)]);
    expect(figure.plots[0].title).toMatch(/3 of 4 problems/);
    expect(figureOf({ runs }).summary).toMatch(/^Performance profiles/);
  });
});

it("a profile steps up at each problem's ratio, and not before", () => {
  const runs = [10, 40].flatMap((cost) => [
    run({ method: 'aggmbfgs' }, 10, { name: `p${cost}` }),
    run({ method: 'mlbfgs' }, cost, { name: `p${cost}` }),
  ]);
  const [, { x, y }] = marksOf(figureOf({ runs }), 'line');
  expect([...x.slice(0, 3)]).toEqual([1, 4, 4]);
  expect([...y]).toEqual([0.5, 0.5, 1, 1]);
});
