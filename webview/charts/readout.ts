import { isInside } from '../../src/report/figures/draw/scene';
import { nearest } from '../../src/report/figures/thin';
import { describeAction, describeDependence } from '../../src/report/memory-events';
import { duration, grouped, measured, toDigits } from '../../src/report/numbers';
import { element } from '../dom';
import type { Run } from '../model';
import type { Chart } from './chart';

/** What the convergence chart has on show. */
export interface Plotted {
  runs: Run[];
  selected?: Run;
  /** Beside the rows of the strip. */
  inStrip: Run[];
  x(run: Run): Float64Array;
  y(run: Run, index: number): number;
}

/** The chart's tooltip. It reads the whole trace, not the thinned curve, and follows the pointer or the keys. */
export class Readout {
  plotted?: Plotted;
  private readonly dot = element('div', { class: 'cursor', hidden: true });
  private at?: { run: number; index: number };

  constructor(private readonly chart: Chart) {
    const { canvas, element: frame } = chart;
    frame.append(this.dot);
    canvas.setAttribute(
      'aria-description',
      'Left and Right read iterations, Up and Down change run, plus and minus zoom, 0 resets.',
    );
    canvas.addEventListener('pointermove', (event) =>
      event.buttons ? this.clear() : this.point(event.offsetX, event.offsetY),
    );
    canvas.addEventListener('pointerleave', () => this.clear());
    canvas.addEventListener('blur', () => this.clear());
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
    const { plotted, chart } = this;
    const run = plotted?.runs.find(({ index }) => index === this.at?.run);
    const [index, frame] = [this.at?.index ?? 0, chart.layout?.frames[0]];
    const place = run && plotted?.x(run).at(index);
    this.dot.hidden = true;
    if (chart.zoom) chart.zoom.centre = place;
    if (!plotted || !run || !frame || place === undefined) return chart.say([]);
    const [x, y] = [frame.x(place), frame.y(plotted.y(run, index))];
    this.dot.hidden = !isInside(frame, x, y, 1);
    this.dot.style.translate = `${x}px ${y}px`;
    chart.say(describe(run, index), x, y);
  }

  private point(x: number, y: number): void {
    const {
      plotted,
      chart: { layout, zoom },
    } = this;
    if (!plotted || !layout || !zoom) return;
    const [frame] = layout.frames;
    const ofRow = plotted.inStrip.filter((_, row) => layout.rows[row] && isInside(layout.rows[row], x, y));
    const candidates = (ofRow.length === 0 && isInside(frame, x, y, 4) ? plotted.runs : ofRow).map((run) => {
      const index = nearest(plotted.x(run), zoom.placeAt(x));
      const distance = Math.hypot(frame.x(plotted.x(run)[index]) - x, frame.y(plotted.y(run, index)) - y);
      return { run: run.index, index, distance: Number.isFinite(distance) ? distance : Number.MAX_VALUE };
    });
    this.at = candidates.sort((a, b) => a.distance - b.distance).at(0);
    this.render();
  }

  /** False for a key that is not ours. */
  private press(key: string, fast: boolean): boolean {
    const {
      plotted,
      chart: { zoom },
    } = this;
    if (!plotted?.runs.length || !zoom) return false;
    const { runs, selected } = plotted;
    const place = Math.max(
      0,
      runs.findIndex(({ index }) => index === (this.at?.run ?? selected?.index)),
    );
    const turn = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? runs.length - 1 : 0;
    const run = runs[(place + turn) % runs.length];
    const x = plotted.x(run);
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
    if (key === 'Escape') this.clear();
    if (!Object.hasOwn(moves, key)) return key === 'Escape';
    const index = Math.max(0, Math.min(x.length - 1, moves[key]));
    const [from, to] = zoom.shown;
    this.at = { run: run.index, index };
    if (x[index] < from || x[index] > to) zoom.to([x[index] - (to - from) / 2, x[index] + (to - from) / 2]);
    this.render();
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
    ['Violation', known(trace.violation[i], measured)],
    ['Residual', known(trace.residual[i], measured)],
    ['Gradient norm', known(trace.gradientNorm[i], measured)],
    ['Step', known(trace.step[i], measured)],
    ['Evaluations', known(trace.evaluations[i], grouped)],
    ['Time', known(trace.seconds[i], duration)],
    ['Steps stored', known(trace.pairs[i], grouped)],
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
