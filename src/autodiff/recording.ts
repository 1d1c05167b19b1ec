import { Scheduler, type Stage } from './schedule';
import { generalSweep } from './sweep';
import type { Tape } from './tape';

/** A tape's loops are compiled once it has held at this many further points; that costs about one recording. */
const REPLAYS_BEFORE_COMPILING = 2;
/** After this many replays in a row have failed, f's branches are taken to change at every point. */
const FAILURES_BEFORE_SELECTING = 3;

/** One evaluation of f on a tape, which gives f and its gradient wherever the tape's guards hold. */
export class Recording {
  private readonly scheduler = new Scheduler();
  /** All zero between sweeps, but for those of constants, which nothing reads. */
  private adjoints = new Float64Array(0);
  private size = 0;
  /** The node of f, once a recording is complete. */
  private result?: number;
  private replays = 0;
  private failures = 0;
  /** Whether to record both arms of a simple branch, which makes a longer tape that holds at more points. */
  private selects = false;
  private stages: Stage[] = [];

  constructor(private readonly tape: Tape) {}

  /** Runs rewritten code on handles for x, and returns f(x). */
  record(x: Float64Array, traced: (handles: number[]) => unknown): number {
    const { tape } = this;
    this.result = undefined;
    this.size = x.length;
    this.replays = 0;
    this.result = this.run(x, traced);
    this.stages = this.uncompiled();
    if (this.adjoints.length < tape.length) this.adjoints = new Float64Array(tape.values.length);
    else this.adjoints.fill(0, 0, tape.length);
    return tape.values[this.result];
  }

  /** f(x) from the tape alone. Undefined if f takes another path at x, which leaves the tape to be recorded again. */
  replay(x: Float64Array): number | undefined {
    const { tape, result } = this;
    if (result === undefined) return undefined;
    if (this.replays++ === REPLAYS_BEFORE_COMPILING)
      this.stages = this.scheduler.schedule(tape, this.size, result);
    tape.values.set(x);
    if (this.forward()) {
      this.failures = 0;
      return tape.values[result];
    }
    this.failures++;
    if (this.failures === FAILURES_BEFORE_SELECTING) this.selects = true;
    // Other branches change too, so the longer tape gains nothing.
    if (this.failures === 2 * FAILURES_BEFORE_SELECTING) this.selects = false;
    this.result = undefined;
    return undefined;
  }

  /** The gradient at the point last recorded or replayed. */
  gradient(g: Float64Array): void {
    if (this.reverse(g) || this.stages.every(({ sweep }) => sweep === generalSweep())) return;
    // Compiled loops do not stop to test for 0 × ∞.
    this.stages = this.uncompiled();
    this.forward();
    this.reverse(g);
  }

  /** Gives back the memory. */
  release(): void {
    this.tape.release();
    this.result = undefined;
    this.adjoints = new Float64Array(0);
  }

  /** Returns the node of f. */
  private run(x: Float64Array, traced: (handles: number[]) => unknown): number {
    const { tape } = this;
    try {
      return tape.nodeOf(Number(traced(tape.begin(x, this.selects))));
    } catch (error) {
      if (!this.selects) throw error;
      // The fault may lie in an arm that f does not take.
      this.selects = false;
      return this.run(x, traced);
    }
  }

  private uncompiled(): Stage[] {
    return [{ start: this.size, end: this.tape.length, sweep: generalSweep() }];
  }

  private forward(): boolean {
    return this.stages.every(({ start, end, sweep }) => sweep.forward(this.tape, start, end));
  }

  /** False if g has a NaN. */
  private reverse(g: Float64Array): boolean {
    const { adjoints, stages, size } = this;
    adjoints[this.result ?? 0] = 1;
    for (let k = stages.length - 1; k >= 0; k--) {
      stages[k].sweep.reverse(this.tape, adjoints, stages[k].start, stages[k].end);
    }
    g.set(adjoints.subarray(0, size));
    adjoints.fill(0, 0, size);
    return !hasNaN(g);
  }
}

function hasNaN(g: Float64Array): boolean {
  for (let i = 0; i < g.length; i++) if (g[i] !== g[i]) return true;
  return false;
}
