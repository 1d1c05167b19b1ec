// A plot's marks as paths and text.
import { brief, withCommas } from '../../../base/format';
import { shareOf } from '../axes';
import { colourOf, heatColour, type Theme } from '../style';
import type { Axis, Band, Cells, Label, Mark, Points, Region } from '../types';
import {
  at,
  fitted,
  FONT_SIZE,
  isInside,
  rectangle,
  segment,
  textAround,
  type Box,
  type Item,
  type Measure,
} from './scene';
import { linePath, markerPaint, markerPath } from './shapes';

export const BAND_OPACITY = 0.22;
/** With more points than this, error bars would merge, and the points are drawn as specks. */
export const SPARSE_POINTS = 600;
/** Specks are drawn in this many translucent layers, so that the tone shows where they crowd. */
const CROWD = { layers: 4, opacity: 0.6 };
const HATCH_SPACING = 7;
/** In pixels: well outside any figure, and well within what every viewer can draw. */
const FAR = 1e4;

export interface Surface {
  theme: Theme;
  measure: Measure;
}

/** A plot's place, and the pixels of its values. */
export interface Frame extends Box {
  x(value: number): number;
  y(value: number): number;
}

export function frameOf(box: Box, x: Axis, y: Axis): Frame {
  return {
    ...box,
    x: (value) => box.left + shareOf(x, value) * (box.right - box.left),
    y: (value) => box.bottom - shareOf(y, value) * (box.bottom - box.top),
  };
}

const near = (pixel: number): number => Math.max(-FAR, Math.min(FAR, pixel));

export function drawMarks(marks: Mark[], frame: Frame, surface: Surface): Item[] {
  const isCrowded = marks.some((mark) => mark.kind === 'points' && mark.x.length > SPARSE_POINTS);
  return marks.flatMap((mark) => drawMark(mark, frame, surface, isCrowded));
}

function drawMark(mark: Mark, frame: Frame, surface: Surface, isCrowded: boolean): Item[] {
  const { theme } = surface;
  if (mark.kind === 'label') return drawLabel(mark, frame, surface);
  if (mark.kind === 'cells') return drawCells(mark, frame, surface);
  if (mark.hidden) return [];
  const colour = colourOf(mark.ink, theme);
  if (mark.kind === 'points') return drawPoints(mark, frame, colour, theme);
  if (mark.kind === 'line') {
    // A line along the frame keeps its whole width.
    const box = {
      left: frame.left - 1,
      top: frame.top - 1,
      right: frame.right + 1,
      bottom: frame.bottom + 1,
    };
    const path = linePath(
      mark.x.map((value) => frame.x(value)),
      mark.y.map((value) => frame.y(value)),
      box,
    );
    const { width = 1.5, dash } = mark;
    // In grey, a line would be lost among a crowd of points without a light edge.
    const edge = isCrowded ? [{ path, stroke: theme.background, width: width + 2, opacity: 0.85 }] : [];
    return [...edge, { path, stroke: colour, width, dash }];
  }
  const items = mark.kind === 'band' ? drawBand(mark, frame, colour) : drawRegion(mark, frame, colour);
  return [{ clip: rectangle(frame), items }];
}

function drawPoints(mark: Points, frame: Frame, colour: string, theme: Theme): Item[] {
  const { x, y, xError, yError, hollow } = mark;
  const shown = [...x.keys()].filter((i) => isInside(frame, frame.x(x[i]), frame.y(y[i]), 0.5));
  const isCrowd = shown.length > SPARSE_POINTS;
  const size = mark.size ?? (isCrowd ? 1.1 : shown.length > SPARSE_POINTS / 5 ? 1.75 : 2.5);
  const shape = mark.shape ?? (isCrowd ? 'speck' : 'circle');
  const paint = markerPaint(shape, colour, hollow ? theme.background : undefined);
  const markers = (indices: number[]): string =>
    indices.map((i) => markerPath(shape, frame.x(x[i]), frame.y(y[i]), size)).join('');
  if (isCrowd)
    return Array.from({ length: CROWD.layers }, (_, layer) => ({
      path: markers(shown.filter((_, k) => k % CROWD.layers === layer)),
      ...paint,
      opacity: CROWD.opacity,
    }));
  const bars = (xError || yError ? shown : []).map((i) => {
    const [dx, dy] = [xError?.[i] || 0, yError?.[i] || 0];
    const ends = [frame.x(x[i] - dx), frame.y(y[i] - dy), frame.x(x[i] + dx), frame.y(y[i] + dy)].map(near);
    const [left, top] = [frame.x(x[i]), frame.y(y[i])];
    return (
      (dx ? segment(ends[0], top, ends[2], top) : '') + (dy ? segment(left, ends[1], left, ends[3]) : '')
    );
  });
  return [
    { clip: rectangle(frame), items: [{ path: bars.join(''), stroke: colour, width: 1, opacity: 0.6 }] },
    { path: markers(shown), ...paint },
  ];
}

