import { isSolved, suite, WITH_DATA } from './suite.mjs';

export default function paperExperiment() {
  const line = `suite --recipe paper --starts random --method aggmbfgs,mlbfgs --time-limit 10 --threads 2${WITH_DATA}`;
  const { command, problems, runs, summary } = suite('paper-cutest', line);
  const both = problems.filter((pair) => pair.every(isSolved));
  const active = both.filter(([ours]) => ours.aggregations > 0);
  const [fewer, more] = [-1, 1].map(
    (sign) => active.filter(([a, m]) => Math.sign(a.evaluations - m.evaluations) === sign).length,
  );
  const near = both.filter(
    ([{ evaluations, paper }]) => Math.abs(Math.log(evaluations / paper.evaluations)) <= Math.log(1.25),
  );
  return [
    command,
    `Of ${both.length} problems on which both converged, AggMBFGS aggregated on ${active.length}, with fewer evaluations on ${fewer} and more on ${more}. ` +
      `Its evaluations are within 25% of the paper's on ${near.length}.`,
    summary,
    runs,
  ].join('\n\n');
}
