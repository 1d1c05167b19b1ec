import { describe, expect, it } from 'vitest';
import { observedRate } from '../../src/experiment/rate';
import { makeTrace } from '../../src/experiment/trace';
import { compareRuns } from '../../src/report/comparison/compare';
import { dataProfiles, performanceProfiles } from '../../src/report/comparison/profiles';
import { suiteCsvTable } from '../../src/report/comparison/suite-csv';
import { costRatio, summaryTable } from '../../src/report/comparison/summary';
import { comparisonTable } from '../../src/report/comparison/tables';
import { experimentText } from '../../src/report/terminal';

/** Of a run that makes ten evaluations an iteration. */
function traceOf(f, norms = f) {
  const columns = {
    f,
    gradientNorm: norms,
    gradientNorm2: norms,
    iteration: [...f.keys()],
    evaluations: f.map((_, k) => 1 + 10 * k),
  };
  return makeTrace((name) => Float64Array.from(columns[name] ?? f.map(() => NaN)));
}

function run(name, method, evaluations, { trace = traceOf([]), varied, options, asInPaper, ...result } = {}) {
  const counts = { iterations: 1, evaluations, aggregations: 0, seconds: 1 };
  return {
    label: `${name}, ${method}`,
    name,
    n: 2,
    inSuite: true,
    asInPaper,
    input: { path: '', cutest: name },
    varied: { method, ...varied },
    options: { method, ...options },
    trace,
    outcome: {
      kind: 'minimum',
      result: { status: 'converged', message: '', warnings: [], method, f: 1, x: [], ...counts, ...result },
    },
  };
}
const pair = (name, first, second, rest) => [
  run(name, 'aggmbfgs', first, rest),
  run(name, 'mlbfgs', second, rest),
];
const skipped = (each) => ({
  ...each,
  outcome: { kind: 'none', reason: 'failed', message: '', skipped: true },
});
const points = (profiles) =>
  profiles.map((profile) => profile.points.map(({ ratio, share }) => [ratio, share]));

const RUNS = [
  run('HILBERTA', 'aggmbfgs', 10, { asInPaper: true }),
  run('HILBERTA', 'mlbfgs', 30),
  run('B', 'aggmbfgs', 5, { status: 'stalled' }),
  run('B', 'mlbfgs', 50),
  ...pair('C', 0, 0).map(skipped),
];

it("sets the paper's counts beside ours where they compare, and names who did not converge", () => {
  const { columns, rows } = suiteCsvTable(compareRuns(RUNS));
  expect(columns.slice(2, 8)).toEqual([
    'AggMBFGS iterations',
    'AggMBFGS evaluations',
    'AggMBFGS aggregations',
    'M-LBFGS iterations',
    'M-LBFGS evaluations',
    "Paper's AggMBFGS iterations",
  ]);
  expect(rows[0]).toEqual(['HILBERTA', 2, 1, 10, 0, 1, 30, 13, 48, 10, 'converged']);
  expect(rows.map((cells) => cells.at(-1))).toEqual(['converged', 'AggMBFGS: stalled', 'skipped']);
});

it('gives no credit in a profile for a cheap failure, and leaves out what was skipped', () => {
  expect(points(performanceProfiles(compareRuns(RUNS), 'evaluations')).flat(2)).toEqual([
    1, 0.5, 3, 0.5, 1, 0.5, 3, 1,
  ]);
});

it('leaves out a problem that was stopped in the second turn, and says how many ran', () => {
  const runs = [
    ...pair('A', 10, 10),
    run('B', 'aggmbfgs', 10),
    run('B', 'mlbfgs', 3, { status: 'cancelled' }),
  ];
  const text = experimentText({ runs, plan: { problems: 12 } });
  expect(text.match(/\d+ of \d+ \w+/g)).toEqual(['1 of 1 converged', '1 of 1 converged', '1 of 12 problems']);
  const [first, second] = points(performanceProfiles(compareRuns(runs), 'evaluations'));
  expect(second).toEqual(first);
});

