import { Scheduler, type Stage } from './schedule';
import { generalSweep } from './sweep';
import type { Tape } from './tape';

/** A tape's loops are compiled once it has held at this many further points; that costs about one recording. */
const REPLAYS_BEFORE_COMPILING = 2;

/** One evaluation of f on a tape, which gives f and its gradient wherever the tape's guards hold. */
export class Recording {
  private readonly scheduler = new Scheduler();
  /** All zero between sweeps, but for those of constants, which nothing reads. */
  private adjoints = new Float64Array(0);
  private size = 0;
  /** The node of f, once a recording is complete. */
  private result?: number;
  private replays = 0;
  private stages: Stage[] = [];

  constructor(private readonly tape: Tape) {}

  /** Runs rewritten code on handles for x, and returns f(x). */
  record(x: Float64Array, traced: (handles: number[]) => unknown): number {
    const { tape } = this;
    this.result = undefined;
    this.size = x.length;
    this.replays = 0;
    this.result = tape.nodeOf(Number(traced(tape.begin(x))));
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
    if (this.forward()) return tape.values[result];
    this.result = undefined;
    return undefined;
  }

  /** The gradient at the point last recorded or replayed. */
  gradient(g: Float64Array): void {
    this.reverse(g);
    if (this.stages.every(({ sweep }) => sweep === generalSweep()) || !hasNaN(g)) return;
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

  private uncompiled(): Stage[] {
    return [{ start: this.size, end: this.tape.length, sweep: generalSweep() }];
  }

  private forward(): boolean {
    return this.stages.every(({ start, end, sweep }) => sweep.forward(this.tape, start, end));
  }

  private reverse(g: Float64Array): void {
    const { adjoints, stages, size } = this;
    adjoints[this.result ?? 0] = 1;
    for (let k = stages.length - 1; k >= 0; k--) {
      stages[k].sweep.reverse(this.tape, adjoints, stages[k].start, stages[k].end);
    }
    g.set(adjoints.subarray(0, size));
    adjoints.fill(0, 0, size);
  }
}

function hasNaN(g: Float64Array): boolean {
  for (let i = 0; i < g.length; i++) if (g[i] !== g[i]) return true;
  return false;
}
