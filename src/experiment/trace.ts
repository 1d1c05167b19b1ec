import type { Trace } from './types';

export const TRACE_COLUMNS = [
  'iteration',
  'f',
  'gradientNorm',
  'gradientNorm2',
  'step',
  'evaluations',
  'seconds',
  'pairs',
  'action',
  'pair',
  'dependence',
  'estimate',
  'residual',
  'x1',
  'x2',
] as const satisfies readonly (keyof Trace)[];

export type TraceColumn = (typeof TRACE_COLUMNS)[number];

export function makeTrace(column: (name: TraceColumn, index: number) => Float64Array): Trace {
  return Object.fromEntries(TRACE_COLUMNS.map((name, index) => [name, column(name, index)])) as Trace;
}

export function emptyTrace(): Trace {
  return makeTrace(() => new Float64Array(0));
}

export function traceLength(trace: Trace): number {
  return trace.iteration.length;
}

/** A trace that grows, in time proportional to what is added. */
export class TraceBuffer {
  private storage = emptyTrace();
  private length = 0;

  /** Views of the records so far. Later appends leave them as they are. */
  get trace(): Trace {
    return makeTrace((name) => this.storage[name].subarray(0, this.length));
  }

  append(more: Trace): void {
    const length = this.length + traceLength(more);
    if (length > traceLength(this.storage)) {
      const capacity = Math.max(length, 2 * this.length);
      this.storage = makeTrace((name) => {
        const column = new Float64Array(capacity);
        column.set(this.storage[name]);
        return column;
      });
    }
    for (const name of TRACE_COLUMNS) this.storage[name].set(more[name], this.length);
    this.length = length;
  }
}
