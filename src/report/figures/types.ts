// A figure as plain data, in the units of its axes. It is drawn from this in the panel and in files alike, and may
// travel in a message, so numbers that can be NaN are in typed arrays. NaN leaves a point out, and breaks a line.

export const FIGURE_KINDS = [
  'convergence',
  'profile',
  'data-profile',
  'sweep',
  'fit',
  'spectrum',
  'landscape',
] as const;
export type FigureKind = (typeof FIGURE_KINDS)[number];

export interface Figure {
  /** What it shows, for those who cannot see it. */
  summary: string;
  x: Axis;
  /** From the top down. They share the x axis. */
  plots: Plot[];
  /** Of the plots together, in pixels. Between the two it follows the width. */
  height: [least: number, most: number];
  /** Rows of events between the plots and the x axis, with a key of their own. */
  strip?: { title: string; rows: StripRow[] };
}

export interface Plot {
  y: Axis;
  /** Later ones lie on top. */
  marks: Mark[];
  /** Over it, where plots must be told apart. */
  title?: string;
  /** Of the height, against 1 for a plot that does not say. */
  share?: number;
  /** Draws no lines across at the ticks. */
  plain?: boolean;
}

/** Made by the functions in axes.ts. */
export interface Axis {
  title: string;
  /** The ends. On a log axis they are exponents of 10. */
  from: number;
  to: number;
  log?: boolean;
  /** The low end of a log axis stands for 0. Otherwise 0 has no place on one. */
  zero?: boolean;
  /** Has ticks at whole numbers only. */
  whole?: boolean;
  /** In place of round numbers. Those that there is no room for are left out. */
  ticks?: Tick[];
}

export interface Tick {
  value: number;
  label: string;
}

export type Mark = Line | Points | Band | Region | Cells | Label;

/** A number picks one of the colours for series. */
export type Ink = number | 'text' | 'muted' | 'error';

export type Shape =
  'circle' | 'square' | 'triangle' | 'cross' | 'nabla' | 'plus' | 'star' | 'diamond' | 'speck' | Bar;
/** For the strip: which parts of a row's height are filled. */
export type Bar = 'bar' | 'low-bar' | 'high-bar' | 'middle-bar' | 'two-bars' | 'three-bars';

interface Keyed {
  ink: Ink;
  /** Its entry in the key. Marks with the same label share one. */
  label?: string;
  /** Only its entry in the key is drawn, faintly. */
  hidden?: boolean;
}

interface Columns {
  x: Float64Array;
  y: Float64Array;
}

export interface Line extends Keyed, Columns {
  kind: 'line';
  /** Lengths of dashes and gaps, in pixels. */
  dash?: number[];
  width?: number;
}

export interface Points extends Keyed, Columns {
  kind: 'points';
  shape?: Shape;
  hollow?: boolean;
  /** The radius in pixels. By default it falls as the points grow many. */
  size?: number;
  /** Half the length of each error bar. */
  xError?: Float64Array;
  yError?: Float64Array;
  /** What the panel reports when a point is clicked or pointed at, such as its line in a file. */
  ids?: ArrayLike<number>;
}

export interface Band extends Keyed {
  kind: 'band';
  x: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** What lies inside an odd number of the rings. */
export interface Region extends Keyed {
  kind: 'region';
  rings: Columns[];
  /** Each is an opacity. What is left out is not drawn. */
  fill?: number;
  outline?: number;
  hatching?: number;
}

/** A heat map: cells of side 1 around the points, coloured by their values. */
export interface Cells extends Columns {
  kind: 'cells';
  values: Float64Array;
  colours: Axis;
  ids?: ArrayLike<number>;
}

export interface Label {
  kind: 'label';
  text: string;
  x: number;
  y: number;
  ink: Ink;
  /** From the point to the text's middle, in pixels, rightwards and downwards. */
  offset?: [number, number];
  /** Reads upwards. */
  turned?: boolean;
}

export interface StripRow {
  /** The line that the row belongs to. */
  ink: Ink;
  dash?: number[];
  events: (Keyed & { shape: Bar; x: Float64Array })[];
}
