import { Recording } from '../autodiff/recording';
import { MOST_NODES, TapeFull } from '../autodiff/tape';
import { EvaluationError } from '../base/errors';
import { counted } from '../base/format';
import type { Bounds } from '../solver/types';
import { clamped } from './layout';
import { escapeOf, failureOf, mismatchOf, placeOf, type Evidence } from '../loader/module/obstacles';
import { sizeOf } from '../derivatives/lines';

/** With more variables than this, differences are no way out for an f that overflows the tape. */
const MOST_FOR_DIFFERENCES = 200;
/** How far a gradient is taken from a point where f has a special case, relative to each variable's size. */
const NUDGE = 1e-5;
/** After this many such points, differences are the better way. */
const MOST_SPECIAL_POINTS = 10;

/** Gradients from the source of f. */
export interface AutomaticGradient {
  /** Fills g, just after f was evaluated at x. Returns the reason if it cannot. */
  gradient(x: Float64Array, f: number, g: Float64Array): string | undefined;
  /** Told that its gradient at x is wrong. True if it has another way to try. */
  reconsider(x: Float64Array, bounds?: Bounds): boolean;
  /** The likely reason for a wrong gradient, if it knows one. */
  suspicion(): string | undefined;
  /** What it noticed in f that the user should know. */
  remarks(): string[];
}

/** The rewritten f, and what is known of the call to the plain f that it repeats. */
export interface TracedFunction extends Evidence {
  call(handles: number[]): unknown;
  drewRandomNumbers(): boolean;
}

/**
 * Gradients from a tape of f. The plain f is the judge: a tape is believed at a point only if it gives the
 * same value there. So the last tape is replayed for as long as it does, and recorded again when it does not.
 */
export class TapedGradient implements AutomaticGradient {
  private readonly recording: Recording;
  private special?: Float64Array;
  private specialCount = 0;
  private bounds?: Bounds;
  private xor?: Error;

  constructor(private readonly traced: TracedFunction) {
    this.recording = new Recording(traced.tape);
  }

  gradient(x: Float64Array, f: number, g: Float64Array): string | undefined {
    const obstacle = this.follow(x, f);
    if (obstacle !== undefined) this.recording.release();
    else {
      this.recording.gradient(g);
      if (this.isSpecial(x)) this.gradientAround(x, g);
    }
    return obstacle;
  }

  /** A branch such as `if (w === 0) continue` or `if (angle < 1e-12)` has the right value, but not the right slope. */
  reconsider(x: Float64Array, bounds?: Bounds): boolean {
    if (this.isSpecial(x) || ++this.specialCount > MOST_SPECIAL_POINTS) return false;
    this.special = x.slice();
    this.bounds = bounds;
    return true;
  }

  suspicion(): string | undefined {
    return escapeOf(this.traced);
  }

  remarks(): string[] {
    if (!this.xor) return [];
    return [
      `f applies ^ to a variable${placeOf(this.xor, this.traced)}. That is a bitwise XOR; a power is written **.`,
    ];
  }

  /** Brings the tape to x. Returns the reason if it cannot. */
  private follow(x: Float64Array, f: number): string | undefined {
    const { recording, traced } = this;
    const { tape } = traced;
    if (!traced.drewRandomNumbers()) {
      const replayed = recording.replay(x);
      if (replayed !== undefined && agree(replayed, f)) return undefined;
      // The same path gave another value, so something that the tape holds as a constant is none.
      if (replayed !== undefined && tape.seen.escape) return this.suspicion();
    }
    try {
      const recorded = recording.record(x, (handles) => traced.call(handles));
      this.xor ??= tape.seen.xor;
      return agree(recorded, f) ? undefined : mismatchOf(traced);
    } catch (thrown) {
      if (thrown instanceof TapeFull) return this.overflow(x.length);
      return failureOf(thrown, traced);
    }
  }

  private isSpecial(x: Float64Array): boolean {
    return this.special?.every((value, i) => value === x[i]) ?? false;
  }

  /** The mean of the gradients just either side of x. Each variable moves by its own amount, so equal ones part. */
  private gradientAround(x: Float64Array, g: Float64Array): void {
    const sides: Float64Array[] = [];
    for (const sign of [1, -1]) {
      // A variable on its bound moves inwards both times, since staying there may keep the special case.
      const edge = sign > 0 ? this.bounds?.upper : this.bounds?.lower;
      const nudged = x.map((value, i) => {
        const nudge = sign * NUDGE * sizeOf(value) * (1 + ((i * Math.SQRT2) % 1));
        return value === edge?.[i] ? value - nudge : value + nudge;
      });
      const point = clamped(nudged, this.bounds);
      try {
        if (!Number.isFinite(this.recording.record(point, (handles) => this.traced.call(handles)))) continue;
        this.recording.gradient(g);
        sides.push(g.slice());
      } catch {
        // That side is outside f's domain.
      }
    }
    if (sides.length > 0) g.set(sides[0].map((slope, i) => (slope + sides.at(-1)![i]) / 2));
  }

  private overflow(size: number): string {
    const fact = `one evaluation of f has more than the ${counted(MOST_NODES, 'operation')} and constants that a tape can hold`;
    if (size <= MOST_FOR_DIFFERENCES) return fact;
    this.recording.release();
    throw new EvaluationError(
      `There is no automatic gradient: ${fact}. Export a gradient or valueAndGradient, or set the option ` +
        `gradient to "differences", at ${counted(2 * size, 'evaluation')} of f each.`,
    );
  }
}

/** Equal, but for the last digits, in which Math.hypot and the engine's optimised powers may differ. */
function agree(traced: number, plain: number): boolean {
  return Object.is(traced, plain) || Math.abs(traced - plain) <= 1e-14 * Math.abs(plain);
}
