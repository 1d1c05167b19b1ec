import type { Options } from '../../base/options';
import { TraceBuffer } from '../../experiment/trace';
import type { Outcome, Start, StoredRun, SuiteRow } from '../../experiment/types';
import type { MatrixSummary } from '../../matrix/summary';
import type { RunEvent } from '../../run/protocol';
import { isAggregation, MEMORY_ACTIONS } from '../../solver/types';
import { requestOf, type Request } from './request';

/** One run, built up from its events. */
export class Run {
  label = '';
  input: StoredRun['input'];
  options: Options;
  start?: Start;
  /** Where the solver really started. Known once the input is read. */
  x0?: number[];
  matrix?: MatrixSummary;
  progress?: { activity: string; fraction?: number };
  /** An answer that is still being checked, or that other starts may yet beat. */
  interim?: Outcome;
  outcome?: Outcome;
  readonly records = new TraceBuffer();
  /** In the records so far. */
  aggregations = 0;
  readonly rows: SuiteRow[] = [];
  /** Grows with every change, so that a view can tell what it has not seen. */
  revision = 0;

  constructor(readonly request: Request | undefined) {
    this.input = { path: request && request.kind !== 'suite' ? request.path : '' };
    if (request?.kind === 'eig' && request.mass) this.input.mass = request.mass;
    this.options = request?.overrides ?? {};
    this.start = request?.kind === 'minimize' ? request.start : undefined;
  }

  static restore(stored: StoredRun): Run {
    const run = new Run(requestOf(stored));
    run.label = stored.label;
    run.input = stored.input;
    run.options = stored.options;
    run.start = stored.start;
    run.x0 = stored.scatteredTo;
    run.matrix = stored.matrix;
    run.apply({ kind: 'trace', trace: stored.trace });
    run.finish(stored.outcome);
    return run;
  }

  get kind(): Request['kind'] {
    return this.request?.kind ?? 'suite';
  }

  /** What the panel shows. */
  get latest(): Outcome | undefined {
    return this.outcome ?? this.interim;
  }

  apply(event: Exclude<RunEvent, { kind: 'log' }>): void {
    this.revision++;
    switch (event.kind) {
      case 'progress':
        this.progress = event;
        return;
      case 'started':
        this.input = { ...this.input, hash: event.hash, exportName: event.exportName };
        this.options = event.options;
        this.x0 = event.x0;
        this.matrix = event.matrix;
        this.progress = undefined;
        return;
      case 'trace':
        this.records.append(event.trace);
        for (const action of event.trace.action)
          if (isAggregation(MEMORY_ACTIONS[action])) this.aggregations++;
        return;
      case 'unchecked':
        this.interim = { kind: 'eigenvalue', result: event.result };
        return;
      case 'provisional':
        this.interim = { kind: 'minimum', result: event.result };
        return;
      case 'row':
        this.rows.push(event.row);
        this.progress = { activity: this.progress?.activity ?? '', fraction: event.done / event.total };
    }
  }

  finish(outcome: Outcome): void {
    this.revision++;
    this.outcome = outcome;
    this.progress = this.interim = undefined;
  }

  /** Undefined while it runs. */
  stored(): StoredRun | undefined {
    const { label, input, options, start, matrix, outcome } = this;
    const scattered = start?.scattered && { scatteredTo: this.x0 };
    return (
      outcome && { label, input, options, start, ...scattered, matrix, trace: this.records.trace, outcome }
    );
  }
}