describe('a run that ends higher than another', () => {
  const higher = (f, rest) =>
    compareRuns([
      run('A', 'aggmbfgs', 90, { options: rest?.options }),
      run('A', 'mlbfgs', 9, { f, ...rest }),
    ]).entries.map(({ isHigher }) => isHigher);

  it('wins nothing', () => {
    const comparison = compareRuns([
      run('A', 'aggmbfgs', 90),
      run('A', 'mlbfgs', 9, { f: 16 }),
      ...pair('B', 5, 5),
    ]);
    const { rows, best, columns } = comparisonTable(comparison);
    expect(rows[0]).toContain('16†');
    expect([best[0][columns.indexOf('Evals')], best[0][columns.lastIndexOf('Evals')]]).toEqual([true, false]);
    expect(best[1]).not.toContain(true);
    expect(costRatio(comparison, 1, 'evaluations')).toEqual({ mean: 1, cases: 1 });
  });

  it('is the lower one, under maximize', () =>
    expect(higher(16, { options: { maximize: true } })).toEqual([true, false]));

  it('is told from one that was still falling to the same minimum', () => {
    const slow = Array.from({ length: 50 }, (_, k) => 1 + 1 / (k + 1));
    expect(
      higher(slow.at(-1), {
        trace: traceOf(
          slow,
          slow.map((f) => f - 1),
        ),
      }),
    ).toEqual([false, false]);
    const settled = slow.map((_, k) => 1.02 + 0.5 ** k);
    expect(
      higher(settled.at(-1), {
        trace: traceOf(
          settled,
          settled.map((_, k) => 0.7 ** k),
        ),
      }),
    ).toEqual([false, true]);
  });
});

describe('the summary', () => {
  const suite = (costs) => compareRuns(costs.flatMap((cost, k) => pair(`P${k}`, 100, cost)));

  it("has the geometric mean, with Student's interval", () => {
    // The logarithms to base 2 are 1, 2 and 3; t is 4.3027 for two degrees of freedom.
    const { mean, interval } = costRatio(suite([200, 400, 800]), 1, 'evaluations');
    expect([mean, ...interval].map(Math.log2)).toEqual(
      [2, 2 - 2.4841, 2 + 2.4841].map((each) => expect.closeTo(each, 3)),
    );
  });

  it.each([
    [[80, 120, 90, 105], 'tie'],
    [[50, 52, 49, 55], 'better'],
    [[150, 152, 149, 155], 'worse'],
  ])('calls %j against 100 %s', (costs, verdict) =>
    expect(summaryTable(suite(costs)).rows[1][2]).toContain(verdict),
  );

  it('is no surer for many seeds of the same problems', () => {
    const seeded = [1, 2, 3, 4].flatMap((seed) => [
      ...pair('A', 100, 80, { varied: { seed } }),
      ...pair('B', 100, 95, { varied: { seed } }),
    ]);
    expect(costRatio(compareRuns(seeded), 1, 'evaluations').interval).toEqual(
      costRatio(suite([80, 95]), 1, 'evaluations').interval.map((each) => expect.closeTo(each, 9)),
    );
  });

  it("keeps the review's evaluations apart", () => {
    const runs = [run('A', 'aggmbfgs', 110, { reviewEvaluations: 100 }), run('A', 'mlbfgs', 20)];
    expect(costRatio(compareRuns(runs), 1, 'evaluations').mean).toBeCloseTo(2, 12);
  });
});

it('counts in a data profile the evaluations until nearly all of the best fall is made', () => {
  const runs = [
    run('A', 'aggmbfgs', 99, { f: 0, trace: traceOf([1, 1e-3, 1e-6, 0]) }),
    run('A', 'mlbfgs', 11, { f: 0.5, trace: traceOf([1, 0.5]) }),
  ];
  expect(points(dataProfiles(compareRuns(runs))).flat(2)).toEqual([1, 0, 21, 1, 1, 0, 21, 0]);
});

it.each([
  ['linear', 60, (k) => 0.8 ** k],
  ['superlinear', 8, (k) => 0.5 ** (1.6 ** k)],
  ['sublinear', 2000, (k) => (k + 1) ** -2],
  [undefined, 3, (k) => 0.01 ** k],
])('observes the rate %s', (kind, length, norm) => {
  const rate = observedRate(traceOf(Array.from({ length }, (_, k) => norm(k))));
  expect(rate?.kind).toBe(kind);
  if (kind === 'linear') expect(rate.factor).toBeCloseTo(0.8, 9);
});
