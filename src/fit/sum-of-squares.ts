import { fillJacobian } from '../autodiff/jacobian';
import type { Options } from '../base/options';
import type { Bounds, Problem } from '../solver/types';
import { variableSizes, withBounds } from './box';
import { differenceJacobian } from './differences';
import { sumOfSquares } from './incremental-qr';
import { factoredAt } from './levenberg-marquardt';
import { EXACT } from './linearization';
import { poissonLoss, type Loss } from './loss';
import type { Terms } from './terms';
import type { FitData, Jacobian, Residuals, Slopes } from './types';
import type { Calls, Tracer, UserCode } from './user-code';

/** Traced and plain residuals may differ by rounding, relative to the terms that make them up. */
const AGREEMENT = 1e-13;
/** What a residual is taken to cost where it cannot be traced. */
const USUAL_OPERATIONS = 20;

export interface FitCode extends UserCode {
  /** A fresh problem for one solve, with the file's bounds and constraints. */
  problemOf(sum: SumOfSquares, options: Options, isQuiet: boolean): Problem;
}

/** A fit as a function to minimise: Σr², or under a loss Σρ(r). */
export class SumOfSquares {
  /** The length of the observations, over their sigma. */
  readonly magnitude: number;
  private buffer?: Float64Array;

  constructor(
    readonly terms: Terms,
    readonly code: FitCode,
    readonly loss?: Loss,
  ) {
    const { y, sigma } = terms.data ?? { y: new Float64Array(0) };
    this.magnitude = Math.sqrt(sumOfSquares(sigma ? y.map((value, i) => value / sigma[i]) : y));
  }

  /** The same model on other points. */
  on(data: FitData): SumOfSquares {
    const loss = this.loss?.name === 'poisson' ? poissonLoss(data.y) : this.loss;
    return new SumOfSquares(this.terms.on!(data), this.code, loss);
  }

  under(loss: Loss | undefined): SumOfSquares {
    return loss === this.loss ? this : new SumOfSquares(this.terms, this.code, loss);
  }

  within(bounds: Bounds): SumOfSquares {
    return new SumOfSquares(this.terms, { ...this.code, bounds }, this.loss);
  }

  problem(options: Options, isQuiet: boolean): Problem {
    return withBounds(this.code.problemOf(this, options, isQuiet), this.code.bounds);
  }

  /** By the user's own code, which may throw. */
  value(x: Float64Array): number {
    const residuals = (this.buffer ??= new Float64Array(this.terms.count));
    this.terms.fill(x, residuals);
    return this.total(residuals);
  }

  /** f from the residuals. */
  total(residuals: Float64Array): number {
    const { loss } = this;
    return loss ? residuals.reduce((sum, r, i) => sum + loss.value(r, i), 0) : sumOfSquares(residuals);
  }

  /** Whether two values of f are equal but for rounding. */
  agrees(a: number, b: number): boolean {
    const gap = Math.abs(Math.sqrt(a) - Math.sqrt(b));
    return Object.is(a, b) || gap <= AGREEMENT * (this.magnitude + Math.sqrt(b * this.terms.count));
  }

  /** Quiet calls of the user's own code. */
  residuals(calls: Calls): Residuals {
    return (x) => {
      const residuals = new Float64Array(this.terms.count);
      calls.prepare();
      try {
        this.terms.fill(x, residuals);
        return residuals;
      } catch {
        return residuals.fill(NaN);
      }
    };
  }

  /** f by a quiet call, and NaN for a fault. */
  valueAt(x: ArrayLike<number>, seed: number | undefined): number {
    return this.total(this.residuals(this.code.calls(seed))(Float64Array.from(x)));
  }

  /** The ways to the Jacobian near x, best first. One that cannot be traced throws. */
  *jacobians(x: Float64Array, calls: Calls, isTraceable: boolean): Generator<Slopes> {
    const { tracer } = calls;
    if (tracer && isTraceable) for (const jacobian of this.traced(tracer)) yield { jacobian, error: EXACT };
    const { bounds, x0 } = this.code;
    const { jacobian, error } = differenceJacobian(this.residuals(calls), x, variableSizes(x, x0), bounds);
    yield { jacobian: this.weighted(jacobian), error };
  }

  /** The compiled loop, where there is one, and the tape. */
  traced(tracer: Tracer): Jacobian[] {
    const compiled = this.terms.compiled?.(tracer);
    return [...(compiled ? [compiled] : []), this.taped(tracer)].map((jacobian) => this.weighted(jacobian));
  }

  /** The best way that gives the plain f at x. The last resort is differences. */
  slopesAt(x: Float64Array, seed: number | undefined, isTraceable: boolean): Slopes {
    const calls = this.code.calls(seed);
    const f = this.total(this.residuals(calls)(x));
    let slopes: Slopes | undefined;
    for (slopes of this.jacobians(x, calls, isTraceable))
      if (slopes.error !== EXACT || this.agrees(factoredAt(slopes.jacobian, x).f, f)) break;
    return slopes!;
  }

  /** About how many operations one evaluation takes. Unlike a time, it is the same in every run. */
  operations(x: Float64Array, { tracer }: Calls): number {
    const { count, blockSize, data } = this.terms;
    const traced = data ? 1 : blockSize;
    try {
      if (!tracer) return USUAL_OPERATIONS * count;
      this.terms.trace(tracer, tracer.tape.begin(x), count - traced, count);
      return (tracer.tape.length * count) / traced;
    } catch {
      return Math.max(tracer?.tape.length ?? 0, USUAL_OPERATIONS * count);
    }
  }

  /** Each row times the root of its weight, as in iteratively reweighted least squares. */
  private weighted(jacobian: Jacobian): Jacobian {
    const { loss } = this;
    if (!loss) return jacobian;
    return (x, take) => {
      let row = 0;
      jacobian(x, (columns, count) => {
        let total = 0;
        for (let i = 0; i < count; i++, row++) {
          const r = columns[x.length][i];
          const root = Math.sqrt(loss.weight(r, row));
          total += loss.value(r, row);
          for (const column of columns) column[i] *= root;
        }
        take(columns, count, total);
      });
    };
  }

  private taped(tracer: Tracer): Jacobian {
    const { tape } = tracer;
    const { count, blockSize } = this.terms;
    return (x, take) => {
      for (let from = 0; from < count; from += blockSize) {
        const to = Math.min(count, from + blockSize);
        const handles = this.terms.trace(tracer, tape.begin(x), from, to);
        const nodes = Int32Array.from(handles, (handle) => tape.nodeOf(handle));
        const columns = Array.from(x, () => new Float64Array(nodes.length));
        fillJacobian(tape, nodes, columns);
        take([...columns, Float64Array.from(nodes, (node) => tape.values[node])], nodes.length);
      }
    };
  }
}
