// Lays a figure out at a width: from the top, its key, its plots, the strip, the x axis and the strip's key.
import { shareOf, ticksOf } from '../axes';
import { colourOf, heatColour, PRINT_THEME } from '../style';
import type { Axis, Figure, StripRow, Tick } from '../types';
import { drawKey, drawSample, SAMPLE_WIDTH, type Key, type Look } from './key';
import { drawMarks, frameOf, type Frame, type Surface } from './marks';
import {
  fitted,
  FONT_SIZE,
  rectangle,
  segment,
  textAround,
  textFrom,
  type Box,
  type Item,
  type Measure,
  type Scene,
} from './scene';
import { BAR_HEIGHT, markerPath } from './shapes';

export interface Layout extends Scene {
  /** Beside the figure's plots. */
  frames: Frame[];
  /** Beside the rows of its strip. */
  rows: Box[];
  key: Key['entries'];
}

/** All in pixels. */
const TITLE = FONT_SIZE + 8;
const TICK = 4;
const PLOT_GAP = 14;
const ROW_PITCH = BAR_HEIGHT + 5;
const TICK_SPACING = { x: 60, y: 30 };
const COLOUR_BAR = { gap: 10, width: 12, steps: 48 };
/** 148 mm wide, with text of 9 points. */
const PRINT = { width: 560, keyHeight: 220 };
const HEIGHT_PER_WIDTH = 0.48;

/** Dark on white, whatever the editor's theme. */
export function layOutForPrint(figure: Figure, measure: Measure): Scene {
  const { width, height, items } = layOut(
    figure,
    PRINT.width,
    { theme: PRINT_THEME, measure },
    PRINT.keyHeight,
  );
  const paper = {
    path: rectangle({ left: 0, top: 0, right: width, bottom: height }),
    fill: PRINT_THEME.background,
  };
  return { width, height, items: [paper, ...items] };
}

/** The key takes at most `keyHeight` pixels. */
export function layOut(figure: Figure, width: number, surface: Surface, keyHeight: number): Layout {
  const {
    plots,
    strip,
    height: [least, most],
  } = figure;
  const { theme, measure } = surface;
  const total = Math.min(most, Math.max(least, HEIGHT_PER_WIDTH * width));
  const shares = plots.reduce((sum, { share = 1 }) => sum + share, 0);
  const heights = plots.map(({ share = 1 }) => Math.round((total * share) / shares));
  const ticksUp = (axis: Axis, height: number): Tick[] =>
    spaced(axis, ticksOf(axis, Math.max(3, height / TICK_SPACING.y)), height, () => FONT_SIZE + 1).map(
      (tick) => ({
        ...tick,
        label: fitted(tick.label, 0.4 * width, measure),
      }),
    );
  const marginFor = (ticks: Tick[]): number =>
    TITLE + Math.ceil(Math.max(0, ...ticks.map(({ label }) => measure(label)))) + TICK + 3;

  const yTicks = plots.map(({ y }, i) => ticksUp(y, heights[i]));
  const colours = plots[0].marks.find((mark) => mark.kind === 'cells')?.colours;
  const colourTicks = colours ? ticksUp(colours, heights[0]) : [];
  const left = marginFor(yTicks.flat());
  const right = width - (colours ? COLOUR_BAR.gap + COLOUR_BAR.width + marginFor(colourTicks) : 10);

  const looks = plots.flatMap(({ marks }) =>
    marks.filter((mark) => mark.kind !== 'label' && mark.kind !== 'cells'),
  );
  const key = drawKey(
    looks,
    { left: width < 400 ? 2 : left, top: 2, right: width - 2, bottom: 2 + keyHeight },
    surface,
  );
  const items = [...key.items];
  let bottom = key.height + 10 - PLOT_GAP;

  const frames = plots.map(({ y, marks, plain, title }, i) => {
    const top = bottom + PLOT_GAP + (title ? FONT_SIZE : 0);
    if (title) items.push(textFrom(fitted(title, right - left, measure), left, top - TITLE / 2, theme.text));
    bottom = top + heights[i];
    const frame = frameOf({ left, top, right, bottom }, figure.x, y);
    const levels = yTicks[i].map(({ value }) => crisp(frame.y(value)));
    const across = (from: number, to: number): string =>
      levels.map((level) => segment(from, level, to, level)).join('');
    const axes =
      segment(left - 0.5, top, left - 0.5, bottom + 1) + segment(left, bottom + 0.5, right, bottom + 0.5);
    items.push(
      { path: plain ? '' : across(left, right), stroke: theme.grid, width: 1 },
      { path: axes + across(left - TICK, left), stroke: theme.muted, width: 1 },
      ...yTicks[i].map(({ label }, k) =>
        textFrom(label, left - TICK - 3 - measure(label), levels[k], theme.muted),
      ),
      titleBeside(y.title, frame, FONT_SIZE / 2 + 2, surface),
    );
    for (const item of drawMarks(marks, frame, surface)) items.push(item);
    return frame;
  });
  if (colours) items.push(...drawColourBar(colours, colourTicks, frames[0], width, surface));

  const xTicks = ticksAcross(figure.x, right - left, surface);
  const places = xTicks.map(({ value }) => crisp(frames[0].x(value)));
  items.push({
    path: places.map((x) => segment(x, bottom, x, bottom + TICK)).join(''),
    stroke: theme.muted,
    width: 1,
  });
  bottom += TICK;
  const rows = (strip?.rows ?? []).map((row) => {
    const box = { left, right, top: bottom, bottom: (bottom += ROW_PITCH) };
    items.push(...drawRow(row, frames[0], box.top + ROW_PITCH / 2 + 1, surface));
    return box;
  });
  for (const [k, { label }] of xTicks.entries()) {
    const x = Math.min(places[k], width - measure(label) / 2 - 1);
    items.push(textAround(label, x, bottom + TITLE / 2, theme.muted, measure));
  }
  const title = fitted(figure.x.title, width - 4, measure);
  const middle = Math.min((left + right) / 2, width - 2 - measure(title) / 2);
  items.push(textAround(title, middle, bottom + 1.4 * TITLE, theme.muted, measure));
  bottom += 2 * TITLE;

  const events = (strip?.rows ?? []).flatMap((row) =>
    row.events.map((event): Look => ({ ...event, kind: 'points' })),
  );
  const firsts = events.filter(({ label }, i) => events.findIndex((event) => event.label === label) === i);
  const foot = drawKey(
    firsts,
    { left: 2, top: bottom, right: width - 2, bottom: Infinity },
    surface,
    strip?.title,
  );
  return {
    width,
    height: bottom + foot.height,
    items: drawn([...items, ...foot.items]),
    frames,
    rows,
    key: key.entries,
  };
}

