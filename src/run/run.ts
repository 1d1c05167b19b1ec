import type { Options } from '../base/options';
import { isAsInPaper } from '../experiment/paper';
import { isMatrixPath } from '../experiment/suite';
import { thinned, TraceBuffer } from '../experiment/trace';
import type { Outcome, Place, RunRequest, Start, StoredRun } from '../experiment/types';
import type { MatrixSummary } from '../matrix/summary';
import { PROBLEM_SIZES } from '../problems/names';
import { isAggregation, MEMORY_ACTIONS } from '../solver/types';
import type { RunEvent } from './protocol';

/** One run, built up from its events. */
export class Run implements Place {
  label = '';
  readonly kind: RunRequest['kind'];
  readonly name?: string;
  readonly methodName?: string;
  readonly varied: Place['varied'];
  readonly inSuite?: boolean;
  input: StoredRun['input'];
  options: Options;
  start?: Start;
  /** Where the solver really started. Known once the input is read. */
  x0?: number[];
  n?: number;
  asInPaper?: boolean;
  matrix?: MatrixSummary;
  progress?: { activity: string; fraction?: number };
  /** An answer that is still being checked, or that other starts may yet beat. */
  interim?: Outcome;
  outcome?: Outcome;
  records = new TraceBuffer();
  /** In the records so far. */
  aggregations = 0;
  /** The files that it is known to read. */
  readonly files = new Set<string>();
  /** Grows with every change, so that a view can tell what it has not seen. */
  revision = 0;

  /** `index` is its number in the plan. */
  constructor(
    readonly request: RunRequest,
    readonly index = 0,
  ) {
    const { kind, name, methodName, varied, inSuite, start, overrides, ...input } = request;
    [this.kind, this.name, this.methodName, this.varied, this.inSuite] = [
      kind,
      name,
      methodName,
      varied,
      inSuite,
    ];
    this.input = input;
    this.options = overrides;
    this.start = start;
    if (input.cutest) this.n = PROBLEM_SIZES[input.cutest];
  }

  /** `request` is what was asked, where that is still known. */
  static restore(stored: StoredRun, index: number, request = requestOf(stored)): Run {
    const run = new Run(request, index);
    const { label, input, options, start, n, asInPaper, matrix } = stored;
    Object.assign(run, { label, input, options, start, x0: stored.scatteredTo, n, asInPaper, matrix });
    run.apply({ kind: 'trace', trace: stored.trace });
    run.outcome = stored.outcome;
    return run;
  }

  /** What the panel shows. */
  get latest(): Outcome | undefined {
    return this.outcome ?? this.interim;
  }

  apply(event: RunEvent): void {
    this.revision++;
    if ('files' in event) for (const file of event.files ?? []) this.files.add(file);
    switch (event.kind) {
      case 'progress':
        this.progress = event;
        return;
      case 'started':
        this.input = { ...this.input, hash: event.hash, exportName: event.exportName };
        this.options = event.options;
        this.x0 = event.x0;
        this.matrix = event.matrix;
        this.n = event.matrix?.rows ?? event.x0?.length ?? this.n;
        this.asInPaper = isAsInPaper(this) || undefined;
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
    }
  }

  finish(outcome: Outcome): void {
    this.revision++;
    if (outcome.kind !== 'none' && this.methodName && outcome.result.method !== 'krylov')
      outcome.result.methodFile = this.methodName;
    this.outcome = outcome;
    this.progress = this.interim = undefined;
    if (outcome.kind === 'minimum') this.n = outcome.result.x.length;
    else if (outcome.kind === 'none' && outcome.location) this.files.add(outcome.location.file);
    if (!this.inSuite || !this.input.cutest || outcome.kind !== 'minimum') return;
    // A suite of large problems is run for its counts. Their solutions would fill the history and the file.
    this.outcome = {
      kind: 'minimum',
      result: { ...outcome.result, x: [], parameters: undefined, accuracy: undefined, starts: undefined },
    };
    this.x0 = undefined;
  }

  /** Keeps of a long trace only what a figure needs. */
  thin(): void {
    const { trace } = this.records;
    this.records = new TraceBuffer();
    this.records.append(thinned(trace));
  }

  /** Undefined while it runs. */
  stored(): StoredRun | undefined {
    const {
      label,
      index,
      name,
      methodName,
      varied,
      inSuite,
      input,
      options,
      start,
      n,
      asInPaper,
      matrix,
      outcome,
    } = this;
    const scatteredTo = start?.scattered ? this.x0 : undefined;
    const place = { index, name, methodName, varied, inSuite };
    const { trace } = this.records;
    return (
      outcome && { label, ...place, input, options, start, scatteredTo, n, asInPaper, matrix, trace, outcome }
    );
  }
}

/** The request that repeats a stored run, with the options that it had. */
export function requestOf(stored: StoredRun): RunRequest {
  const { name, methodName, varied, inSuite, options, start, matrix, outcome } = stored;
  const input = { ...stored.input };
  delete input.hash;
  delete input.methodHash;
  delete input.methodConstants;
  const kind = matrix || outcome.kind === 'eigenvalue' || isMatrixPath(input.path) ? 'eig' : 'minimize';
  return { kind, ...input, name, methodName, varied, inSuite, start, overrides: options };
}
