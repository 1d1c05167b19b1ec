// The answer or the cost against the swept value: a line for each method with a band over seeds, or heat maps.
import { brief, counted } from '../../base/format';
import { listOf } from '../presentation';
import { decadesAxis, extent, fittingAxis, linearAxis, logAxis, namesAxis, numberLabel } from './axes';
import { line, points, seriesStyle } from './style';
import type { Coordinate, Measured, Sweep, SweptRun } from './sweep-values';
import type { Axis, Figure, Mark, Plot } from './types';

/** One above the other. More groups than this are drawn as lines. */
const MOST_MAPS = 4;
/** Up to this many values each get a tick, and up to the second a marker. */
const FEW_VALUES = { ticks: 9, markers: 40 };

/** The runs of one group at one place, over seeds. */
interface Spot {
  middle: number;
  low: number;
  high: number;
  /** The worst among its runs. */
  ending: SweptRun['ending'];
  /** A run to show on a click. */
  run: number;
  seeds: number;
}

export const hasMaps = ({ coordinates, groups }: Sweep): boolean =>
  coordinates.length > 1 && groups.length <= MOST_MAPS;

/** A point's id is the index of one of its runs. */
export function sweepFigure(sweep: Sweep, quantity = sweep.quantities[0], asMaps = hasMaps(sweep)): Figure {
  const { title } = quantity;
  const { spots, note } = spotsOf(sweep, quantity);
  const all = spots.flat(2).filter((spot) => spot !== undefined);
  const heights = all.flatMap(({ middle, low, high }) => (asMaps ? [middle] : [middle, low, high]));
  const axis = {
    ...fittingAxis(title, heights),
    whole: quantity.isCost && quantity.values.every((value) => !(value % 1)),
  };
  const { low, high } = extent(all.map(({ middle }) => middle));
  const against = sweep.coordinates.map((coordinate) => coordinate.title).join(' and ');
  const summary = `${title} against ${against}${asMaps ? ', as a heat map' : ''}: from ${brief(low)} to ${brief(high)}.`;
  const figure = { summary, ...(asMaps ? maps(sweep, spots, axis) : lines(sweep, spots, axis)) };
  const seeds = extent(all.map((spot) => spot.seeds)).high;
  const [top] = figure.plots;
  top.title = listOf(top.title, note, asMaps && seeds > 1 && `Median of ${seeds} seeds`).join('. ');
  return figure;
}

/** By group, by the second coordinate and by the first. */
type Spots = (Spot | undefined)[][][];

function spotsOf(
  { coordinates, groups, runs }: Sweep,
  { values }: Measured,
): { spots: Spots; note?: string } {
  const [across, up = 1] = coordinates.map((coordinate) => coordinate.values.length);
  const members = groups.map(() =>
    Array.from({ length: up }, () => Array.from({ length: across }, (): number[] => [])),
  );
  const span = (at: number, count: number): number[] => (at < 0 ? [...Array(count).keys()] : [at]);
  for (const [k, { group, at }] of runs.entries())
    for (const j of span(at[1] ?? 0, up)) for (const i of span(at[0], across)) members[group][j][i].push(k);

  // A mean over problems compares only if it is over the same ones everywhere.
  const cells = members.flat(2).filter((cell) => cell.length > 0);
  const isPooled = cells.some((cell) => cell.some((k) => runs[k].problem !== runs[cell[0]].problem));
  const solves = (cell: number[], problem: string): boolean => {
    const own = cell.filter((k) => runs[k].problem === problem);
    return own.length > 0 && own.every((k) => runs[k].ending === 'solved');
  };
  const problems = isPooled ? [...new Set(runs.map(({ problem }) => problem))] : [];
  const common = new Set(problems.filter((problem) => cells.every((cell) => solves(cell, problem))));

  const spotOf = (cell: number[]): Spot | undefined => {
    const ran = cell.filter((k) => Number.isFinite(values[k]) && (!isPooled || common.has(runs[k].problem)));
    if (ran.length === 0) return undefined;
    const converged = ran.filter((k) => runs[k].ending !== 'unsolved');
    const sorted = (converged.length > 0 ? converged : ran).sort((a, b) => values[a] - values[b]);
    const [below, above] = [(sorted.length - 1) >> 1, sorted.length >> 1].map(
      (place) => values[sorted[place]],
    );
    const run = runs[sorted[sorted.length >> 1]].index;
    if (isPooled) {
      const middle = Math.exp(ran.reduce((sum, k) => sum + Math.log(values[k] || 1), 0) / ran.length);
      return { middle, low: middle, high: middle, ending: 'solved', run, seeds: 1 };
    }
    const ending =
      (['unsolved', 'higher'] as const).find((each) => cell.some((k) => runs[k].ending === each)) ?? 'solved';
    return {
      middle: below / 2 + above / 2,
      ...extent(sorted.map((k) => values[k])),
      ending,
      run,
      seeds: cell.length,
    };
  };
  return {
    spots: members.map((rows) => rows.map((row) => row.map(spotOf))),
    note: isPooled
      ? `Geometric mean of the ${common.size} of ${counted(problems.length, 'problem')} that all solved`
      : undefined,
  };
}

