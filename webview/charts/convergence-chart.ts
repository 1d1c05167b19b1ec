import { brief, counted, isAggregation, type Trace } from '../../src/shared/engine';
import type { Model, Run } from '../model';
import { Figure, type Canvas, type Drawing } from './figure';
import { drawEnd, drawHollow } from './marks';
import { actionAt } from '../../src/shared/memory-events';
import { MemoryStrip } from './memory-strip';
import {
  ABSCISSAS,
  defaultQuantity,
  measure,
  quantitiesIn,
  type Abscissa,
  type Quantity,
} from './quantities';
import { LINEAR } from './scale';
import { seriesStyle, type Theme } from './theme';
import { firstAtLeast, thin } from '../../src/shared/thin';

/** With more runs than this, the strip shows only the selected one. */
const STRIP_ROWS = 6;
/** The least distance between two diamonds on a curve, in pixels. */
const DIAMOND_SPACING = 9;
const PLOT_HEIGHT = { least: 290, most: 380, perWidth: 0.4 };

/** One quantity of every run, against iterations, evaluations or time, with the memory strip under it. */
export class ConvergenceChart {
  readonly figure = new Figure();
  /** The user's choice, which holds for as long as the runs have that quantity. */
  preferred?: string;
  abscissa: Abscissa = 'iteration';
  /** The part of the x axis that is zoomed to. */
  range?: [number, number];
  /** From the latest drawing on screen, for the readout. */
  layout?: { heightOf(trace: Trace, index: number): number; stripRunAt(y: number): Run | undefined };

  constructor(
    private readonly model: Model,
    private readonly onZoom: () => void,
  ) {}

  get visibleRuns(): Run[] {
    return this.model.charted.filter(
      (run) => !this.model.hidden.has(run.index) && run.trace.iteration.length > 0,
    );
  }

  get quantity(): Quantity {
    const traces = this.model.charted.map((run) => run.outline);
    return quantitiesIn(traces).find(({ name }) => name === this.preferred) ?? defaultQuantity(traces);
  }

  /** The whole x axis. */
  get limits(): [number, number] {
    return [0, Math.max(0, ...this.visibleRuns.map(({ trace }) => trace[this.abscissa].at(-1) || 0)) || 1];
  }

  zoomTo(range: [number, number] | undefined): void {
    const [start, end] = this.limits;
    const least = this.abscissa === 'seconds' ? end * 1e-7 : 2;
    const width = range ? Math.max(least, range[1] - range[0]) : Infinity;
    const from = Math.max(start, Math.min(range?.[0] ?? 0, end - width));
    this.range = width < end - start ? [from, from + width] : undefined;
    this.onZoom();
  }

  draw(): void {
    this.figure.show(this.textAlternative(), (theme, width) => this.describe(theme, width));
  }

  /** Only a zoomed chart needs every record. */
  private recordsOf(run: Run): Trace {
    return this.range ? run.trace : run.outline;
  }

  private textAlternative(): string {
    const { title, column, aboveBest } = this.quantity;
    const runs = this.visibleRuns.map(({ view, trace }) => {
      const [first, last] = [trace[column].find(Number.isFinite), trace[column].findLast(Number.isFinite)];
      const values =
        first === undefined || last === undefined
          ? 'no values'
          : `${aboveBest ? 'f ' : ''}from ${brief(first)} to ${brief(last)}`;
      return `${view.label}: ${values} in ${counted(trace.iteration.at(-1) ?? 0, 'iteration')}.`;
    });
    return [`${title} against ${ABSCISSAS[this.abscissa].toLowerCase()}.`, ...runs].join(' ');
  }

  private describe(theme: Theme, width: number): Drawing {
    const { model, abscissa, quantity, visibleRuns, limits } = this;
    const range = this.range ?? limits;
    const maximize = model.selected?.view.options.maximize ?? false;
    const plotted = measure(
      quantity,
      model.charted.map((run) => run.outline),
      maximize,
    );
    const kept = new Map(
      visibleRuns.map((run) => {
        const { [abscissa]: x, [quantity.column]: y } = this.recordsOf(run);
        return [run, thin(x, y, range, width / 2).map((i) => ({ x: x[i], y: plotted(y[i]) }))];
      }),
    );
    const scale = quantity.scale([...kept.values()].flat().map(({ y }) => y));

    const withMemory = visibleRuns.filter(({ outline }) => outline.action.some((action) => action > 0));
    const inStrip =
      withMemory.length <= STRIP_ROWS ? withMemory : withMemory.filter((run) => run === model.selected);
    const rows = inStrip.map((run) => ({
      trace: this.recordsOf(run),
      x: this.recordsOf(run)[abscissa],
      style: seriesStyle(run.index, theme),
    }));
    const strip = new MemoryStrip(rows, theme, width);
    const plotHeight = Math.min(PLOT_HEIGHT.most, Math.max(PLOT_HEIGHT.least, PLOT_HEIGHT.perWidth * width));

    return {
      x: {
        title: ABSCISSAS[abscissa],
        scale: { ...LINEAR, min: range[0], max: range[1] },
        whole: abscissa !== 'seconds',
        grid: false,
        gap: strip.height,
      },
      y: { title: quantity.title, scale },
      legend: true,
      height: Math.round(plotHeight) + strip.height + strip.keyHeight,
      footer: strip.keyHeight,
      zoom: { limits, onChange: (zoomed) => this.zoomTo(zoomed) },
      curves: model.charted.map((run) => ({
        label: run.view.label,
        style: seriesStyle(run.index, theme),
        points: (kept.get(run) ?? []).map(({ x, y }) => ({ x, y: scale.place(y) })),
        bold: run === model.selected && model.charted.length > 2,
        hidden: model.hidden.has(run.index),
        onLegendClick: () => model.toggleCurve(run.index),
      })),
      paintOver: (chart) => {
        const heightOf = (trace: Trace, index: number): number =>
          chart.scales.y.getPixelForValue(scale.place(plotted(trace[quantity.column][index])));
        for (const run of visibleRuns) this.paintMarks(chart, run, heightOf, theme, inStrip.includes(run));
        strip.paint(chart);
        if (chart.canvas !== this.figure.canvas) return;
        this.layout = { heightOf, stripRunAt: (y) => inStrip[strip.rowAt(chart, y) ?? -1] };
      },
    };
  }

  private paintMarks(
    chart: Canvas,
    run: Run,
    heightOf: (trace: Trace, index: number) => number,
    theme: Theme,
    diamonds: boolean,
  ): void {
    const axis = chart.scales.x;
    const trace = this.recordsOf(run);
    const x = trace[this.abscissa];
    const style = seriesStyle(run.index, theme);
    const spacing = (DIAMOND_SPACING * (axis.max - axis.min)) / chart.chartArea.width;
    let drawnAt = -Infinity;
    for (let i = firstAtLeast(x, axis.min); diamonds && i < x.length && x[i] <= axis.max; i++) {
      if (x[i] - drawnAt < spacing || !isAggregation(actionAt(trace, i))) continue;
      drawnAt = x[i];
      drawHollow(chart.ctx, axis.getPixelForValue(x[i]), heightOf(trace, i), 'rectRot', style.colour, theme);
    }
    const last = x.length - 1;
    if (x[last] >= axis.min && x[last] <= axis.max)
      drawEnd(chart.ctx, axis.getPixelForValue(x[last]), heightOf(trace, last), style);
  }
}
