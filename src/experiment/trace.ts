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
  'violation',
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

/** Of a thinned trace: the records that it keeps whole at each end, and one in this many of those beyond. */
const WHOLE_END = 200;

/** Keeps both ends, and ever fewer records towards the middle: 2,500 of 100,000. */
export function thinned(trace: Trace): Trace {
  const length = traceLength(trace);
  const kept: number[] = [];
  for (let i = 0; i < length; i += Math.max(1, Math.floor(Math.min(i, length - i) / WHOLE_END))) kept.push(i);
  return makeTrace((name) => Float64Array.from(kept, (i) => trace[name][i]));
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