/** Marks over the spots whose cost is no fair one, or whose answer is none. */
function doubts(spots: (Spot | undefined)[], x: number[], y: number[]): Mark[] {
  const looks = [
    ['unsolved', { shape: 'cross', label: 'not converged' }],
    ['higher', { shape: 'diamond', hollow: true, label: 'ended higher' }],
  ] as const;
  return looks.flatMap(([ending, look]) => {
    const marked = [...spots.keys()].filter((i) => spots[i]?.ending === ending);
    return marked.length > 0
      ? points(
          marked.map((i) => x[i]),
          marked.map((i) => y[i]),
          { ...look, ink: 'error', size: 4.5 },
        )
      : [];
  });
}

function lines(
  { coordinates: [first, second], groups }: Sweep,
  spots: Spots,
  y: Axis,
): Omit<Figure, 'summary'> {
  const { axis, places: x } = axisAlong(first);
  const rows = spots.flatMap((each, group) =>
    each.map((row, j) => {
      const column = (name: 'middle' | 'low' | 'high' | 'run'): Float64Array =>
        Float64Array.from(row, (spot) => spot?.[name] ?? NaN);
      return {
        row,
        column,
        label: listOf((groups.length > 1 || !second) && groups[group], second?.labels[j]).join(', '),
      };
    }),
  );
  const seeds = extent(rows.flatMap(({ row }) => row.map((spot) => spot?.seeds ?? 0))).high;
  const none = new Float64Array(0);
  const marks = [
    ...(seeds > 1 ? rows : []).map(({ column }, ink): Mark => ({
      kind: 'band',
      x: Float64Array.from(x),
      lower: column('low'),
      upper: column('high'),
      ink,
    })),
    ...rows.flatMap(({ column, label }, series) => {
      const style = { ...seriesStyle(series), label };
      const size = x.length > FEW_VALUES.markers ? 1.25 : 3.25;
      return [
        line(x, column('middle'), style),
        points(x, column('middle'), { ...style, size, ids: column('run') }),
      ];
    }),
    ...listOf<Mark>(
      seeds > 1 && {
        kind: 'band',
        x: none,
        lower: none,
        upper: none,
        ink: 'muted',
        label: `range of ${seeds} seeds, around the median`,
      },
    ),
    ...rows.flatMap(({ row, column }) => doubts(row, x, [...column('middle')])),
  ];
  return { x: axis, plots: [{ y, marks }], height: [200, 280] };
}

/** Logarithmic where that spaces the values more evenly. Words stand in the order given. */
function axisAlong(coordinate: Coordinate): { axis: Axis; places: number[] } {
  const { title, values } = coordinate;
  const numbers = values.filter((value) => typeof value === 'number' && Number.isFinite(value)) as number[];
  if (numbers.length < values.length) return { axis: evenAxis(coordinate), places: [...values.keys()] };
  const positive = numbers.filter((value) => value > 0);
  const widestGap = (rising: number[]): number =>
    extent(rising.slice(1).map((value, i) => value - rising[i])).high /
    (rising[rising.length - 1] - rising[0]);
  const ratio = positive[positive.length - 1] / positive[0];
  const isLog =
    numbers[0] >= 0 &&
    (positive.length > 2
      ? ratio >= 8 && widestGap(positive.map(Math.log)) < widestGap(positive)
      : ratio >= 100);
  const axis = (!isLog ? linearAxis : numbers[0] === 0 ? decadesAxis : logAxis)(title, numbers);
  const whole = numbers.every(Number.isInteger);
  const hasOwnTicks =
    isLog &&
    ratio < 1000 &&
    numbers.length <= FEW_VALUES.ticks &&
    numbers.every((value) => Number(value.toPrecision(3)) === value);
  const ticks = hasOwnTicks ? numbers.map((value) => ({ value, label: numberLabel(value) })) : undefined;
  return { axis: { ...axis, whole, ticks }, places: numbers };
}

function evenAxis({ title, values }: Coordinate): Axis {
  const labelOf = (value: number, i: number): string => {
    const gaps = [values[i - 1], values[i + 1]].map((other) => Math.abs(Number(other) - value));
    return numberLabel(value, Math.min(Math.abs(value) / 5, extent(gaps).low));
  };
  return namesAxis(
    title,
    values.map((value, i) =>
      typeof value === 'number' && Number.isFinite(value) ? labelOf(value, i) : String(value),
    ),
  );
}

function maps({ coordinates, groups }: Sweep, spots: Spots, colours: Axis): Omit<Figure, 'summary'> {
  const [across, up] = coordinates.map(evenAxis);
  const plots = spots.map((rows, group): Plot => {
    const cells = rows.flat();
    const [x, y] = [rows.flatMap((row) => [...row.keys()]), rows.flatMap((row, j) => row.map(() => j))];
    const values = Float64Array.from(cells, (spot) => spot?.middle ?? NaN);
    const ids = Float64Array.from(cells, (spot) => spot?.run ?? NaN);
    const map: Mark = {
      kind: 'cells',
      x: Float64Array.from(x),
      y: Float64Array.from(y),
      values,
      colours,
      ids,
    };
    // Beside the cell's number, which is in its middle.
    const marks = [
      map,
      ...doubts(
        cells,
        x.map((at) => at + 0.36),
        y.map((at) => at + 0.2),
      ),
    ];
    return { y: up, marks, plain: true, title: groups.length > 1 ? groups[group] : undefined };
  });
  const height =
    plots.length * Math.min(plots.length > 1 ? 170 : 260, Math.max(140, 30 * coordinates[1].values.length));
  return { x: across, plots, height: [height, height] };
}
