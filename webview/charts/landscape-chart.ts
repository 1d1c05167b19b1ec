// The shape of f: contours with the runs' paths for two variables, and a slice through the solution otherwise.
import { contours, type ContourMultiPolygon } from 'd3-contour';
import type { Point } from 'chart.js';
import type { Landscape, Trace } from '../../src/shared/engine';
import type { Plane } from '../../src/report/figures/plane';
import type { Run } from '../model';
import { paintWithin, pixelsOf, type Axis, type Canvas, type Drawing } from './figure';
import { drawEnd, drawHollow } from './marks';
import { extent, LINEAR, padded } from './scale';
import { canvasFont, PRINT_THEME, seriesStyle, type Theme } from './theme';
import { nearest } from '../../src/shared/thin';

type Grid = Extract<Landscape, { kind: 'grid' }>;
type Slice = Extract<Landscape, { kind: 'slice' }>;

const LEVELS = 12;
const PATH_POINTS = 2000;
/** The share of an axis that is added beyond a bound, to hold its hatching and its label. */
const BEYOND_BOUND = 0.09;
const HATCH_SPACING = 7;

const outlines = new WeakMap<Grid, ContourMultiPolygon[]>();

export function contourDrawing(
  grid: Grid,
  runs: Run[],
  plane: Plane | undefined,
  theme: Theme,
  width: number,
): Drawing {
  const paths = runs.map((run) => ({
    label: run.view.label,
    style: seriesStyle(run.index, theme),
    points: pathOf(run.trace),
  }));
  const ranges = [grid.x1, grid.x2];
  // The grid stays in the box, so a bound that is in view is one of its edges.
  const bounds = plane?.bounds.filter(({ axis, value }) => ranges[axis].includes(value)) ?? [];
  const [x, y] = ranges.map(([from, to], axis): Axis => {
    const beyond = (end: number): number =>
      bounds.some((bound) => bound.axis === axis && bound.value === end) ? BEYOND_BOUND * (to - from) : 0;
    const scale = { ...LINEAR, min: from - beyond(from), max: to + beyond(to) };
    return { title: plane?.names[axis] ?? `x[${axis}]`, scale, grid: false };
  });
  return {
    x,
    y,
    curves: paths,
    // On screen the results table is the legend.
    legend: theme === PRINT_THEME,
    height: Math.round(Math.max(240, Math.min(340, 0.62 * width))),
    paintUnder: (chart) => {
      paintContours(chart, grid, plane?.maximize ?? false, theme);
      for (const bound of bounds) paintWithin(chart, 'y', () => paintBound(chart, bound, theme));
    },
    paintOver: (chart) => {
      for (const { points, style } of paths.filter((path) => path.points.length > 0)) {
        drawHollow(chart.ctx, ...pixelsOf(chart, points[0]), 'circle', theme.text, theme);
        drawEnd(chart.ctx, ...pixelsOf(chart, points[points.length - 1]), style);
      }
    },
  };
}

export function sliceDrawing({ t, values }: Slice, theme: Theme): Drawing {
  const style = seriesStyle(0, theme);
  const points = Array.from(t, (x, i) => ({ x, y: Number.isFinite(values[i]) ? values[i] : NaN }));
  return {
    x: {
      title: 'Along the line from the solution (0) to the start (1)',
      scale: { ...LINEAR, min: t[0], max: t.at(-1) },
      grid: false,
    },
    y: { title: 'f', scale: padded(values) },
    curves: [{ label: 'f', style, points }],
    legend: false,
    height: 220,
    paintOver: (chart) => {
      const [solution, start] = [0, 1].map((x) => pixelsOf(chart, points[nearest(t, x)]));
      drawEnd(chart.ctx, ...solution, style);
      drawHollow(chart.ctx, ...start, 'circle', theme.text, theme);
      chart.ctx.font = canvasFont(theme);
      chart.ctx.fillStyle = theme.muted;
      chart.ctx.textAlign = 'center';
      chart.ctx.fillText('solution', solution[0], solution[1] - 10);
      chart.ctx.textAlign = 'right';
      chart.ctx.fillText('start', start[0] - 10, start[1]);
    },
  };
}

