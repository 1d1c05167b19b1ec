// The shape of f: contours with the runs' paths for two variables, and a slice through the solution otherwise.
import { contours } from 'd3-contour';
import { brief } from '../../base/format';
import type { Landscape, Trace } from '../../experiment/types';
import { extent, linearAxis } from './axes';
import type { Curve } from './convergence';
import type { Plane } from './plane';
import { line, points, seriesStyle } from './style';
import { nearest } from './thin';
import type { Axis, Figure, Mark, Region } from './types';

type Grid = Extract<Landscape, { kind: 'grid' }>;
type Slice = Extract<Landscape, { kind: 'slice' }>;

const LEVELS = 12;
const PATH_POINTS = 2000;
/** The share of an axis that is added beyond a bound, to hold its hatching and its label. */
const BEYOND_BOUND = 0.09;

export function landscapeFigure(landscape: Landscape, curves: Curve[], plane?: Plane): Figure {
  if (landscape.kind === 'slice') return sliceFigure(landscape);
  const ranges = [landscape.x1, landscape.x2];
  // The grid stays in the box, so a bound that is in view is one of its edges.
  const bounds = plane?.bounds.filter(({ axis, value }) => ranges[axis].includes(value)) ?? [];
  const axes = ranges.map(([from, to], axis): Axis => {
    const beyond = (end: number): number =>
      bounds.some((bound) => bound.axis === axis && bound.value === end) ? BEYOND_BOUND * (to - from) : 0;
    return { title: plane?.names[axis] ?? `x[${axis}]`, from: from - beyond(from), to: to + beyond(to) };
  });
  const shown = curves.filter(({ hidden }) => !hidden);
  const marks = [
    ...contourMarks(landscape, plane?.maximize ?? false),
    ...constraintMarks(landscape),
    ...bounds.flatMap((bound) => boundMarks(bound, axes)),
    ...shown.flatMap((curve) => pathMarks(curve, shown.length > 1)),
  ];
  return {
    summary: summaryOf(shown, plane) + shadingNote(landscape),
    x: axes[0],
    plots: [{ y: axes[1], marks, plain: true }],
    height: [210, 320],
  };
}

function sliceFigure(slice: Slice): Figure {
  const { t, values } = slice;
  const y = linearAxis('f', values);
  const [solution, start] = [0, 1].map((at) => values[nearest(t, at)]);
  const marks: Mark[] = [
    ...infeasibleMarks(stretchesAbove0(t, slice.feasibility?.excess ?? [], y)),
    line(t, values, { ink: 0 }),
    points([0], [solution], { ink: 0, size: 4, label: 'solution' }),
    points([1], [start], { ink: 'text', size: 3.5, hollow: true, label: 'start' }),
  ];
  return {
    summary: `f along the line from the solution, where it is ${brief(solution)}, to the start, where it is ${brief(start)}.${shadingNote(slice)}`,
    x: { title: 'From the solution (0) to the start (1)', from: t[0], to: t[t.length - 1] },
    plots: [{ y, marks }],
    height: [170, 240],
  };
}

function pathMarks({ label, series, trace }: Curve, isNamed: boolean): Mark[] {
  const { x, y } = pathOf(trace);
  const style = { ...seriesStyle(series), label: isNamed ? label : undefined };
  return [
    line(x, y, style),
    points(x.slice(0, 1), y.slice(0, 1), { ink: 'text', hollow: true, size: 3.5 }),
    points(x.slice(-1), y.slice(-1), { ...style, size: 4 }),
  ];
}

/** The early steps are the long ones, so they are all kept; the rest are taken at a stride. */
function pathOf({ x1, x2, step }: Trace): { x: number[]; y: number[] } {
  const stride = Math.ceil(x1.length / PATH_POINTS);
  const kept: number[] = [];
  const gap = -1;
  // No step leads to what another start found, so no line does. A whole method has no step lengths at all.
  const hasSteps = step.some(Number.isFinite);
  for (let i = 0; i < x1.length; i++) {
    if (i > 0 && hasSteps && Number.isNaN(step[i])) kept.push(gap);
    const wanted = i < PATH_POINTS / 4 || i % stride === 0 || i === x1.length - 1;
    if (wanted && Number.isFinite(x1[i] + x2[i])) kept.push(i);
  }
  return { x: kept.map((i) => x1[i] ?? NaN), y: kept.map((i) => x2[i] ?? NaN) };
}

/** For each level, the rings around where `values`, which lie as the grid's own do, are at least that. */
export function ringsAbove(
  { x1, x2, size }: Grid,
  values: ArrayLike<number>,
  levels: number[],
): Region['rings'][] {
  // d3 puts sample i at i + 0.5, and closes its rings half a cell beyond the grid.
  const place = ([from, to]: number[], coordinate: number): number =>
    coordinate >= size - 0.5 ? to : from + (to - from) * Math.max(0, (coordinate - 0.5) / (size - 1));
  const outlines = contours().size([size, size]).thresholds(levels)(Array.from(values));
  return outlines.map(({ coordinates }) =>
    coordinates.flat().map((ring) => ({
      x: Float64Array.from(ring, ([i]) => place(x1, i)),
      y: Float64Array.from(ring, ([, j]) => place(x2, j)),
    })),
  );
}

