// Results as the panel words and pictures them.
import { describe, expect, it } from 'vitest';
import { fitTable } from '../../src/report/fit-table';
import { landscapeRegion } from '../../src/run/landscape-region';
import { Run } from '../../src/run/run';
import { Experiment } from '../../src/editor/experiments/experiment';
import { Feed } from '../../src/editor/panel/feed';
import { picturesOf } from '../../src/report/figures/pictures';
import { runView } from '../../src/editor/panel/run-view';
import { restartsTable, scatteredStarts } from '../../src/report/starts';
import { parseExperiment, serializeExperiment } from '../../src/experiment/file-format';
import { makeTrace } from '../../src/experiment/trace';
import { minimize } from '../../src/index';
import { MEMORY_ACTIONS } from '../../src/solver/types';

const SUMMARY = { status: 'converged', message: '', warnings: [], method: 'aggmbfgs', recipe: 'tuned' };
const minimum = (fields) => ({ ...SUMMARY, f: 1, x: [1, 2], gradientSource: 'automatic', ...fields });
const eigenvalue = (fields) => ({ ...SUMMARY, quantity: 'largest-magnitude', imaginary: 0, ...fields });

function ended(result, request = {}) {
  const kind = 'x' in result ? 'minimize' : 'eig';
  const run = new Run({ kind, path: 'f.ts', overrides: {}, ...request });
  run.finish({ kind: kind === 'eig' ? 'eigenvalue' : 'minimum', result });
  return run;
}

it('counts the aggregations of a reopened run that ended with no result', () => {
  const actions = (['none', 'aggregated', 'added', 'replaced'] as const).map((name) =>
    MEMORY_ACTIONS.indexOf(name),
  );
  const trace = makeTrace((name) => Float64Array.from(name === 'action' ? actions : [0, 1, 2, 3]));
  const outcome = { kind: 'none', reason: 'cancelled', message: '' } as const;
  const run = Run.restore({ label: '', input: { path: 'a.mtx' }, options: {}, trace, outcome }, 0);
  expect(runView(run).cells).toMatchObject({ iterations: '3', aggregations: '2' });
});

describe('a minimum', () => {
  const held = minimum({
    x: [2.5010143, 5],
    names: ['radius', 'height'],
    accuracy: [1e-4, 0],
    bounds: { lower: [0, -Infinity], upper: [Infinity, 5] },
    activeBounds: [{ index: 1, side: 'upper' }],
  });

  it('has its variables by name, to the digits that are settled, and the bound that holds it', () => {
    const { answer, plane, cells } = runView(ended(held));
    expect(answer.variables).toMatchObject([
      { name: 'radius', value: '2.501', full: '2.5010143' },
      { name: 'height', value: '5', full: '5', note: 'at its upper bound' },
    ]);
    expect(cells.x).toBe('radius = 2.501, height = 5');
    expect(plane.bounds.map(({ label, holds }) => [label, holds])).toEqual([
      ['radius ≥ 0', false],
      ['height ≤ 5', true],
    ]);
  });

  it('is mapped inside its box, and sliced where a variable is fixed', () => {
    expect(landscapeRegion([ended(held)])).toMatchObject({ kind: 'grid', x2: [2.5, 5] });
    const fixed = Object.assign(ended({ ...held, bounds: { lower: [0, 5], upper: [9, 5] } }), { x0: [1, 5] });
    expect(landscapeRegion([fixed])?.kind).toBe('slice');
  });

  it('writes R² past its nines, and lists the strongest correlation first', () => {
    const correlations = [
      [1, 0.2, null, -0.9],
      [0.2, 1, null, 0.5],
    ];
    const view = runView(
      ended(minimum({ x: [1, 2, 3, 4], fit: { rSquared: 0.99999876, aic: NaN }, correlations })),
    );
    expect(view.answer.facts[0]).toEqual({ name: 'fit', text: 'R² 0.9999988' });
    expect(view.answer.tables[0].rows.map(([, , value]) => value)).toEqual(['-0.9000', '0.5000', '0.2000']);
  });

  it('is on view while other starts are tried, and its picture is sent once', () => {
    const run = new Run({ kind: 'minimize', path: 'f.ts', overrides: {} });
    const [feed, experiment] = [new Feed(), new Experiment([run.request])];
    experiment.runs.push(run);
    const plot = { kind: 'residuals', x: Float64Array.of(0) };
    run.apply({ kind: 'provisional', result: minimum({ plot }) });
    const [first] = feed.next(experiment, undefined).runs;
    expect(first).toMatchObject({
      view: { state: 'running', answer: { variables: [{ value: '1' }, { value: '2' }] } },
      pictures: { fit: plot },
    });
    run.apply({ kind: 'progress', activity: 'Start 2' });
    expect(feed.next(experiment, undefined).runs).toMatchObject([{ pictures: undefined }]);
  });
});