/** The early steps are the long ones, so they are all kept; the rest are taken at a stride. */
function pathOf({ x1, x2, step }: Trace): Point[] {
  const stride = Math.ceil(x1.length / PATH_POINTS);
  const points: Point[] = [];
  for (let i = 0; i < x1.length; i++) {
    const wanted = i < PATH_POINTS / 4 || i % stride === 0 || i === x1.length - 1;
    // No step leads to what another start found, so no line does.
    if (i > 0 && Number.isNaN(step[i])) points.push({ x: NaN, y: NaN });
    if (wanted && Number.isFinite(x1[i] + x2[i])) points.push({ x: x1[i], y: x2[i] });
  }
  return points;
}

/** Each level tints the region below it, so the tint deepens towards the answer. */
function paintContours(chart: Canvas, grid: Grid, maximize: boolean, theme: Theme): void {
  const { ctx: pen } = chart;
  const [left, bottom] = pixelsOf(chart, { x: grid.x1[0], y: grid.x2[0] });
  const [right, top] = pixelsOf(chart, { x: grid.x1[1], y: grid.x2[1] });
  const area = { left, bottom, width: right - left, height: bottom - top };
  pen.save();
  pen.beginPath();
  pen.rect(left, top, area.width, area.height);
  pen.clip();
  pen.fillStyle = pen.strokeStyle = theme.text;
  pen.lineWidth = 0.75;
  // d3 puts sample i at i + 0.5.
  const share = (coordinate: number): number => (coordinate - 0.5) / (grid.size - 1);
  for (const level of outlinesOf(grid, maximize)) {
    pen.beginPath();
    for (const ring of level.coordinates.flat()) {
      for (const [index, [i, j]] of ring.entries()) {
        pen[index === 0 ? 'moveTo' : 'lineTo'](
          area.left + share(i) * area.width,
          area.bottom - share(j) * area.height,
        );
      }
    }
    pen.globalAlpha = 0.016;
    pen.fill('evenodd');
    pen.globalAlpha = 0.25;
    pen.stroke();
  }
  pen.restore();
}

/** A line with hatching on its far side. One that holds the answer is drawn strongly. */
function paintBound(
  chart: Canvas,
  { axis, side, value, holds, label }: Plane['bounds'][number],
  theme: Theme,
): void {
  const { ctx: pen, chartArea: area } = chart;
  const at = chart.scales[axis === 0 ? 'x' : 'y'].getPixelForValue(value);
  const [frame, length] =
    axis === 0
      ? [side === 'lower' ? area.left : area.right, area.height]
      : [side === 'lower' ? area.bottom : area.top, area.width];
  // From here on the bound runs along the first coordinate, and the second goes from it to the frame.
  if (axis === 0) pen.transform(0, -1, 1, 0, at, area.bottom);
  else pen.translate(area.left, at);
  const depth = frame - at;
  pen.strokeStyle = holds ? theme.series[1] : theme.muted;
  pen.lineWidth = holds ? 2 : 1;
  pen.beginPath();
  pen.moveTo(0, 0);
  pen.lineTo(length, 0);
  pen.stroke();
  pen.beginPath();
  for (let along = -Math.abs(depth); along < length; along += HATCH_SPACING) {
    pen.moveTo(along, 0);
    pen.lineTo(along + Math.abs(depth), depth);
  }
  pen.lineWidth = 1;
  pen.globalAlpha = 0.3;
  pen.stroke();

  pen.globalAlpha = 1;
  pen.font = canvasFont(theme);
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  pen.strokeStyle = theme.background;
  pen.lineWidth = 5;
  pen.lineJoin = 'round';
  pen.strokeText(label, length / 2, depth / 2);
  pen.fillStyle = holds ? theme.text : theme.muted;
  pen.fillText(label, length / 2, depth / 2);
}

/** Levels at quantiles suit any scale of f. Its root is nearly linear across a valley, so interpolates well. */
function outlinesOf(grid: Grid, maximize: boolean): ContourMultiPolygon[] {
  const known = outlines.get(grid);
  if (known) return known;
  const { low, high } = extent(grid.values);
  const depths = Array.from(grid.values, (value) =>
    Number.isFinite(value) ? -Math.sqrt(maximize ? high - value : value - low) : NaN,
  );
  const sorted = Float64Array.from(depths.filter(Number.isFinite)).sort().reverse();
  const levels = Array.from(
    { length: LEVELS },
    (_, k) => sorted[Math.floor(((k + 1.5) / (LEVELS + 1)) ** 2 * sorted.length)],
  );
  const found =
    sorted.length === 0
      ? []
      : contours()
          .size([grid.size, grid.size])
          .thresholds([...new Set(levels)])(depths);
  outlines.set(grid, found);
  return found;
}
