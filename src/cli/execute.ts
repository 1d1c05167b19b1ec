import { brief, counted } from '../base/format';
import { METHOD_LABELS } from '../base/options';
import { TraceBuffer } from '../experiment/trace';
import type { StoredRun } from '../experiment/types';
import { mergeOptions } from '../run/job';
import type { RunEvent, RunRequest } from '../run/protocol';
import { createRunner } from '../run/runner';

/** Runs a request to its end, with progress on standard error. Ctrl-C stops it with its best point. */
export async function execute(request: RunRequest, keepTrace: boolean): Promise<StoredRun> {
  const path = request.kind === 'minimize' ? request.source.path : request.kind === 'eig' ? request.path : '';
  const run: Omit<StoredRun, 'label' | 'trace' | 'outcome'> = {
    input: { path, mass: request.kind === 'eig' ? request.mass?.path : undefined },
    options: mergeOptions(request),
  };
  const buffer = new TraceBuffer();
  const progress = new ProgressLine();

  const runner = createRunner(__dirname, 'stderr');
  const handle = runner.start(request, (event) => {
    progress.show(event);
    if (event.kind === 'trace' && keepTrace) buffer.append(event.trace);
    if (event.kind !== 'started') return;
    const { options, hash, exportName, x0, matrix } = event;
    // A file with no x0 has its variables' names from the start alone.
    const start = request.kind === 'minimize' && request.start?.named ? request.start : x0 && { x0 };
    Object.assign(run, { input: { ...run.input, hash, exportName }, options, start, matrix });
  });
  process.once('SIGINT', () => handle.stop());
  const outcome = await handle.outcome;
  progress.clear();

  const label =
    'result' in outcome ? METHOD_LABELS[outcome.result.method] : request.kind === 'suite' ? 'Suite' : 'Run';
  return { label, ...run, trace: buffer.trace, outcome };
}

/** One line that rewrites itself on a terminal, once a run has lasted. Elsewhere only a suite's rows are reported. */
class ProgressLine {
  private due = performance.now() + 500;
  private shown = false;

  show(event: RunEvent): void {
    if (event.kind === 'row') {
      const { row, done, total } = event;
      this.clear();
      process.stderr.write(
        `[${done}/${total}] ${row.name}, ${METHOD_LABELS[row.method]}: ${row.skipped ? 'skipped' : row.status}\n`,
      );
    }
    if (event.kind === 'progress')
      this.write(
        event.activity + (event.fraction === undefined ? '' : ` (${Math.round(100 * event.fraction)}%)`),
      );
    if (event.kind === 'trace') {
      const { iteration, gradientNorm, residual } = event.trace;
      const last = iteration.length - 1;
      const measure = Number.isNaN(residual[last])
        ? `gradient norm ${brief(gradientNorm[last])}`
        : `residual ${brief(residual[last])}`;
      this.write(`${counted(iteration[last], 'iteration')}, ${measure}`);
    }
  }

  clear(): void {
    if (this.shown) process.stderr.write('\r\x1b[K');
    this.shown = false;
  }

  private write(text: string): void {
    if (!process.stderr.isTTY || performance.now() < this.due) return;
    this.due = performance.now() + 100;
    this.clear();
    process.stderr.write(text);
    this.shown = true;
  }
}