/** The middle of a pixel, where a thin line is sharp. */
const crisp = (pixel: number): number => Math.floor(pixel) + 0.5;

function drawn(items: Item[]): Item[] {
  return items
    .map((item) => ('clip' in item ? { ...item, items: drawn(item.items) } : item))
    .filter((item) => ('clip' in item ? item.items : 'path' in item ? item.path : item.text).length > 0);
}

/** Every tick, or every second or third and so on: as many as leave each label its room along the axis. */
function spaced(axis: Axis, ticks: Tick[], length: number, room: (label: string) => number): Tick[] {
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, k) => k % stride === 0);
    const isClear = (tick: Tick, before: Tick): boolean =>
      length * (shareOf(axis, tick.value) - shareOf(axis, before.value)) >=
      (room(tick.label) + room(before.label)) / 2;
    if (kept.every((tick, k) => k === 0 || isClear(tick, kept[k - 1]))) return kept;
  }
}

function ticksAcross(axis: Axis, length: number, { measure }: Surface): Tick[] {
  const ticks = ticksOf(axis, Math.max(4, length / TICK_SPACING.x));
  const short = ticks.map((tick) => ({ ...tick, label: fitted(tick.label, 0.7 * length, measure) }));
  return spaced(axis, short, length, (label) => measure(label) + 12);
}

function titleBeside(title: string, { top, bottom }: Box, x: number, { theme, measure }: Surface): Item {
  // A single letter reads better upright.
  return textAround(
    fitted(title, bottom - top + PLOT_GAP, measure),
    x,
    (top + bottom) / 2,
    theme.muted,
    measure,
    title.length > 1,
  );
}

function drawColourBar(axis: Axis, ticks: Tick[], plot: Box, width: number, surface: Surface): Item[] {
  const left = plot.right + COLOUR_BAR.gap;
  const right = left + COLOUR_BAR.width;
  const level = (share: number): number => plot.bottom - share * (plot.bottom - plot.top);
  const { steps } = COLOUR_BAR;
  return [
    // Each step runs to the top, under the next, so that no seam shows.
    ...Array.from({ length: steps }, (_, k) => ({
      path: rectangle({ left, right, top: plot.top, bottom: level(k / steps) }),
      fill: heatColour((k + 0.5) / steps),
    })),
    ...ticks.flatMap(({ value, label }) => {
      const y = crisp(level(shareOf(axis, value)));
      const { muted } = surface.theme;
      return [
        { path: segment(right, y, right + TICK, y), stroke: muted, width: 1 },
        textFrom(label, right + TICK + 3, y, muted),
      ];
    }),
    titleBeside(axis.title, plot, width - FONT_SIZE / 2 - 3, surface),
  ];
}

/** Where several events share a pixel, only the last kind is drawn. */
function drawRow(row: StripRow, frame: Frame, y: number, { theme }: Surface): Item[] {
  const kinds = new Map<number, number>();
  for (const [kind, { x }] of row.events.entries())
    for (const value of x) kinds.set(Math.round(frame.x(value)), kind);
  const columns = [...kinds.keys()].filter((x) => x >= frame.left && x <= frame.right).sort((a, b) => a - b);
  const spacing = (columns[columns.length - 1] - columns[0]) / (columns.length - 1) || Infinity;
  const size = Math.max(1, Math.min(6, Math.floor(0.6 * spacing))) / 2;
  return [
    ...drawSample({ ...row, kind: 'line' }, frame.left - SAMPLE_WIDTH - 8, frame.left - 8, y, theme),
    ...row.events.map(({ ink, shape }, kind) => ({
      path: columns.map((x) => (kinds.get(x) === kind ? markerPath(shape, x, y, size) : '')).join(''),
      fill: colourOf(ink, theme),
    })),
  ];
}
