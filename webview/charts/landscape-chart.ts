// The shape of f: contours with the runs' paths for two variables, and a slice through the solution otherwise.
import { contours, type ContourMultiPolygon } from 'd3-contour';
import type { Point } from 'chart.js';
import type { Landscape, Trace } from '../../src/shared/engine';
import type { Run } from '../model';
import { FONT_SIZE, type Canvas, type Drawing } from './figure';
import { drawEnd, drawHollow } from './marks';
import { extent, LINEAR, padded } from './scale';
import { seriesStyle, type Theme } from './theme';
import { nearest } from './thin';

type Grid = Extract<Landscape, { kind: 'grid' }>;
type Slice = Extract<Landscape, { kind: 'slice' }>;

const LEVELS = 12;
const PATH_POINTS = 2000;

const outlines = new WeakMap<Grid, ContourMultiPolygon[]>();

export function contourDrawing(grid: Grid, runs: Run[], theme: Theme, width: number): Drawing {
  const paths = runs.map((run) => ({
    label: run.view.label,
    style: seriesStyle(run.index, theme),
    points: pathOf(run.trace),
  }));
  return {
    x: { title: 'x[0]', scale: { ...LINEAR, min: grid.x1[0], max: grid.x1[1] }, grid: false },
    y: { title: 'x[1]', scale: { ...LINEAR, min: grid.x2[0], max: grid.x2[1] }, grid: false },
    curves: paths,
    legend: false,
    height: Math.round(Math.max(240, Math.min(340, 0.62 * width))),
    paintUnder: (chart) => paintContours(chart, grid, theme),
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
      chart.ctx.font = `${FONT_SIZE}px ${theme.font}`;
      chart.ctx.fillStyle = theme.muted;
      chart.ctx.textAlign = 'center';
      chart.ctx.fillText('solution', solution[0], solution[1] - 10);
      chart.ctx.textAlign = 'right';
      chart.ctx.fillText('start', start[0] - 10, start[1]);
    },
  };
}

function pixelsOf({ scales }: Canvas, { x, y }: Point): [number, number] {
  return [scales.x.getPixelForValue(x ?? NaN), scales.y.getPixelForValue(y ?? NaN)];
}

/** The early steps are the long ones, so they are all kept; the rest are taken at a stride. */
function pathOf({ x1, x2 }: Trace): Point[] {
  const stride = Math.ceil(x1.length / PATH_POINTS);
  const points: Point[] = [];
  for (let i = 0; i < x1.length; i++) {
    const wanted = i < PATH_POINTS / 4 || i % stride === 0 || i === x1.length - 1;
    if (wanted && Number.isFinite(x1[i] + x2[i])) points.push({ x: x1[i], y: x2[i] });
  }
  return points;
}

/** Each level tints the region below it, so the tint deepens towards the minimum. */
function paintContours({ ctx: pen, chartArea: area }: Canvas, grid: Grid, theme: Theme): void {
  pen.beginPath();
  pen.rect(area.left, area.top, area.width, area.height);
  pen.clip();
  pen.fillStyle = pen.strokeStyle = theme.text;
  pen.lineWidth = 0.75;
  // d3 puts sample i at i + 0.5.
  const share = (coordinate: number): number => (coordinate - 0.5) / (grid.size - 1);
  for (const level of outlinesOf(grid)) {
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
}

/** Levels at quantiles suit any scale of f. Its root is nearly linear across a valley, so interpolates well. */
function outlinesOf(grid: Grid): ContourMultiPolygon[] {
  const known = outlines.get(grid);
  if (known) return known;
  const { low } = extent(grid.values);
  const depths = Array.from(grid.values, (value) => (Number.isFinite(value) ? -Math.sqrt(value - low) : NaN));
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
