import { fillJacobian } from '../autodiff/jacobian';
import { differenceJacobian } from './differences';
import { EXACT } from './linearization';
import { sumOfSquares } from './incremental-qr';
import type { FitData, Jacobian, Residuals, Slopes } from './types';
import type { Options } from '../base/options';
import type { Problem } from '../solver/types';
import type { Calls, Tracer, UserCode } from './user-code';
import { variableSizes } from './box';
import type { Terms } from './terms';

/** Traced and plain residuals may differ by rounding, relative to the terms that make them up. */
const AGREEMENT = 1e-13;
/** What a residual is taken to cost where it cannot be traced. */
const USUAL_OPERATIONS = 20;

export interface Fit {
  code: UserCode;
  /** A fresh problem for one solve. */
  problemOf(sum: SumOfSquares, options: Options, isQuiet: boolean): Problem;
  all: SumOfSquares;
  /** The same model on other points. */
  sumFor?: (data: FitData) => SumOfSquares;
  /** The subject of a sentence about one residual. */
  placeOf(row: number): string;
}

/** A fit as a function to minimise. */
export class SumOfSquares {
  /** The length of the observations, over their sigma. */
  readonly magnitude: number;
  private buffer?: Float64Array;

  constructor(
    readonly terms: Terms,
    readonly code: UserCode,
  ) {
    const { y, sigma } = terms.data ?? { y: new Float64Array(0) };
    this.magnitude = Math.sqrt(sumOfSquares(sigma ? y.map((value, i) => value / sigma[i]) : y));
  }

  /** By the user's own code, which may throw. */
  value(x: Float64Array): number {
    const residuals = (this.buffer ??= new Float64Array(this.terms.count));
    this.terms.fill(x, residuals);
    return sumOfSquares(residuals);
  }

  /** Whether two sums of these squares are equal but for rounding. */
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

  /** The ways to the Jacobian near x, best first. One that cannot be traced throws. */
  *jacobians(x: Float64Array, calls: Calls, isTraceable: boolean): Generator<Slopes> {
    const { tracer } = calls;
    if (tracer && isTraceable) {
      const compiled = this.terms.compiled?.(tracer);
      if (compiled) yield { jacobian: compiled, error: EXACT };
      yield { jacobian: this.taped(tracer), error: EXACT };
    }
    const { bounds, x0 } = this.code;
    yield differenceJacobian(this.residuals(calls), x, variableSizes(x, x0), bounds);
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
