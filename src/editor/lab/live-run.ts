import type { Options } from '../../base/options';
import { TraceBuffer } from '../../experiment/trace';
import type { MatrixResult, Outcome, Start, StoredRun, SuiteRow } from '../../experiment/types';
import type { MatrixSummary } from '../../matrix/summary';
import type { RunEvent } from '../../run/protocol';
import { jobOf, type Job } from './job';

/** One run, built up from its events. */
export class LiveRun {
  label = '';
  input: StoredRun['input'];
  options: Options;
  start?: Start;
  /** Where the solver really started. Known once the input is read. */
  x0?: number[];
  matrix?: MatrixSummary;
  progress?: { activity: string; fraction?: number };
  unchecked?: MatrixResult;
  outcome?: Outcome;
  readonly records = new TraceBuffer();
  readonly rows: SuiteRow[] = [];
  /** Grows with every change, so that a view can tell what it has not seen. */
  revision = 0;

  constructor(readonly job: Job | undefined) {
    this.input = { path: job && job.kind !== 'suite' ? job.path : '' };
    this.options = job?.overrides ?? {};
    this.start = job?.kind === 'minimize' ? job.start : undefined;
  }

  static restore(stored: StoredRun): LiveRun {
    const run = new LiveRun(jobOf(stored));
    run.label = stored.label;
    run.input = stored.input;
    run.options = stored.options;
    run.start = stored.start;
    run.matrix = stored.matrix;
    run.records.append(stored.trace);
    run.finish(stored.outcome);
    return run;
  }

  get kind(): Job['kind'] {
    return this.job?.kind ?? 'suite';
  }

  apply(event: Exclude<RunEvent, { kind: 'log' }>): void {
    this.revision++;
    switch (event.kind) {
      case 'progress':
        this.progress = event;
        return;
      case 'started':
        this.input = { path: this.input.path, hash: event.hash, exportName: event.exportName };
        this.options = event.options;
        this.x0 = event.x0;
        this.matrix = event.matrix;
        this.progress = undefined;
        return;
      case 'trace':
        this.records.append(event.trace);
        return;
      case 'unchecked':
        this.unchecked = event.result;
        return;
      case 'row':
        this.rows.push(event.row);
        this.progress = { activity: this.progress?.activity ?? '', fraction: event.done / event.total };
    }
  }

  finish(outcome: Outcome): void {
    this.revision++;
    this.outcome = outcome;
    this.progress = this.unchecked = undefined;
  }

  /** Undefined while it runs. */
  stored(): StoredRun | undefined {
    const { label, input, options, start, matrix, outcome } = this;
    return outcome && { label, input, options, start, matrix, trace: this.records.trace, outcome };
  }
}
