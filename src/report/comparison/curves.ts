// Several curves for the same data, ranked by Akaike's criterion.
import type { StoredRun } from '../../experiment/types';
import type { FitSummary } from '../../fit/types';
import { pastNines } from '../fit';
import { listOf } from '../presentation';
import { withoutEmptyColumns, type Table } from '../table';
import type { Comparison } from './compare';

interface Fitted {
  label: string;
  run: StoredRun;
  fit: FitSummary;
  isConverged: boolean;
}

/** For each case, its best run. Undefined unless there are several, and all are fits to data. */
export function fittedCases({ cases }: Comparison): Fitted[] | undefined {
  const fitted = cases.flatMap(({ label, entries }): Fitted[] => {
    const run = (entries.find((entry) => entry?.isSolved) ?? entries.find(Boolean))?.run;
    const result = run?.outcome.kind === 'minimum' ? run.outcome.result : undefined;
    if (!run || result?.fit?.points === undefined) return [];
    return [{ label, run, fit: result.fit, isConverged: result.status === 'converged' }];
  });
  const isAll = cases.every(
    ({ label, entries }) => fitted.some((each) => each.label === label) || !entries[0]?.isSolved,
  );
  // Runs that differ in a seed or a tolerance alone are one fit.
  const kinds = new Set(
    fitted.map(({ run: { input }, fit }) =>
      JSON.stringify([input.path, input.constants, fit.loss, fit.lossScale]),
    ),
  );
  return kinds.size > 1 && isAll ? fitted : undefined;
}

/** ΔAIC is given only among converged fits to the same points, with the same noise. */
export function curvesTable(comparison: Comparison): Table | undefined {
  const fitted = fittedCases(comparison);
  if (!fitted) return undefined;
  const rivalsOf = ({ fit, isConverged }: Fitted): number[] =>
    fitted.flatMap((other) =>
      isConverged && other.isConverged && fit.aicBasis && other.fit.aicBasis === fit.aicBasis
        ? [other.fit.aic!]
        : [],
    );
  const gaps = fitted.map((each) =>
    rivalsOf(each).length > 1 ? each.fit.aic! - Math.min(...rivalsOf(each)) : undefined,
  );
  const bases = [...new Set(fitted.filter((_, k) => gaps[k] !== undefined).map(({ fit }) => fit.aicBasis))];
  const rows = fitted.map(({ label, fit }, k) => [
    label,
    bases.length > 1 && gaps[k] !== undefined ? bases.indexOf(fit.aicBasis) + 1 : undefined,
    gaps[k]?.toFixed(1),
    fit.aic?.toFixed(1),
    fit.rSquared === undefined ? undefined : pastNines(fit.rSquared),
    fit.points! - fit.degreesOfFreedom!,
    fit.points,
    fit.formula,
  ]);
  return withoutEmptyColumns({
    title: 'Curves',
    columns: ['Fit', 'Data set', 'ΔAIC', 'AIC', 'R²', 'Parameters', 'Points', 'Formula'],
    rows,
    best: rows.map((row, k) => row.map((_, column) => column === 2 && gaps[k] === 0)),
    notes: listOf(
      bases.length > 0 &&
        'ΔAIC is 0 for the curve that the data favour. Under 2 they cannot tell, and over 10 they rule a curve out.',
      gaps.includes(undefined) &&
        'A fit has a ΔAIC only if it converged, has no robust loss, and shares its points and their noise with another.',
    ),
  });
}
