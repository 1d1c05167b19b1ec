import { brief, counted } from '../base/format';
import type { StoredRun } from '../experiment/types';
import { statusOf } from '../report/comparison/compare';
import type { RunEvent } from '../run/protocol';

const BAR_WIDTH = 24;
/** Where standard error is a log, it gets a line for each run, up to about this many. */
const MOST_LINES = 200;

/** On standard error. On a terminal: one line that rewrites itself, once the work has lasted. */
export class Progress {
  private due = performance.now() + 500;
  private shown = false;
  private done = 0;

  /** `total` is the number of runs, where they are counted. */
  constructor(private readonly total?: number) {}

  show(event: RunEvent, label: () => string): void {
    if (event.kind === 'progress') {
      const { activity, fraction } = event;
      this.write(() => activity + (fraction === undefined ? '' : ` (${Math.round(100 * fraction)}%)`));
    }
    if (event.kind !== 'trace') return;
    const { iteration, gradientNorm, residual } = event.trace;
    const last = iteration.length - 1;
    const measure = Number.isNaN(residual[last])
      ? `gradient norm ${brief(gradientNorm[last])}`
      : `residual ${brief(residual[last])}`;
    this.write(
      () => `${this.total ? `${label()}: ` : ''}${counted(iteration[last], 'iteration')}, ${measure}`,
    );
  }

  ended(run: StoredRun): void {
    const { total } = this;
    if (!total) return;
    const done = ++this.done;
    const text = `${run.label}: ${statusOf(run)}`;
    if (process.stderr.isTTY) this.write(() => text);
    else if (done % Math.ceil(total / MOST_LINES) === 0 || done === total)
      process.stderr.write(`[${done}/${total}] ${text}\n`);
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K');
    this.shown = false;
  }

  private write(text: () => string): void {
    if (!process.stderr.isTTY || performance.now() < this.due) return;
    this.due = performance.now() + 100;
    const { done, total } = this;
    const bar = total
      ? `[${'#'.repeat((BAR_WIDTH * done) / total).padEnd(BAR_WIDTH, '.')}] ${done}/${total} `
      : '';
    this.clear();
    process.stderr.write((bar + text()).slice(0, (process.stderr.columns || 80) - 1));
    this.shown = true;
  }
}
