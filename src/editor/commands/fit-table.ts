import type { Table } from '../../report/table';
import type { FitPlot } from '../../objective/types';

/** A row for each point of the data. The curve and its band have an x of their own, in the columns beside them. */
export function fitTable({
  kind,
  xLabel,
  yLabel,
  x,
  y,
  sigma,
  residuals,
  curve,
  firstCurve,
}: FitPlot): Table {
  const series: [string, Float64Array | undefined][] = [
    [xLabel, x],
    [yLabel, kind === 'residuals' ? undefined : y],
    ['sigma', sigma],
    ['fitted', kind === 'curve' ? y.map((observed, i) => observed - residuals[i]) : undefined],
    ['residual', residuals],
    ['curve x', curve?.x],
    ['curve y', curve?.y],
    ['band lower', curve?.lower],
    ['band upper', curve?.upper],
    ['curve y from x0', firstCurve],
  ];
  const present = series.filter(([, values]) => values);
  const length = Math.max(x.length, curve?.x.length ?? 0);
  return {
    columns: present.map(([name]) => name),
    rows: Array.from({ length }, (_, i) => present.map(([, values]) => values?.[i])),
  };
}
