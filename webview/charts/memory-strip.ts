// The strip under the plot: a row for each run, and in it a mark for what the memory did at each iteration.
import { isAggregation, MEMORY_ACTIONS, type MemoryAction, type Trace } from '../../src/shared/engine';
import type { Canvas } from './figure';
import { drawHollow, drawSample } from './marks';
import { actionAt } from '../../src/shared/memory-events';
import { canvasFont, FONT_SIZE, type SeriesStyle, type Theme } from './theme';
import { firstAtLeast } from '../../src/shared/thin';

export interface StripRow {
  trace: Trace;
  x: Float64Array;
  style: SeriesStyle;
}

interface Glyph {
  action: MemoryAction;
  word: string;
  /** The parts of the row's height that are filled, so that marks differ in shape as well as colour. */
  bands: [top: number, bottom: number][];
  ink: 'muted' | 'run' | 'error' | 'text';
}

/** Where several iterations share a pixel, the later glyph in this list wins: rare events stay visible. */
const GLYPHS: Glyph[] = [
  { action: 'dropped', word: 'dropped oldest', bands: [[0.42, 0.58]], ink: 'muted' },
  { action: 'added', word: 'added', bands: [[0.58, 1]], ink: 'muted' },
  { action: 'aggregated', word: 'aggregated', bands: [[0, 1]], ink: 'run' },
  { action: 'replaced', word: 'replaced parallel', bands: [[0, 0.5]], ink: 'run' },
  {
    action: 'rejected',
    word: 'rejected',
    bands: [
      [0, 0.33],
      [0.67, 1],
    ],
    ink: 'error',
  },
  {
    action: 'restarted',
    word: 'restarted',
    bands: [
      [0, 0.17],
      [0.42, 0.58],
      [0.83, 1],
    ],
    ink: 'text',
  },
];
const RANKS = MEMORY_ACTIONS.map((action) => GLYPHS.findIndex((glyph) => glyph.action === action));

const ROW = 12;
const PITCH = 17;
const MARGIN = 8;
const KEY_LINE = 18;
const KEY_INDENT = 4;

export class MemoryStrip {
  private readonly key: { glyph: Glyph; x: number; line: number }[] = [];

  constructor(
    private readonly rows: StripRow[],
    private readonly theme: Theme,
    width: number,
  ) {
    const seen = new Set<number>();
    for (const { trace } of rows) for (const action of trace.action) seen.add(RANKS[action]);
    let [x, line] = [KEY_INDENT + textWidth('Memory:', theme) + 10, 0];
    for (const glyph of GLYPHS.filter((_, rank) => seen.has(rank))) {
      const length = (isAggregation(glyph.action) ? 24 : 12) + textWidth(glyph.word, theme);
      if (x + length > width) [x, line] = [KEY_INDENT, line + 1];
      this.key.push({ glyph, x, line });
      x += length + 14;
    }
  }

  /** The pixels that the rows need under the plot. */
  get height(): number {
    return this.key.length === 0 ? 0 : MARGIN + this.rows.length * PITCH - (PITCH - ROW);
  }

  /** The pixels that the key needs at the foot of the figure. */
  get keyHeight(): number {
    return this.key.length === 0 ? 0 : 4 + KEY_LINE * (this.key[this.key.length - 1].line + 1);
  }

  /** The row at a height below the plot. */
  rowAt(chart: Canvas, y: number): number | undefined {
    const row = Math.floor((y - chart.chartArea.bottom - MARGIN + 2) / PITCH);
    return this.height > 0 && row >= 0 && row < this.rows.length ? row : undefined;
  }

  paint(chart: Canvas): void {
    if (this.key.length === 0) return;
    for (const [index, row] of this.rows.entries()) {
      const top = Math.round(chart.chartArea.bottom + MARGIN + index * PITCH);
      drawSample(chart.ctx, chart.chartArea.left - 34, chart.chartArea.left - 10, top + ROW / 2, row.style);
      this.paintRow(chart, row, top);
    }
    this.paintKey(chart);
  }

  private paintRow(chart: Canvas, { trace, x, style }: StripRow, top: number): void {
    const { min, max } = chart.scales.x;
    const { left, width } = chart.chartArea;
    const first = firstAtLeast(x, min);
    const pixelsPerUnit = width / (max - min);
    const ranks = new Int8Array(Math.ceil(width) + 1).fill(-1);
    let last = first;
    for (; last < x.length && x[last] <= max; last++) {
      const column = Math.round((x[last] - min) * pixelsPerUnit);
      ranks[column] = Math.max(ranks[column], RANKS[trace.action[last]] ?? -1);
    }
    const spacing = ((x[last - 1] - x[first]) * pixelsPerUnit) / Math.max(1, last - first - 1);
    const markWidth = Math.max(1, Math.min(6, Math.floor(0.6 * spacing) || 1));
    for (const [column, rank] of ranks.entries()) {
      if (rank >= 0)
        this.paintGlyph(
          chart,
          GLYPHS[rank],
          Math.round(left + column - markWidth / 2),
          top,
          markWidth,
          style,
        );
    }
  }

  private paintKey(chart: Canvas): void {
    const { ctx: pen } = chart;
    const middleOf = (line: number): number => chart.height - this.keyHeight + 4 + (line + 0.5) * KEY_LINE;
    const write = (text: string, x: number, line: number): void => {
      pen.fillStyle = this.theme.muted;
      pen.fillText(text, x, middleOf(line));
    };
    pen.font = canvasFont(this.theme);
    pen.textAlign = 'left';
    pen.textBaseline = 'middle';
    write('Memory:', KEY_INDENT, 0);
    for (const { glyph, x, line } of this.key) {
      const owner = this.rows.find(({ trace }) =>
        trace.action.some((_, i) => actionAt(trace, i) === glyph.action),
      );
      const { style } = owner ?? this.rows[0];
      const marked = isAggregation(glyph.action);
      if (marked) drawHollow(pen, x + 4, middleOf(line), 'rectRot', style.colour, this.theme);
      const at = Math.round(x + (marked ? 12 : 0));
      this.paintGlyph(chart, glyph, at, Math.round(middleOf(line) - ROW / 2), 6, style);
      write(glyph.word, at + 12, line);
    }
  }

  private paintGlyph(
    { ctx: pen }: Canvas,
    glyph: Glyph,
    x: number,
    top: number,
    width: number,
    style: SeriesStyle,
  ): void {
    pen.fillStyle = glyph.ink === 'run' ? style.colour : this.theme[glyph.ink];
    for (const [from, to] of glyph.bands)
      pen.fillRect(x, top + Math.round(from * ROW), width, Math.round((to - from) * ROW));
  }
}

const ruler = new OffscreenCanvas(1, 1).getContext('2d');

function textWidth(text: string, theme: Theme): number {
  if (ruler) ruler.font = canvasFont(theme);
  return ruler?.measureText(text).width ?? text.length * FONT_SIZE;
}