describe('several starts', () => {
  const scatteredView = (runs) => scatteredStarts(runs.map((run) => run.stored()));
  const startsIn = (unit) =>
    [
      { f: 2, x: [1, 1e-9] },
      { f: 1, x: [-1, 0] },
      { f: 2, x: [1 + 1e-7, -1e-8] },
      { f: 0, x: [5, 5], status: 'stalled' },
    ].map(({ x, ...rest }) => ({
      status: 'converged',
      ...rest,
      x0: [unit, unit],
      x: x.map((at) => at * unit),
    }));

  it.each([1, 1e-9])('are grouped by where they ended, in units of %d', (unit) => {
    const { rows } = restartsTable(minimum({ starts: startsIn(unit) }), false);
    expect(rows.map(([end, f, , count, from]) => [end, f, count, from])).toEqual([
      ['Minimum 1', '1', 1, '1'],
      ['Minimum 2', '2', 2, 'x0, 2'],
      ['Stalled', '0', 1, '3'],
    ]);
  });

  it('give the same table as restarts or as runs, with the highest first when maximising', () => {
    const runs = startsIn(1).map((start, seed) =>
      ended(minimum(start), { start: { scattered: true }, overrides: { seed, maximize: true } }),
    );
    expect(scatteredView(runs).best).toBe(0);
    const leading = ({ rows }) => rows.map((row) => row.slice(0, -1));
    expect(leading(scatteredView(runs).table)).toEqual(
      leading(restartsTable(minimum({ starts: startsIn(1) }), true)),
    );
    expect(scatteredView(runs).table.rows[0]).toEqual(['Maximum 1', '2', 'x = (1, 0)', 2, '0, 2']);
  });

  it.each([1, 1e-6])('are told apart as runs in units of %d, also when reopened', (unit) => {
    const runs = startsIn(unit).map(({ x0, x, f, status }, seed) => {
      const result = { ...minimize(([a, b]) => a * a + b * b, [1, 1]), x, f, status };
      const run = new Run({ kind: 'minimize', path: 'f.ts', overrides: {}, start: { scattered: true } });
      // One start may fall near 0 by chance, and says nothing of the units.
      run.apply({ kind: 'started', options: { seed }, x0: seed === 0 ? [0, 1e-9 * unit] : x0 });
      run.finish({ kind: 'minimum', result });
      return run;
    });
    const text = serializeExperiment({ title: '', created: '', runs: runs.map((run) => run.stored()) });
    for (const shown of [runs, parseExperiment(text, 'saved').runs.map((run, k) => Run.restore(run, k))])
      expect(scatteredView(shown).table.rows.map((row) => row.at(-1))).toEqual(['1', '0, 2', '3']);
  });
});

describe("a fit's picture", () => {
  it('keeps the outliers and the first decades of many points, in a sample of bounded size', () => {
    const x = Float64Array.from({ length: 300_000 }, (_, i) => ((i * 7919) % 300_000) + 1);
    const [y, residuals] = [x.map(Math.log), x.map(Math.sin)];
    [y[123_456], residuals[77]] = [99, -42];
    const { fit } = picturesOf({ kind: 'minimum', result: minimum({ plot: { x, y, residuals } }) });
    expect(fit.total).toBe(300_000);
    expect(fit.x.length).toBeLessThan(20_100);
    expect(fit.x[fit.y.indexOf(99)]).toBe(x[123_456]);
    expect(fit.x[fit.residuals.indexOf(-42)]).toBe(x[77]);
    expect([1, 2, 3, 10].every((value) => fit.x.includes(value))).toBe(true);
  });

  it('is exported with the fitted values, and with a curve longer than the data', () => {
    const of = (...values) => Float64Array.from(values);
    const curve = { x: of(0, 1), y: of(3, 4) };
    expect(
      fitTable({
        plot: { kind: 'curve', xLabel: 't', yLabel: 'v', x: of(1), y: of(5), residuals: of(1), curve },
      }),
    ).toEqual({
      columns: ['t', 'v', 'fitted', 'residual', 'curve x', 'curve y'],
      rows: [
        [1, 5, 4, 1, 0, 3],
        [undefined, undefined, undefined, undefined, 1, 4],
      ],
    });
  });
});

describe('eigenvalues', () => {
  it('have a modulus and a relative residual, also in a result that lists neither', () => {
    const { answer } = runView(
      ended(eigenvalue({ eigenvalue: 3e6, imaginary: 4e6, residual: 5e-3, matvecs: 9 })),
    );
    expect(answer.facts.slice(0, 2).map(({ text }) => text)).toEqual([
      '5000000',
      '0.005 (relative 1e-9), after 9 matrix products',
    ]);
    expect(answer.tables).toEqual([]);
  });

  it("keep a long vector's largest entries in its picture", () => {
    const real = new Float64Array(100_000).fill(1e-3);
    real.set([0.5, -0.7, 0.4], 31_415);
    const { spectrum } = picturesOf({
      kind: 'eigenvalue',
      result: eigenvalue({ eigenvalue: 1, vector: { real } }),
    });
    const [{ rows, entries, largest }] = spectrum.vectors;
    expect(largest.slice(0, 3).map(({ row }) => row)).toEqual([31_417, 31_416, 31_418]);
    expect(entries[rows.indexOf(31_418)]).toBe(0.4);
    expect(rows.length).toBeLessThan(1100);
  });
});