/** What the inequalities rule out is shaded, and each equality is a curve. */
function constraintMarks(grid: Grid): Mark[] {
  if (!grid.feasibility) return [];
  const { excess, equalities } = grid.feasibility;
  const curves = equalities.map(({ name, values }, k) => {
    // A ring is closed along the frame, which is no part of the curve.
    const isOnFrame = (x: number, y: number): boolean => grid.x1.includes(x) || grid.x2.includes(y);
    const path = ringsAbove(grid, values, [0])[0].flatMap(({ x, y }) => [
      ...Array.from(x, (_, i) => (isOnFrame(x[i], y[i]) ? [NaN, NaN] : [x[i], y[i]])),
      [NaN, NaN],
    ]);
    return line(
      path.map(([x]) => x),
      path.map(([, y]) => y),
      { ...seriesStyle(k + 1), ink: 'text', width: 1.5, label: name },
    );
  });
  return [...infeasibleMarks(ringsAbove(grid, excess, [0])[0]), ...curves];
}

/** A box of the plot's height over each run of points with a positive excess. */
function stretchesAbove0(t: Float64Array, excess: ArrayLike<number>, { from, to }: Axis): Region['rings'] {
  const edges = [...t.keys(), t.length].filter((i) => excess[i] > 0 !== excess[i - 1] > 0);
  const place = (i: number): number =>
    i === 0 || i === t.length
      ? t[Math.min(i, t.length - 1)]
      : t[i - 1] + ((t[i] - t[i - 1]) * excess[i - 1]) / (excess[i - 1] - excess[i]);
  return edges.flatMap((edge, k) => {
    const [left, right] = [place(edge), place(edges[k + 1])];
    return k % 2 === 0
      ? { x: Float64Array.of(left, right, right, left), y: Float64Array.of(from, from, to, to) }
      : [];
  });
}

function infeasibleMarks(rings: Region['rings']): Region[] {
  return rings.length > 0
    ? [{ kind: 'region', rings, ink: 'muted', hatching: 0.35, outline: 0.8, label: 'infeasible' }]
    : [];
}

function shadingNote({ feasibility }: Landscape): string {
  return feasibility?.excess.some((value) => value > 0) ? ' What is infeasible is shaded.' : '';
}

const knownContours = new WeakMap<Grid, Region[]>();

/**
 * Each level tints the region below it, so the tint deepens towards the answer. Levels at quantiles suit any
 * scale of f. Its root is nearly linear across a valley, so interpolates well.
 */
function contourMarks(grid: Grid, maximize: boolean): Region[] {
  const known = knownContours.get(grid);
  if (known) return known;
  const { low, high } = extent(grid.values);
  const depths = grid.values.map((value) =>
    Number.isFinite(value) ? -Math.sqrt(maximize ? high - value : value - low) : NaN,
  );
  const sorted = depths.filter(Number.isFinite).sort().reverse();
  const levels = Array.from(
    { length: sorted.length && LEVELS },
    (_, k) => sorted[Math.floor(((k + 1.5) / (LEVELS + 1)) ** 2 * sorted.length)],
  );
  const regions = ringsAbove(grid, depths, [...new Set(levels)]).map((rings): Region => ({
    kind: 'region',
    rings,
    ink: 'text',
    fill: 0.016,
    outline: 0.3,
  }));
  knownContours.set(grid, regions);
  return regions;
}

/** A line with hatching on its far side. One that holds the answer is drawn strongly. */
function boundMarks({ axis, side, value, holds, label }: Plane['bounds'][number], axes: Axis[]): Mark[] {
  const { from, to } = axes[1 - axis];
  const edge = side === 'lower' ? axes[axis].from : axes[axis].to;
  const placed = <Part>(across: Part, along: Part): [Part, Part] =>
    axis === 0 ? [across, along] : [along, across];
  const [x, y] = placed(Float64Array.of(value, value, edge, edge), Float64Array.of(from, to, to, from));
  const middle = placed((value + edge) / 2, (from + to) / 2);
  const ink = holds ? 1 : 'muted';
  return [
    { kind: 'region', rings: [{ x, y }], ink, hatching: 0.3 },
    line(x.slice(0, 2), y.slice(0, 2), { ink, width: holds ? 2 : 1 }),
    {
      kind: 'label',
      text: label,
      x: middle[0],
      y: middle[1],
      ink: holds ? 'text' : 'muted',
      turned: axis === 0,
    },
  ];
}

function summaryOf(curves: Curve[], plane?: Plane): string {
  const paths = curves.map(({ label, trace }) => {
    const [from, to] = [0, -1].map(
      (i) => `(${brief(trace.x1.at(i) ?? NaN)}, ${brief(trace.x2.at(i) ?? NaN)})`,
    );
    return `${label} goes from ${from} to ${to}.`;
  });
  const holding = plane?.bounds.filter(({ holds }) => holds).map(({ label }) => `${label} holds the answer.`);
  return ['Contours of f.', ...paths, ...(holding ?? [])].join(' ');
}
