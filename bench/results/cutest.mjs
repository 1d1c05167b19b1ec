import { geometricMean, ratio, shown, table } from '../figures.mjs';
import { SCIPY_EVALUATIONS } from './recorded.mjs';

const solved = (row) => row.status === 'converged';
const marked = (row, text) => (row.skipped ? 'skipped' : solved(row) ? text : `${text} (${row.status})`);
const total = (rows) => rows.reduce((sum, row) => sum + row.evaluations, 0).toLocaleString('en');

/** Each problem's rows, one for each method. */
async function runAll(
  { runner, PROBLEM_SIZES, dataFolder },
  recipe,
  starts,
  overrides,
  methods = ['aggmbfgs', 'mlbfgs'],
) {
  const solvers = methods.map((method) => ({ method, recipe }));
  const request = {
    kind: 'suite',
    problems: Object.keys(PROBLEM_SIZES),
    solvers,
    starts,
    dataFolder,
    overrides,
  };
  const outcome = await runner.start(
    request,
    ({ row }) => row && console.error(`${row.name} ${row.method}: ${row.status}`),
  ).outcome;
  if (outcome.kind !== 'suite') throw new Error(outcome.message);
  return request.problems.map((name) => outcome.rows.filter((row) => row.name === name));
}

export async function paperExperiment(context) {
  const timeLimit = 30;
  const pairs = await runAll(context, 'paper', 'random', { timeLimit, threads: 2 });
  const both = pairs.filter((pair) => pair.every(solved));
  const active = both.filter(([ours]) => ours.aggregations > 0);
  const relative = (field) =>
    geometricMean(both.map(([a, m]) => Math.max(1, a[field]) / Math.max(1, m[field])));
  const [fewer, more] = [-1, 1].map(
    (sign) => active.filter(([a, m]) => Math.sign(a.evaluations - m.evaluations) === sign).length,
  );
  const near = both.filter(
    ([a]) => Math.abs(Math.log(a.evaluations / a.paper.evaluations)) <= Math.log(1.25),
  ).length;
  const counts = ({ iterations, evaluations, aggregations }, all) =>
    [iterations, evaluations, ...(all ? [aggregations] : [])].join(' / ');
  return {
    claims: [
      [
        'AggMBFGS takes fewer iterations and evaluations than M-LBFGS on CUTEst',
        relative('evaluations') < 0.9 && more === 0
          ? 'Held'
          : fewer > more
            ? 'Only where it aggregates, and not always there'
            : 'Did not hold',
        `Of ${both.length} problems that both solved it aggregated on ${active.length}, with fewer evaluations on ${fewer} and more on ${more}. ` +
          `Geometric means over all ${both.length}: ${ratio(relative('iterations'))} the iterations, ${ratio(relative('evaluations'))} the evaluations.`,
      ],
      [
        'The printed algorithm gives the printed counts',
        near > both.length * 0.8 ? 'Held' : 'Not reproduced',
        `Our evaluations are within 25% of the paper's on ${near} of ${both.length}. Its starts were random and unseeded.`,
      ],
    ],
    markdown: [
      "## The paper's CUTEst experiment",
      `The paper's recipe, memory 5, its random starts with seed 1, and ${timeLimit} s a run where the paper allows an hour. Cells are iterations / ` +
        `evaluations, and aggregations for AggMBFGS. AggMBFGS solved ${pairs.filter(([a]) => solved(a)).length} of ${pairs.length}, and M-LBFGS ${pairs.filter(([, m]) => solved(m)).length}.`,
      table(
        ['Problem', 'n', 'AggMBFGS', 'M-LBFGS', "Paper's AggMBFGS", "Paper's M-LBFGS"],
        pairs.map(([a, m]) => [
          a.name,
          a.n,
          marked(a, counts(a, true)),
          marked(m, counts(m)),
          counts(a.paper, true),
          counts(m.paper),
        ]),
      ),
    ],
  };
}

export async function againstScipy(context) {
  const pairs = await runAll(context, 'tuned', 'standard', { stop: 'paper', threads: 2 });
  const timeLimit = 10;
  const defaults = (await runAll(context, 'tuned', 'standard', { timeLimit }, ['aggmbfgs'])).flat();
  const confirmed = defaults.filter(solved);
  const summary = ['AggMBFGS', 'M-LBFGS'].map((label, k) => {
    const rows = pairs.map((pair) => pair[k]).filter(solved);
    const shared = rows.filter((row) => row.name in SCIPY_EVALUATIONS);
    const ratios = shared.map((row) => row.evaluations / SCIPY_EVALUATIONS[row.name]);
    return [
      label,
      rows.length,
      `${geometricMean(ratios).toFixed(3)} ×`,
      ratio(geometricMean(ratios.toSorted((a, b) => a - b).slice(3, -3))),
      total(shared),
      total(rows),
    ];
  });
  const theirs = Object.values(SCIPY_EVALUATIONS).map((evaluations) => ({ evaluations }));
  return {
    markdown: [
      '## The tuned recipe against SciPy',
      "Standard starts, our default memory, the paper's stopping rule and 60 s a run, two at a time. SciPy's counts are from a recorded run of its L-BFGS-B, version 1.17, " +
        'with memory 10 and otherwise the same terms. Ratios are geometric means of evaluations over the problems that both solved. A few long, chaotic runs weigh heavily, so the second ratio leaves out our three best and three worst.',
      table(
        [
          'Solver',
          `Solved of ${pairs.length}`,
          'To SciPy',
          'Trimmed',
          "Evaluations on SciPy's solved",
          'On all solved',
        ],
        [...summary, ['SciPy', theirs.length, '', '', total(theirs), total(theirs)]],
      ),
      `The default stopping rule goes much further, and confirms the minimum. Under it ${confirmed.length} of ${defaults.length} converge within ${timeLimit} s each, ` +
        `in a geometric mean of ${Math.round(geometricMean(confirmed.map((row) => row.evaluations)))} evaluations. Those are in the last column.`,
      table(
        [
          'Problem',
          'SciPy',
          'AggMBFGS',
          'M-LBFGS',
          'Aggregations',
          "AggMBFGS's f",
          'Seconds',
          'Default rule',
        ],
        pairs.map(([a, m], k) => [
          a.name,
          SCIPY_EVALUATIONS[a.name] ?? 'not solved',
          marked(a, a.evaluations),
          marked(m, m.evaluations),
          a.aggregations,
          a.f.toPrecision(6),
          shown(a.seconds, 2),
          marked(defaults[k], defaults[k].evaluations),
        ]),
      ),
    ],
  };
}
