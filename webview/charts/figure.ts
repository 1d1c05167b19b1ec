// The one place that knows chart.js: a figure is drawn from a plain description, on screen or for export.
import {
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  type ChartConfiguration,
  type ChartOptions,
  type Plugin,
  type Point,
} from 'chart.js';
import zoom from 'chartjs-plugin-zoom';
import { element } from '../dom';
import { post } from '../host';
import type { Scale } from './scale';
import { editorTheme, PRINT_THEME, type SeriesStyle, type Theme } from './theme';

Chart.register(LineController, LineElement, PointElement, LinearScale, Legend, zoom);

export const FONT_SIZE = 12;
/** On screen, past this many curves the results table is the legend. */
const LEGEND_LIMIT = 8;
const EXPORT = { width: 720, extraHeight: 120, pixelRatio: 3 };

export type Canvas = Chart<'line', Point[]>;

export interface Curve {
  label: string;
  style: SeriesStyle;
  points: Point[];
  bold?: boolean;
  hidden?: boolean;
  stepped?: boolean;
  onLegendClick?: () => void;
}

export interface Axis {
  title: string;
  scale: Scale;
  /** Puts ticks on whole numbers only. */
  whole?: boolean;
  grid?: boolean;
  /** Pixels left free between the plot and the axis's labels. */
  gap?: number;
}

export interface Drawing {
  x: Axis;
  y: Axis;
  curves: Curve[];
  legend: boolean;
  height: number;
  /** Pixels left free under the axis's title. */
  footer?: number;
  /** Makes x zoomable within these limits. */
  zoom?: { limits: [number, number]; onChange(range: [number, number]): void };
  paintUnder?(chart: Canvas): void;
  paintOver?(chart: Canvas): void;
}

export class Figure {
  readonly canvas = element('canvas', { role: 'img' });
  readonly element = element('div', { class: 'figure' }, this.canvas);
  chart?: Canvas;
  private drawing?: Drawing;

  constructor(private readonly describe: (theme: Theme, width: number) => Drawing) {
    // What is drawn depends on the width, and a figure in a closed section has none.
    new ResizeObserver(() => {
      if (this.drawing && this.element.clientWidth !== this.chart?.width) this.draw();
    }).observe(this.element);
  }

  draw(): void {
    const theme = editorTheme();
    const { clientWidth } = this.element;
    const drawing = (this.drawing = this.describe(theme, clientWidth));
    this.element.style.height = `${drawing.height}px`;
    if (clientWidth === 0) return;
    const { data, options } = configuration(drawing, theme);
    this.chart ??= new Chart(this.canvas, {
      type: 'line',
      data: { datasets: [] },
      options,
      plugins: [painter(() => this.drawing)],
    });
    this.chart.data = data;
    this.chart.options = options;
    if (this.chart.width !== clientWidth || this.chart.height !== drawing.height)
      this.chart.resize(clientWidth, drawing.height);
    this.chart.update('none');
  }

  /** Hands the host a PNG for print: dark on white, at three times the screen's resolution. */
  save(name: string): void {
    const drawing = { ...this.describe(PRINT_THEME, EXPORT.width), zoom: undefined };
    const canvas = element('canvas', { width: EXPORT.width, height: drawing.height + EXPORT.extraHeight });
    const { data, options } = configuration(drawing, PRINT_THEME);
    const chart = new Chart(canvas, {
      type: 'line',
      data,
      options: { ...options, devicePixelRatio: EXPORT.pixelRatio },
      plugins: [painter(() => drawing)],
    });
    chart.ctx.globalCompositeOperation = 'destination-over';
    chart.ctx.fillStyle = PRINT_THEME.background;
    chart.ctx.fillRect(0, 0, canvas.width, canvas.height);
    post({ kind: 'image', name, base64: canvas.toDataURL('image/png').split(',')[1] });
    chart.destroy();
  }
}

function painter(drawing: () => Drawing | undefined): Plugin<'line'> {
  const paint = (layer: 'paintUnder' | 'paintOver') => (chart: Chart<'line'>) => {
    chart.ctx.save();
    drawing()?.[layer]?.(chart as Canvas);
    chart.ctx.restore();
  };
  return { id: 'painter', beforeDatasetsDraw: paint('paintUnder'), afterDatasetsDraw: paint('paintOver') };
}

function configuration(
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
  const legendItems = curves.map(({ label, style, hidden }, datasetIndex) => ({
    text: label.length > 40 ? `${label.slice(0, 39)}…` : label,
    datasetIndex,
    hidden,
    pointStyle: 'line' as const,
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
    scales: { x: axisOptions(drawing.x, theme), y: axisOptions(drawing.y, theme) },
    plugins: {
      legend: {
        display: drawing.legend && (curves.length <= LEGEND_LIMIT || theme === PRINT_THEME),
        align: 'end',
        onClick: (_event, { datasetIndex = 0 }) => curves[datasetIndex].onLegendClick?.(),
        labels: {
          usePointStyle: true,
          pointStyleWidth: 26,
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
