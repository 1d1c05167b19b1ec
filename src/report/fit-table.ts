import { withoutEmptyColumns, type Cell, type Table } from './table';
import type { Curve, FitDescription } from '../fit/types';

/** A row for each point of the data. A curve and its band have an x of their own, in the columns beside them. */
export function fitTable({ plot, fit }: FitDescription): Table {
  const {
    kind,
    xLabel,
    yLabel,
    x,
    y,
    sigma,
    residuals,
    lines,
    groups,
    firstCurve,
    extreme = [],
    discounted = [],
  } = plot!;
  const curves = groups ?? [{ name: undefined, curve: plot!.curve }];
  const alongCurves = (field: keyof Curve): Cell[] =>
    curves.flatMap(({ curve }) => Array.from(curve?.x ?? [], (_, i) => curve![field]?.[i]));
  const marks: Cell[] = [];
  for (const row of discounted) marks[row] = 'discounted';
  for (const row of extreme) marks[row] = 'extreme';
  const series: [string, ArrayLike<Cell> | undefined][] = [
    [xLabel, x],
    [yLabel, kind === 'residuals' ? undefined : y],
    ['sigma', sigma],
    ['fitted', kind === 'curve' ? y.map((observed, i) => observed - residuals[i]) : undefined],
    ['residual', residuals],
    ['curve x', alongCurves('x')],
    ['curve y', alongCurves('y')],
    ['band lower', alongCurves('lower')],
    ['band upper', alongCurves('upper')],
    ['curve y from x0', firstCurve],
    ['curve group', curves.flatMap(({ name, curve }) => Array.from(curve?.x ?? [], () => name))],
    ['group', groups?.flatMap(({ name, points }) => new Array<string>(points).fill(name))],
    ['line', lines],
    ['mark', marks],
    ['formula', [fit?.formula]],
  ];
  const length = Math.max(...series.map(([, values]) => values?.length ?? 0));
  return withoutEmptyColumns({
    columns: series.map(([name]) => name),
    rows: Array.from({ length }, (_, i) => series.map(([, values]) => values?.[i])),
  });
}
