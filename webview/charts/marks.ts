import type { PointStyle } from 'chart.js';
import { drawPoint } from 'chart.js/helpers';
import type { SeriesStyle, Theme } from './theme';

type Pen = CanvasRenderingContext2D;

const OPEN_SHAPES: PointStyle[] = ['cross', 'crossRot', 'star'];

/** The mark where a run ends. */
export function drawEnd(pen: Pen, x: number, y: number, { colour, shape }: SeriesStyle): void {
  const open = OPEN_SHAPES.includes(shape);
  pen.setLineDash([]);
  pen.fillStyle = pen.strokeStyle = colour;
  pen.lineWidth = open ? 2 : 1;
  drawPoint(pen, { pointStyle: shape, radius: open ? 5.5 : 4, borderWidth: pen.lineWidth }, x, y);
}

/** A hollow mark on a curve: a diamond for an aggregation, a circle for a start. */
export function drawHollow(
  pen: Pen,
  x: number,
  y: number,
  shape: 'rectRot' | 'circle',
  colour: string,
  theme: Theme,
): void {
  pen.setLineDash([]);
  pen.fillStyle = theme.background;
  pen.strokeStyle = colour;
  pen.lineWidth = 1.5;
  drawPoint(pen, { pointStyle: shape, radius: 3.75, borderWidth: pen.lineWidth }, x, y);
}

/** A short piece of a run's line, which stands for the run. */
export function drawSample(
  pen: Pen,
  from: number,
  to: number,
  y: number,
  { colour, dash }: SeriesStyle,
): void {
  pen.strokeStyle = colour;
  pen.lineWidth = 2;
  pen.setLineDash(dash);
  pen.beginPath();
  pen.moveTo(from, y);
  pen.lineTo(to, y);
  pen.stroke();
}
