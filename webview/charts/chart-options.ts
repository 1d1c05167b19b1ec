// A drawing in the terms of chart.js.
import type { Chart, ChartConfiguration, ChartOptions, Point } from 'chart.js';
import { element } from '../dom';
import type { Axis, Curve, Drawing } from './figure';
import { FONT_SIZE, PRINT_THEME, type SeriesStyle, type Theme } from './theme';

/** On screen, past this many curves the results table is the legend. */
const LEGEND_LIMIT = 8;
const SWATCH = { width: 26, height: 10 };
/** The shares of the height for a plot, the plot below it and the gap between them. */
const STACK = { upper: 14, gap: 1, lower: 5 };

export function configuration(
  drawing: Drawing,
  theme: Theme,
): Required<Pick<ChartConfiguration<'line', Point[]>, 'data' | 'options'>> {
  const { curves } = drawing;
  const datasets = curves.map(({ label, style, points, bold, hidden, stepped }, index) => ({
    label,
    // Where curves coincide, the later one's dashes lie over the first one's solid line.
    order: -index,
    data: points,
    hidden,
    stepped: stepped ? ('before' as const) : false,
    borderColor: style.colour,
    borderDash: style.dash,
    borderWidth: bold ? 2.25 : 1.5,
    borderJoinStyle: 'round' as const,
    pointRadius: 0,
  }));
  const legendItems = curves.map(({ label, style, hidden, symbol }, datasetIndex) => ({
    text: label.length > 40 ? `${label.slice(0, 39)}…` : label,
    datasetIndex,
    hidden,
    pointStyle: symbol ? swatch(symbol, style) : ('line' as const),
    strokeStyle: style.colour,
    lineDash: style.dash,
    lineWidth: 2,
    fontColor: theme.text,
  }));
  const options: ChartOptions<'line'> = {
    animation: false,
    responsive: false,
    maintainAspectRatio: false,
    parsing: false,
    hover: { mode: undefined },
    layout: { padding: { top: 6, right: 10, left: 2, bottom: drawing.footer ?? 0 } },
    scales: { x: axisOptions(drawing.x, theme), ...verticalAxes(drawing, theme) },
    plugins: {
      legend: {
        display: drawing.legend && (curves.length <= LEGEND_LIMIT || theme === PRINT_THEME),
        align: 'end',
        onClick: (_event, { datasetIndex = 0 }) => curves[datasetIndex].onLegendClick?.(),
        labels: {
          usePointStyle: true,
          pointStyleWidth: SWATCH.width,
          font: fontOf(theme),
          generateLabels: () => legendItems,
        },
      },
      zoom: drawing.zoom && zoomOptions(drawing.zoom),
    },
  };
  return { data: { datasets }, options };
}

type AxisOptions = NonNullable<ChartOptions<'line'>['scales']>[string];

function verticalAxes({ y, below }: Drawing, theme: Theme): Record<string, AxisOptions> {
  if (!below) return { y: axisOptions(y, theme) };
  const stacked = (weight: number, stackWeight: number): object => ({
    axis: 'y',
    position: 'left',
    stack: 'plots',
    weight,
    stackWeight,
  });
  const blank = { display: false };
  return {
    y: { ...axisOptions(y, theme), ...stacked(2, STACK.upper) },
    gap: { type: 'linear', ticks: blank, grid: blank, border: blank, ...stacked(1, STACK.gap) },
    below: { ...axisOptions(below, theme), ...stacked(0, STACK.lower) },
  };
}

function swatch(symbol: NonNullable<Curve['symbol']>, { colour }: SeriesStyle): HTMLCanvasElement {
  const { width, height } = SWATCH;
  const canvas = element('canvas', { width, height });
  const pen = canvas.getContext('2d');
  if (!pen) return canvas;
  pen.fillStyle = colour;
  if (symbol === 'point') pen.arc(width - height / 2, height / 2, 3, 0, 2 * Math.PI);
  else {
    pen.globalAlpha = symbol.opacity;
    pen.rect(0, 0, width, height);
  }
  pen.fill();
  return canvas;
}

function axisOptions({ title, scale, whole, grid = true, gap = 0 }: Axis, theme: Theme): AxisOptions {
  const { min, max, ticks } = scale;
  return {
    type: 'linear',
    min,
    max,
    title: { display: true, text: title, color: theme.muted, font: fontOf(theme), padding: 2 },
    grid: { color: theme.grid, drawOnChartArea: grid, tickLength: gap, tickColor: 'transparent' },
    border: { color: theme.muted },
    afterBuildTicks: (axis) => {
      if (ticks) axis.ticks = ticks.map((value) => ({ value }));
    },
    ticks: {
      color: theme.muted,
      font: fontOf(theme),
      padding: 5,
      includeBounds: false,
      maxRotation: 0,
      maxTicksLimit: 9,
      autoSkip: !ticks,
      autoSkipPadding: 14,
      precision: whole ? 0 : undefined,
      callback: (value, _index, all) =>
        scale.label(Number(value), all.length > 1 ? all[1].value - all[0].value : 0),
    },
  };
}

function zoomOptions(
  settings: NonNullable<Drawing['zoom']>,
): NonNullable<ChartOptions<'line'>['plugins']>['zoom'] {
  const report = ({ chart }: { chart: Chart }): void =>
    settings.onChange([chart.scales.x.min, chart.scales.x.max]);
  const [min, max] = settings.limits;
  return {
    limits: { x: { min, max } },
    pan: { enabled: true, mode: 'x', modifierKey: 'shift', onPan: report },
    zoom: {
      mode: 'x',
      // A plain wheel scrolls the page.
      wheel: { enabled: true, modifierKey: 'ctrl' },
      drag: { enabled: true, threshold: 6, backgroundColor: 'rgba(128, 128, 128, 0.25)' },
      onZoom: report,
    },
  };
}

function fontOf(theme: Theme): { family: string; size: number } {
  return { family: theme.font, size: FONT_SIZE };
}
