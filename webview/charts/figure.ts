// A figure is drawn by chart.js from a plain description, on screen or for export.
import {
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  type Plugin,
  type Point,
} from 'chart.js';
import zoom from 'chartjs-plugin-zoom';
import { element } from '../dom';
import { post } from '../host';
import { configuration } from './chart-options';
import type { Scale } from './scale';
import { editorTheme, PRINT_THEME, type SeriesStyle, type Theme } from './theme';

Chart.register(LineController, LineElement, PointElement, LinearScale, Legend, zoom);

const EXPORT = { width: 720, extraHeight: 120, pixelRatio: 3 };

export type Canvas = Chart<'line', Point[]>;

export interface Curve {
  label: string;
  style: SeriesStyle;
  points: Point[];
  bold?: boolean;
  hidden?: boolean;
  stepped?: boolean;
  /** In the legend, in place of a line: a point, or a patch of this opacity. */
  symbol?: 'point' | { opacity: number };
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
  /** A second, lower plot on the same x axis. Its scale is called `below`. */
  below?: Axis;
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

type Describe = (theme: Theme, width: number) => Drawing;

export class Figure {
  readonly canvas = element('canvas', { role: 'img' });
  readonly element = element('div', { class: 'figure' }, this.canvas);
  chart?: Canvas;
  private drawing?: Drawing;
  private describe?: Describe;
  private inputs: unknown[] = [];
  /** The width for which the present drawing was made. */
  private width = 0;

  constructor() {
    // What is drawn depends on the width, and a figure in a closed section has none.
    new ResizeObserver(() => {
      if (this.drawing && this.element.clientWidth !== this.width) this.draw();
    }).observe(this.element);
  }

  /** False if it was last asked about the very same inputs in the same theme, so that it need not be shown again. */
  needs(...inputs: unknown[]): boolean {
    const before = this.inputs;
    this.inputs = [editorTheme(), ...inputs];
    return this.inputs.length !== before.length || this.inputs.some((input, i) => input !== before[i]);
  }

  /** `text` says what it shows, for those who cannot see it. */
  show(text: string, describe: Describe): void {
    this.canvas.setAttribute('aria-label', text);
    this.describe = describe;
    this.draw();
  }

  private draw(): void {
    if (!this.describe) return;
    const theme = editorTheme();
    const clientWidth = (this.width = this.element.clientWidth);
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
    if (!this.describe) return;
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

export function pixelsOf({ scales }: Canvas, { x, y }: Point): [number, number] {
  return [scales.x.getPixelForValue(x ?? NaN), scales.y.getPixelForValue(y ?? NaN)];
}

/** Paints, cut off at the frame of the plot whose vertical scale has this name. */
export function paintWithin({ ctx: pen, chartArea, scales }: Canvas, name: string, paint: () => void): void {
  pen.save();
  pen.beginPath();
  pen.rect(chartArea.left, scales[name].top, chartArea.width, scales[name].height);
  pen.clip();
  paint();
  pen.restore();
}

function painter(drawing: () => Drawing | undefined): Plugin<'line'> {
  const paint = (layer: 'paintUnder' | 'paintOver') => (chart: Chart<'line'>) => {
    chart.ctx.save();
    drawing()?.[layer]?.(chart as Canvas);
    chart.ctx.restore();
  };
  return { id: 'painter', beforeDatasetsDraw: paint('paintUnder'), afterDatasetsDraw: paint('paintOver') };
}
