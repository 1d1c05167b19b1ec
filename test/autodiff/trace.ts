import { Recording } from '../../src/autodiff/recording';
import { rewrite } from '../../src/autodiff/rewrite';
import { createRuntime } from '../../src/autodiff/runtime';
import { Tape } from '../../src/autodiff/tape';
import { runWith } from '../../src/loader/module/instantiate';

type F = (x: number[]) => number;

/** The body of a function of `x`, both as it is and rewritten. */
export class Traced {
  readonly plain: F;
  readonly rewritten: F;
  readonly recording: Recording;

  constructor(
    body: string,
    readonly tape = new Tape(),
  ) {
    const source = `return function (x) {${body}\n};`;
    this.plain = runWith(source, 'plain.js', { console: { log: () => undefined } }) as F;
    const variables = { ...createRuntime(tape), console: { log: () => undefined } };
    this.rewritten = runWith(rewrite(source), 'traced.js', variables) as F;
    this.recording = new Recording(tape);
  }

  record(x: number[]): { f: number; g: number[] } {
    return this.withGradient(this.recording.record(Float64Array.from(x), this.rewritten), x.length);
  }

  /** Undefined if a guard fails. */
  replay(x: number[]): { f: number; g: number[] } | undefined {
    const f = this.recording.replay(Float64Array.from(x));
    return f === undefined ? undefined : this.withGradient(f, x.length);
  }

  /** The plain function's slopes, by fourth-order differences. */
  slopes(x: number[], h = 1e-4): number[] {
    return x.map((_, axis) => {
      const at = (k: number): number => this.plain(x.map((value, i) => (i === axis ? value + k * h : value)));
      return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * h);
    });
  }

  private withGradient(f: number, size: number): { f: number; g: number[] } {
    const g = new Float64Array(size);
    this.recording.gradient(g);
    return { f, g: [...g] };
  }
}

/** max |aᵢ − bᵢ| / (1 + max |bᵢ|) */
export function mismatch(a: number[], b: number[]): number {
  return Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / (1 + Math.max(...b.map(Math.abs)));
}
