// What a figure comes to: paths and text in pixels from the top left, which a canvas, SVG and PDF all take.

export const FONT_SIZE = 12;
/** From the middle of a line of text down to its baseline. */
const BASELINE = 0.35 * FONT_SIZE;

export interface Scene {
  width: number;
  height: number;
  items: Item[];
}

export type Item = Path | Text | Clipped;

export interface Path {
  /** As in SVG. */
  path: string;
  fill?: string;
  /** Leaves holes where rings overlap. */
  evenOdd?: boolean;
  stroke?: string;
  width?: number;
  dash?: number[];
  opacity?: number;
}

/** The point is where its baseline begins. */
export interface Text {
  text: string;
  x: number;
  y: number;
  fill: string;
  /** Reads upwards. */
  turned?: boolean;
}

export interface Clipped {
  /** A path, filled by the even-odd rule. */
  clip: string;
  items: Item[];
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** The width of a text in pixels, in the font that will draw it. */
export type Measure = (text: string) => number;

export const rounded = (pixel: number): number => Math.round(100 * pixel) / 100;
export const at = (x: number, y: number): string => `${rounded(x)} ${rounded(y)}`;
export const segment = (x0: number, y0: number, x1: number, y1: number): string =>
  `M${at(x0, y0)}L${at(x1, y1)}`;

export function rectangle({ left, top, right, bottom }: Box): string {
  return `M${at(left, top)}H${rounded(right)}V${rounded(bottom)}H${rounded(left)}Z`;
}

export function isInside({ left, top, right, bottom }: Box, x: number, y: number, margin = 0): boolean {
  return x >= left - margin && x <= right + margin && y >= top - margin && y <= bottom + margin;
}

/** Text that begins at x, with its middle at the height y. */
export function textFrom(text: string, x: number, y: number, fill: string): Text {
  return { text, x: rounded(x), y: rounded(y + BASELINE), fill };
}

export function textAround(
  text: string,
  x: number,
  y: number,
  fill: string,
  measure: Measure,
  turned = false,
): Text {
  const half = measure(text) / 2;
  return turned
    ? { text, x: rounded(x + BASELINE), y: rounded(y + half), fill, turned }
    : textFrom(text, x - half, y, fill);
}

/** On one line, and cut in the middle to fit, since labels often differ only at their ends. */
export function fitted(text: string, room: number, measure: Measure): string {
  const letters = [...text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]+/gu, ' ')];
  let shown = letters.join('');
  for (let kept = Math.min(letters.length - 1, 200); kept > 1 && measure(shown) > room; kept--)
    shown = `${letters.slice(0, Math.ceil(kept / 2)).join('')}…${letters.slice(-Math.floor(kept / 2)).join('')}`;
  return shown;
}
