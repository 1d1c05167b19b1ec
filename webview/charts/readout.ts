import { duration, grouped, measured, toDigits } from '../../src/report/numbers';
import { element } from '../dom';
import type { Model, Run } from '../model';
import type { ConvergenceChart } from './convergence-chart';
import { describeAction, describeDependence } from '../../src/shared/memory-events';
import { nearest } from '../../src/shared/thin';

const ZOOM_FACTOR = 2;

/** The chart's tooltip. It reads the whole trace, not the thinned curve, and follows the pointer or the keys. */
export class Readout {
  private readonly box = element('div', { class: 'readout', role: 'status' });
  private readonly dot = element('div', { class: 'cursor', hidden: true });
  private at?: { run: number; index: number };

  constructor(
    private readonly chart: ConvergenceChart,
    private readonly model: Model,
  ) {
    const { canvas, element: frame } = chart.figure;
    frame.append(this.dot, this.box);
    canvas.tabIndex = 0;
    canvas.setAttribute(
      'aria-description',
      'Left and Right read iterations, Up and Down change run, plus and minus zoom, 0 resets.',
    );
    canvas.addEventListener('pointermove', (event) =>
      event.buttons ? this.clear() : this.point(event.offsetX, event.offsetY),
    );
    canvas.addEventListener('pointerleave', () => this.clear());
    canvas.addEventListener('blur', () => this.clear());
    canvas.addEventListener('dblclick', () => chart.zoomTo(undefined));
    canvas.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !this.press(event.key, event.shiftKey)) return;
      event.preventDefault();
    });
  }

  clear(): void {
    this.at = undefined;
    this.render();
  }

  render(): void {
    const { figure, layout, abscissa, visibleRuns } = this.chart;
    const run = visibleRuns.find(({ index }) => index === this.at?.run);
    const index = this.at?.index ?? 0;
    const shown = run && layout && figure.chart && index < run.trace.iteration.length;
    this.dot.hidden = !shown;
    if (!shown || !figure.chart) return this.box.replaceChildren();

    const x = figure.chart.scales.x.getPixelForValue(run.trace[abscissa][index]);
    const y = layout.heightOf(run.trace, index);
    this.dot.hidden = !Number.isFinite(y);
    this.dot.style.translate = `${x}px ${y}px`;
    this.box.replaceChildren(...describe(run, index));
    const left = x > figure.chart.width / 2 ? x - this.box.offsetWidth - 14 : x + 14;
    // At the other end of the plot from the point, where the curve is least likely to be.
    const { top, bottom } = figure.chart.chartArea;
    const upper = y < (top + bottom) / 2 ? bottom - this.box.offsetHeight - 4 : top;
    this.box.style.translate = `${Math.max(0, Math.round(left))}px ${Math.round(upper)}px`;
  }

  private point(x: number, y: number): void {
    const { figure, layout, abscissa, visibleRuns } = this.chart;
    if (!figure.chart || !layout) return;
    const { chartArea: area, scales } = figure.chart;
    const inStrip = layout.stripRunAt(y);
    const inside =
      x >= area.left - 4 && x <= area.right + 4 && (inStrip || (y >= area.top && y <= area.bottom + 4));
    const candidates = (inside ? (inStrip ? [inStrip] : visibleRuns) : []).map((run) => {
      const index = nearest(run.trace[abscissa], scales.x.getValueForPixel(x) ?? 0);
      const distance = Math.hypot(
        scales.x.getPixelForValue(run.trace[abscissa][index]) - x,
        layout.heightOf(run.trace, index) - y,
      );
      return { run: run.index, index, distance: Number.isNaN(distance) ? Number.MAX_VALUE : distance };
    });
    this.at = candidates.sort((a, b) => a.distance - b.distance).at(0);
    this.render();
  }

  /** False for a key that is not ours. */
  private press(key: string, fast: boolean): boolean {
    const { visibleRuns, abscissa } = this.chart;
    const place = Math.max(
      0,
      visibleRuns.findIndex(({ index }) => index === (this.at?.run ?? this.model.selected?.index)),
    );
    const turn = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? visibleRuns.length - 1 : 0;
    const run = visibleRuns.at((place + turn) % visibleRuns.length);
    if (!run) return false;
    const x = run.trace[abscissa];
    const stride = fast ? Math.max(10, Math.round(x.length / 50)) : 1;
    const now = this.at?.index ?? -1;
    const moves: Record<string, number> = {
      ArrowLeft: now - stride,
      ArrowRight: now + stride,
      ArrowUp: now,
      ArrowDown: now,
      Home: 0,
      End: Infinity,
    };
    const [from, to] = this.chart.range ?? this.chart.limits;
    const zoomAround = (centre: number, width: number): void =>
      this.chart.zoomTo([centre - width / 2, centre + width / 2]);

    if (Object.hasOwn(moves, key)) {
      const index = Math.max(0, Math.min(x.length - 1, moves[key]));
      this.at = { run: run.index, index };
      if (x[index] < from || x[index] > to) zoomAround(x[index], to - from);
      this.render();
    } else if (key === '+' || key === '=' || key === '-') {
      zoomAround(x[now] ?? (from + to) / 2, (to - from) * ZOOM_FACTOR ** (key === '-' ? 1 : -1));
    } else if (key === '0') this.chart.zoomTo(undefined);
    else if (key === 'Escape') this.clear();
    else return false;
    return true;
  }
}

function describe({ view, trace }: Run, i: number): HTMLElement[] {
  const isMatrix = !Number.isNaN(trace.estimate[i]);
  const known = (value: number, write: (value: number) => string): string | undefined =>
    Number.isNaN(value) ? undefined : write(value);
  const facts: [string, string | undefined][] = [
    [
      isMatrix ? 'Estimate' : 'f',
      known(isMatrix ? trace.estimate[i] : trace.f[i], (value) => toDigits(value, 10)),
    ],
    ['Residual', known(trace.residual[i], measured)],
    ['‖g‖∞', known(trace.gradientNorm[i], measured)],
    ['Step', known(trace.step[i], measured)],
    ['Evaluations', known(trace.evaluations[i], grouped)],
    ['Time', known(trace.seconds[i], duration)],
    ['Pairs stored', known(trace.pairs[i], grouped)],
  ];
  const [action, dependence] = [describeAction(trace, i), describeDependence(trace, i)];
  return [
    element('strong', {}, `${view.label} · iteration ${grouped(trace.iteration[i])}`),
    element(
      'dl',
      {},
      ...facts.flatMap(([name, value]) => (value ? [element('dt', {}, name), element('dd', {}, value)] : [])),
    ),
    ...(action
      ? [element('p', {}, action + (dependence ? `, at distance ${dependence} from the span` : ''))]
      : []),
  ];
}
