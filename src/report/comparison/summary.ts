// The last word of a comparison: how many each method solved, and its cost against the first.
import { studentQuantile } from '../../fit/student';
import { withoutEmptyColumns, type Table } from '../table';
import { positiveCost, type Comparison, type Measure } from './compare';

/** A geometric mean of costs, each divided by the first contender's on the same case. */
export interface Ratio {
  mean: number;
  /** 95%, by Student's t on the logarithms. Missing where there is one case only. */
  interval?: [low: number, high: number];
  /** The cases that both solved. */
  cases: number;
}

/** The seeds of one problem are alike, so where there are several problems each counts once, by its mean. */
export function costRatio({ counted }: Comparison, contender: number, measure: Measure): Ratio | undefined {
  const byProblem = new Map<string, number[]>();
  for (const { problem, entries } of counted) {
    const [first, own] = [entries[0], entries[contender]];
    if (!first?.isSolved || !own?.isSolved) continue;
    if (!byProblem.has(problem)) byProblem.set(problem, []);
    byProblem.get(problem)!.push(Math.log(positiveCost(own.run, measure) / positiveCost(first.run, measure)));
  }
  const groups = [...byProblem.values()];
  if (groups.length === 0) return undefined;
  const logs = groups.length > 1 ? groups.map(meanOf) : groups[0];
  const centre = meanOf(logs);
  const ratio = { mean: Math.exp(centre), cases: groups.flat().length };
  if (logs.length < 2) return ratio;
  const standardError = Math.sqrt(meanOf(logs.map((log) => (log - centre) ** 2)) / (logs.length - 1));
  const half = studentQuantile(0.95, logs.length - 1) * standardError;
  return { ...ratio, interval: [Math.exp(centre - half), Math.exp(centre + half)] };
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Undefined where there is nothing to compare. */
export function summaryTable(comparison: Comparison): Table | undefined {
  const { contenders, counted, cases } = comparison;
  if (contenders.length < 2 || cases.length < 2 || counted.length === 0) return undefined;
  const rows = contenders.map((label, k) => {
    const count = (flag: 'isSolved' | 'isHigher'): number =>
      counted.filter(({ entries }) => entries[k]?.[flag]).length;
    const ratios = (['evaluations', 'seconds'] as const).map((measure) =>
      k === 0 ? '1' : ratioText(costRatio(comparison, k, measure)),
    );
    return [label, `${count('isSolved')} of ${counted.length}`, count('isHigher') || undefined, ...ratios];
  });
  return withoutEmptyColumns({
    title: 'Summary',
    columns: ['Method', 'Solved', 'Ended higher', 'Evaluations', 'Time'],
    rows,
    notes: [
      `Costs are geometric means against ${contenders[0]}, where both solved the problem, with a 95% interval. One that includes 1 is a tie.`,
    ],
  });
}

function ratioText(ratio: Ratio | undefined): string {
  if (!ratio) return '–';
  const { mean, interval } = ratio;
  const shown = (value: number): string =>
    value < 0.1 || value >= 100 ? String(Number(value.toPrecision(2))) : value.toFixed(2);
  if (!interval) return `${shown(mean)} (one problem)`;
  const verdict = interval[1] < 1 ? 'better' : interval[0] > 1 ? 'worse' : 'tie';
  return `${shown(mean)} (${shown(interval[0])} to ${shown(interval[1])}), ${verdict}`;
}
