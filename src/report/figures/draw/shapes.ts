// The paths of markers and of lines.
import type { Shape } from '../types';
import { at, rectangle, rounded, segment, type Box, type Path } from './scene';

export const BAR_HEIGHT = 12;

/** The corners of a regular polygon, from an angle in turns after the top. */
function corners(count: number, reach: number, turn = 0): number[][] {
  return Array.from({ length: count }, (_, k) => {
    const angle = 2 * Math.PI * (turn + k / count);
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
}

/** Sized to look as large as a circle of radius 1. */
const POLYGONS: Partial<Record<Shape, number[][]>> = {
  square: corners(4, 1.25, 1 / 8),
  diamond: corners(4, 1.2),
  triangle: corners(3, 1.35),
  nabla: corners(3, 1.35, 1 / 2),
};
const SPOKES: Partial<Record<Shape, number[][]>> = {
  cross: corners(4, 1.4, 1 / 8),
  plus: corners(4, 1.4),
  star: corners(6, 1.4),
};
/** In pixels from the top. */
const BARS: Partial<Record<Shape, number[][]>> = {
  bar: [[0, 12]],
  'low-bar': [[7, 12]],
  'high-bar': [[0, 6]],
  'middle-bar': [[5, 7]],
  'two-bars': [
    [0, 4],
    [8, 12],
  ],
  'three-bars': [
    [0, 2],
    [5, 7],
    [10, 12],
  ],
};

export function markerPath(shape: Shape, x: number, y: number, size: number): string {
  if (shape === 'speck') return `M${at(x - 1, y - 1)}h2v2h-2z`;
  const corner = ([dx, dy]: number[]): string => at(x + size * dx, y + size * dy);
  const [polygon, spokes, bars] = [POLYGONS[shape], SPOKES[shape], BARS[shape]];
  if (polygon) return `M${polygon.map(corner).join('L')}Z`;
  if (spokes) return spokes.map((spoke) => `M${at(x, y)}L${corner(spoke)}`).join('');
  if (bars) {
    const [left, top] = [Math.round(x - size), Math.round(y - BAR_HEIGHT / 2)];
    return bars
      .map(([from, to]) => rectangle({ left, right: left + 2 * size, top: top + from, bottom: top + to }))
      .join('');
  }
  const arc = (to: number): string => `A${rounded(size)} ${rounded(size)} 0 0 0 ${at(to, y)}`;
  return `M${at(x - size, y)}${arc(x + size)}${arc(x - size)}Z`;
}

/** `inside` is the colour within a hollow marker. */
export function markerPaint(shape: Shape, colour: string, inside?: string): Omit<Path, 'path'> {
  if (shape in SPOKES) return { stroke: colour, width: 1.6 };
  return inside ? { fill: inside, stroke: colour, width: 1.4 } : { fill: colour };
}

/**
 * A line through points in any order, broken where one is not finite. It is cut at the box (Liang and Barsky),
 * since a canvas or a PDF viewer drops a path with a point very far away.
 */
export function linePath(x: Float64Array, y: Float64Array, box: Box): string {
  let [path, joined] = ['', false];
  for (let i = 1; i < x.length; i++) {
    const [dx, dy] = [x[i] - x[i - 1], y[i] - y[i - 1]];
    // Measured from the end nearer the box, whose digits a far one would swallow.
    const near = Math.abs(x[i]) + Math.abs(y[i]) < Math.abs(x[i - 1]) + Math.abs(y[i - 1]) ? 1 : 0;
    const [x0, y0] = [x[i - 1 + near], y[i - 1 + near]];
    const [across, down] = [within(x0, dx, box.left, box.right), within(y0, dy, box.top, box.bottom)];
    const [enter, leave] = [Math.max(-near, across[0], down[0]), Math.min(1 - near, across[1], down[1])];
    const isSeen = Number.isFinite(dx + dy) && enter <= leave;
    const end = [x0 + leave * dx, y0 + leave * dy] as const;
    if (isSeen) path += joined ? `L${at(...end)}` : segment(x0 + enter * dx, y0 + enter * dy, ...end);
    joined = isSeen && leave === 1 - near;
  }
  return path;
}

/** The t for which start + t·change lies between low and high. */
function within(start: number, change: number, low: number, high: number): [number, number] {
  if (change === 0) return start >= low && start <= high ? [-Infinity, Infinity] : [Infinity, -Infinity];
  const [a, b] = [(low - start) / change, (high - start) / change];
  return a < b ? [a, b] : [b, a];
}
