// A run's records on the page. An update costs time in proportion to what it brings, not to the whole trace.
import { isAggregation } from '../src/solver/types';
import { makeTrace, TraceBuffer } from '../src/experiment/trace';
import type { Trace } from '../src/experiment/types';
import { actionAt } from '../src/report/memory-events';
import { PLOTTED_COLUMNS } from '../src/report/figures/quantities';

/** Half of this is still several records for each pixel of the widest chart. */
const OUTLINE_LIMIT = 16_384;
/** A longer list is of no use on screen, and the exported trace has them all. */
const AGGREGATIONS_LISTED = 200;

export class Records {
  /** How many there were, and the first records that made or rejected one. */
  readonly aggregations = { made: 0, rejected: 0, listed: [] as number[] };
  private readonly all = new TraceBuffer();
  private sampled = new TraceBuffer();
  /** The outline's resolution, in iterations. */
  private span = 1;

  get trace(): Trace {
    return this.all.trace;
  }

  /** A trace of bounded length that looks like the whole one until it is zoomed. */
  get outline(): Trace {
    return this.sampled.trace;
  }

  append(more: Trace): void {
    this.countAggregations(more, this.trace.iteration.length);
    this.all.append(more);
    this.sampled.append(this.span === 1 ? more : outlineOf(more, this.span));
    let { outline } = this;
    if (outline.iteration.length <= OUTLINE_LIMIT) return;
    while (outline.iteration.length > OUTLINE_LIMIT / 2) outline = outlineOf(outline, (this.span *= 2));
    this.sampled = new TraceBuffer();
    this.sampled.append(outline);
  }

  private countAggregations(more: Trace, offset: number): void {
    const { aggregations } = this;
    for (let i = 0; i < more.action.length; i++) {
      const action = actionAt(more, i);
      if (isAggregation(action)) aggregations.made++;
      else if (action === 'rejected') aggregations.rejected++;
      else continue;
      if (aggregations.listed.length < AGGREGATIONS_LISTED) aggregations.listed.push(offset + i);
    }
  }
}

/** Keeps both ends, and of each `span` iterations every plotted column's extremes and one record of each action. */
function outlineOf(trace: Trace, span: number): Trace {
  const { iteration, action } = trace;
  const wanted = new Uint8Array(iteration.length);
  wanted[0] = wanted[wanted.length - 1] = 1;
  for (let from = 0, to = 1; from < iteration.length; from = to++) {
    while (to < iteration.length && !(iteration[to] >= iteration[from] + span)) to++;
    for (const name of PLOTTED_COLUMNS) {
      const column = trace[name];
      let [lowest, highest] = [-1, -1];
      for (let i = from; i < to; i++) {
        if (!Number.isFinite(column[i])) continue;
        if (lowest < 0 || column[i] < column[lowest]) lowest = i;
        if (highest < 0 || column[i] > column[highest]) highest = i;
      }
      if (lowest >= 0) wanted[lowest] = wanted[highest] = 1;
    }
    for (let i = from, seen = 0; i < to; seen |= 1 << action[i++]) {
      if (!(seen & (1 << action[i]))) wanted[i] = 1;
    }
  }
  const kept: number[] = [];
  for (let i = 0; i < wanted.length; i++) if (wanted[i]) kept.push(i);
  return makeTrace((name) => Float64Array.from(kept, (i) => trace[name][i]));
}