function drawBand({ x, lower, upper }: Band, frame: Frame, colour: string): Item[] {
  const pieces: number[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    if (Number.isFinite(frame.x(x[i])) && !Number.isNaN(lower[i] + upper[i])) pieces.at(-1)?.push(i);
    else pieces.push([]);
  }
  const edge = (indices: number[], y: Float64Array): string =>
    indices.map((i) => at(near(frame.x(x[i])), near(frame.y(y[i])))).join('L');
  const rings = pieces.map((piece) =>
    piece.length ? `M${edge(piece, upper)}L${edge(piece.toReversed(), lower)}Z` : '',
  );
  return [{ path: rings.join(''), fill: colour, opacity: BAND_OPACITY }];
}

function drawRegion({ rings, fill, outline, hatching }: Region, frame: Frame, colour: string): Item[] {
  const path = rings
    .map(({ x, y }) => `M${Array.from(x, (_, i) => at(near(frame.x(x[i])), near(frame.y(y[i])))).join('L')}Z`)
    .join('');
  const items: Item[] = [];
  if (path === '') return items;
  if (fill) items.push({ path, fill: colour, evenOdd: true, opacity: fill });
  if (hatching) items.push({ clip: path, items: [hatch(frame, colour, hatching)] });
  if (outline) items.push({ path, stroke: colour, width: 0.75, opacity: outline });
  return items;
}

export function hatch({ left, top, right, bottom }: Box, stroke: string, opacity: number): Item {
  let path = '';
  for (let x = left - (bottom - top); x < right; x += HATCH_SPACING)
    path += segment(x, bottom, x + bottom - top, top);
  return { path, stroke, width: 1, opacity };
}

function drawCells({ x, y, values, colours }: Cells, frame: Frame, { measure }: Surface): Item[] {
  const cells = [...values.keys()].filter((i) => Number.isFinite(values[i]));
  const texts = cells.map((i) =>
    (Number.isSafeInteger(values[i]) ? withCommas(values[i]) : brief(values[i])).replaceAll('-', '−'),
  );
  const [width, height] = [frame.x(1) - frame.x(0), frame.y(0) - frame.y(1)];
  const hasRoom = height > FONT_SIZE + 2 && texts.every((text) => measure(text) < 0.62 * width);
  return cells.flatMap((i, k) => {
    // On whole pixels, or a seam would show between neighbours.
    const [left, right] = [x[i] - 0.5, x[i] + 0.5].map((edge) => Math.round(frame.x(edge)));
    const [top, bottom] = [y[i] + 0.5, y[i] - 0.5].map((edge) => Math.round(frame.y(edge)));
    const share = shareOf(colours, values[i]);
    const cell = { path: rectangle({ left, top, right, bottom }), fill: heatColour(share) };
    if (!hasRoom) return cell;
    return [
      cell,
      textAround(texts[k], frame.x(x[i]), frame.y(y[i]), share < 0.45 ? '#ffffff' : '#000000', measure),
    ];
  });
}

/** On a patch of the background, and moved as far as keeps it in the plot. */
function drawLabel(label: Label, frame: Frame, { theme, measure }: Surface): Item[] {
  const { ink, turned, offset: [dx, dy] = [0, 0] } = label;
  if (!isInside(frame, frame.x(label.x), frame.y(label.y), 0.5)) return [];
  const text = fitted(label.text, turned ? frame.bottom - frame.top : frame.right - frame.left, measure);
  const half = [measure(text) / 2 + 2, FONT_SIZE / 2 + 1];
  const [across, down] = turned ? half.toReversed() : half;
  const x = Math.max(frame.left + across, Math.min(frame.right - across, frame.x(label.x) + dx));
  const y = Math.max(frame.top + down, Math.min(frame.bottom - down, frame.y(label.y) + dy));
  const patch = rectangle({ left: x - across, top: y - down, right: x + across, bottom: y + down });
  return [
    { path: patch, fill: theme.background, opacity: 0.8 },
    textAround(text, x, y, colourOf(ink, theme), measure, turned),
  ];
}
