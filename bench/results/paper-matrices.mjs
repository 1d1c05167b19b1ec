import { suite } from './suite.mjs';

export default function matrixExperiment() {
  const line =
    'suite ../shared/matrices/paper --recipe paper --method aggmbfgs,examples/methods/mlbfgs-armijo.ts --check';
  const { command, problems, runs } = suite('paper-matrices', line);
  const pairs = problems.filter(([{ method }]) => method !== 'krylov');
  const errors = pairs.map((pair) => pair.map(({ reference }) => reference.relativeError));
  return [
    command,
    `On the ${pairs.length} symmetric matrices, AggMBFGS's worst relative error is ${Math.max(...errors.map(([ours]) => ours)).toExponential(1)}. ` +
      `It is the more accurate on ${errors.filter(([ours, other]) => ours < other).length}, and it aggregated on ${pairs.filter(([ours]) => ours.aggregations > 0).length}.`,
    runs,
  ].join('\n\n');
}
