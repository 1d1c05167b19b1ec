// One quantity of every run against iterations, evaluations or time, and under it what the memory did.
import { brief, counted } from '../../base/format';
import type { Trace } from '../../experiment/types';
import { isAggregation, type MemoryAction } from '../../solver/types';
import { actionAt } from '../memory-events';
import { extent } from './axes';
import { ABSCISSAS, defaultQuantity, measure, type Abscissa, type Quantity } from './quantities';
import { line, points, seriesStyle } from './style';
import { COLUMNS, firstAtLeast, take, thin } from './thin';
import type { Bar, Figure, Ink, Mark, StripRow } from './types';

export interface Curve {
  label: string;
  /** Picks its colour, dashes and marker. */
  series: number;
  trace: Trace;
  hidden?: boolean;
  selected?: boolean;
}

export interface ConvergenceChoices {
  quantity?: Quantity;
  abscissa?: Abscissa;
  /** The part of the x axis to show. */
  range?: [number, number];
  maximize?: boolean;
}

/** With more runs than this, the strip shows only the selected one. */
const STRIP_ROWS = 6;
/** Along the x axis. More would hide the curve. */
const MOST_DIAMONDS = 60;
const CURVES_DESCRIBED = 20;

/** They differ in shape as well as colour. Where several share a pixel the later wins, so rare events stay visible. */
const EVENTS: { action: MemoryAction; label: string; shape: Bar; ink?: Ink }[] = [
  { action: 'dropped', label: 'forgot oldest', shape: 'middle-bar', ink: 'muted' },
  { action: 'added', label: 'stored', shape: 'low-bar', ink: 'muted' },
  { action: 'aggregated', label: '◇ aggregated', shape: 'bar' },
  { action: 'replaced', label: '◇ replaced parallel', shape: 'high-bar' },
  { action: 'rejected', label: 'rejected', shape: 'two-bars', ink: 'error' },
  { action: 'restarted', label: 'restarted', shape: 'three-bars', ink: 'text' },
];

export function convergenceFigure(curves: Curve[], choices: ConvergenceChoices = {}): Figure {
  const traces = curves.map(({ trace }) => trace);
  const { quantity = defaultQuantity(traces), abscissa = 'iteration', maximize = false } = choices;
  const shown = curves.filter(({ hidden, trace }) => !hidden && trace.iteration.length > 0);
  const range = choices.range ?? [
    0,
    Math.max(0, extent(shown.map(({ trace }) => trace[abscissa].at(-1) ?? 0)).high) || 1,
  ];
  const plotted = measure(quantity, traces, maximize);
  const inStrip = stripCurves(curves);

  const marks = curves.flatMap((curve): Mark[] => {
    const { label, series, trace, hidden, selected } = curve;
    const { [abscissa]: x, [quantity.column]: y } = trace;
    const columns = (indices: number[]) => [take(x, indices), take(y, indices).map(plotted)] as const;
    const style = { ...seriesStyle(series), hidden };
    const kept = hidden ? [] : thin(x, y, range, COLUMNS);
    const diamonds = inStrip.includes(curve) ? aggregationsIn(trace, x, range) : [];
    return [
      line(...columns(kept), { ...style, label, width: selected && curves.length > 2 ? 2.25 : 1.5 }),
      points(...columns(diamonds), { ink: series, shape: 'diamond', hollow: true, size: 3.2 }),
      points(...columns(kept.filter((i) => i === x.length - 1)), { ...style, label, size: 3.75 }),
    ];
  });
  const heights = marks.flatMap((mark) => (mark.kind === 'line' ? [mark.y] : []));
  return {
    summary: summaryOf(shown, quantity, abscissa),
    x: { title: ABSCISSAS[abscissa], from: range[0], to: range[1], whole: abscissa !== 'seconds' },
    plots: [{ y: quantity.axis(quantity.title, ...heights), marks }],
    height: [220, 300],
    strip: { title: 'Memory:', rows: inStrip.map((curve) => stripRow(curve, curve.trace[abscissa], range)) },
  };
}

/** Those that have a row in the strip. */
export function stripCurves<Each extends Curve>(curves: Each[]): Each[] {
  const withMemory = curves.filter(
    ({ hidden, trace }) => !hidden && trace.action.some((action) => action > 0),
  );
  return withMemory.length <= STRIP_ROWS ? withMemory : withMemory.filter(({ selected }) => selected);
}

/** The records within the range that `wanted` accepts, and of those at most `most`, spread along it. */
function spread(
  x: Float64Array,
  [from, to]: number[],
  most: number,
  wanted: (index: number) => boolean,
): number[] {
  const kept: number[] = [];
  for (let i = firstAtLeast(x, from), next = -Infinity; i < x.length && x[i] <= to; i++) {
    if (x[i] < next || !wanted(i)) continue;
    kept.push(i);
    next = x[i] + (to - from) / most;
  }
  return kept;
}

function aggregationsIn(trace: Trace, x: Float64Array, range: number[]): number[] {
  return spread(x, range, MOST_DIAMONDS, (i) => isAggregation(actionAt(trace, i)));
}

function stripRow({ series, trace }: Curve, x: Float64Array, range: number[]): StripRow {
  const events = EVENTS.map(({ action, label, shape, ink = series }) => {
    const kept = spread(x, range, 4 * COLUMNS, (i) => actionAt(trace, i) === action);
    return { label, shape, ink, x: take(x, kept) };
  });
  return { ...seriesStyle(series), events: events.filter((event) => event.x.length > 0) };
}

function summaryOf(curves: Curve[], { title, column, aboveBest }: Quantity, abscissa: Abscissa): string {
  const runs = curves.slice(0, CURVES_DESCRIBED).map(({ label, trace }) => {
    const [first, last] = [trace[column].find(Number.isFinite), trace[column].findLast(Number.isFinite)];
    const values =
      first === undefined || last === undefined
        ? 'no values'
        : `${aboveBest ? 'f ' : ''}from ${brief(first)} to ${brief(last)}`;
    return `${label}: ${values} in ${counted(trace.iteration.at(-1) ?? 0, 'iteration')}.`;
  });
  return [`${title} against ${ABSCISSAS[abscissa].toLowerCase()}.`, ...runs].join(' ');
}
