import { geometricMean, ratio, table } from '../figures.mjs';
import { SCIPY_EVALUATIONS } from './recorded.mjs';
import { isSolved, suite, WITH_DATA } from './suite.mjs';

export default function againstScipy() {
  const { command, problems } = suite('scipy', `suite --stop paper${WITH_DATA}`);
  const solved = problems.flat().filter(isSolved);
  const ratios = solved
    .map(({ name, evaluations }) => evaluations / SCIPY_EVALUATIONS[name])
    .filter(Number.isFinite);
  const trimmed = ratios.toSorted((a, b) => a - b).slice(3, -3);
  return [
    command,
    table(
      [
        'Solver',
        `Solved of ${problems.length}`,
        "Evaluations to SciPy's",
        'Without our three best and worst',
      ],
      [
        ['AggMBFGS', solved.length, ratio(geometricMean(ratios)), ratio(geometricMean(trimmed))],
        ['SciPy', Object.keys(SCIPY_EVALUATIONS).length, '', ''],
      ],
    ),
  ].join('\n\n');
}
