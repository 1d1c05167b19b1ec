// Puts the result of an objective or a fit into words for the panel.
import { counted } from '../../base/format';
import type { Options } from '../../base/options';
import type { Table } from '../../report/table';
import { correlatedPairs, describeVariables } from '../../report/variables';
import type { FitSummary, GradientSource, MinimizeResult } from '../../objective/types';
import { variableName } from '../../objective/variable-names';
import type { Plane } from '../../shared/messages';
import { grouped, inFull, measured, toDigits } from '../../shared/numbers';
import { pointText, restartsTable } from './starts-table';
import { solverOf, summaryView, type Details } from './summary-view';

/** Of variables, and of pairs of them. Copy and the exports have them all. */
const ROWS_LISTED = 200;
/** Enough to compare two log-likelihoods by, with no tail of rounding. */
const F_DIGITS = 8;

const GRADIENTS: Record<GradientSource, string> = {
  supplied: 'supplied gradient',
  automatic: 'automatic gradient',
  differences: 'gradient by differences',
};

export function minimumView(result: MinimizeResult, { maximize = false }: Options): Details {
  const { f, x, status, gradientSource, calls } = result;
  const common = summaryView(result);
  const settled = status === 'converged';
  const answer = {
    symbol: result.plot ? (result.plot.sigma ? 'χ²' : 'Sum of squares') : 'f',
    value: toDigits(f, F_DIGITS),
    full: inFull(f),
    statistics: result.fit && statisticsOf(result.fit),
    caption: [
      ...(settled ? [] : ['Best point so far']),
      ...(maximize ? ['Maximising'] : []),
      ...solverOf(result),
      GRADIENTS[gradientSource],
    ],
    settled,
  };
  const head = describeVariables(result, ROWS_LISTED).map((variable, i) => ({
    ...variable,
    full: inFull(x[i]),
  }));
  return {
    ...common,
    answer: Number.isFinite(f) ? answer : undefined,
    solution: { size: x.length, head },
    plane: x.length === 2 ? planeOf(result, maximize) : undefined,
    correlations: correlationsTable(result),
    minima: restartsTable(result, maximize),
    faultPoint: result.faultPoint && pointText({ x: result.faultPoint, names: result.names }),
    cells: {
      ...common.cells,
      value: answer.value,
      residual: measured(result.gradientNorm),
      calls: calls === undefined ? undefined : grouped(calls),
      x: pointText(result),
    },
  };
}

function statisticsOf({ rSquared, reducedChiSquared, aic, degreesOfFreedom }: FitSummary): string[] {
  const fact = (name: string, value: number | undefined, write: (value: number) => string): string[] =>
    value !== undefined && Number.isFinite(value) ? [`${name} = ${write(value)}`] : [];
  // A good fit's R² differs from 1 only after its nines.
  const afterNines = (value: number): string =>
    toDigits(value, Math.min(15, Math.max(4, 1 + Math.ceil(-Math.log10(Math.abs(1 - value))))));
  return [
    ...fact('reduced χ²', reducedChiSquared, measured),
    ...fact('R²', rSquared, afterNines),
    ...fact('AIC', aic, (value) => value.toFixed(1)),
    ...(degreesOfFreedom === undefined
      ? []
      : [counted(degreesOfFreedom, 'degree of freedom', 'degrees of freedom')]),
  ];
}

function planeOf({ x, names, bounds, activeBounds }: MinimizeResult, maximize: boolean): Plane {
  const edges = x.flatMap((_, axis) =>
    (['lower', 'upper'] as const).flatMap((side) => {
      const value = bounds?.[side][axis] ?? NaN;
      const holds = activeBounds?.some((active) => active.index === axis && active.side === side) ?? false;
      const label = `${variableName(names, axis)} ${side === 'lower' ? '≥' : '≤'} ${toDigits(value, 6)}`;
      return Number.isFinite(value) ? [{ axis, side, value, holds, label }] : [];
    }),
  );
  return { names: x.map((_, axis) => variableName(names, axis)), maximize, bounds: edges };
}

function correlationsTable(result: MinimizeResult): Table | undefined {
  const { names } = result;
  const pairs = correlatedPairs(result);
  if (pairs.length === 0) return undefined;
  return {
    columns: ['Parameter', 'With', 'Correlation'],
    rows: pairs
      .slice(0, ROWS_LISTED)
      .map(({ i, j, value }) => [
        variableName(names, i),
        variableName(names, j),
        value.toFixed(4).replace(/^-(?=0.0000)/, ''),
      ]),
  };
}
