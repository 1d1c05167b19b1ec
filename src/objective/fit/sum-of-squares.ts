import { fillJacobian } from '../../autodiff/jacobian';
import { differenceJacobian } from '../../fit/differences';
import { EXACT } from '../../fit/linearization';
import { dot } from '../../fit/triangle';
import type { FitData, Jacobian, Residuals, Slopes } from '../../fit/types';
import type { Context, Form, Session, Tracer } from '../context';
import { TapedGradient, type AutomaticGradient } from '../automatic-gradient';
import { variableSizes } from '../layout';
import type { Terms } from './terms';

/** Traced and plain residuals may differ by rounding, relative to the terms that make them up. */
const AGREEMENT = 1e-13;
/** What a residual is taken to cost where it cannot be traced. */
const USUAL_OPERATIONS = 20;

export interface Fit {
  all: SumOfSquares;
  /** The same model on other points. */
  sumFor?: (data: FitData) => SumOfSquares;
  /** The subject of a sentence about one residual. */
  placeOf(row: number): string;
}

/** A fit as a function to minimise. */
export class SumOfSquares implements Form {
  /** The length of the observations, over their sigma. */
  readonly magnitude: number;
  readonly functions = { f: (x: Float64Array): number => this.value(x) };
  readonly signatures: Form['signatures'] = { f: { passing: (x) => [x], kind: 'members' } };
  private buffer?: Float64Array;

  constructor(
    readonly terms: Terms,
    private readonly context: Context,
  ) {
    const { y, sigma } = terms.data ?? { y: new Float64Array(0) };
    let squares = 0;
    for (let i = 0; i < y.length; i++) squares += (sigma ? y[i] / sigma[i] : y[i]) ** 2;
    this.magnitude = Math.sqrt(squares);
  }

  private value(x: Float64Array): number {
    const residuals = (this.buffer ??= new Float64Array(this.terms.count));
    this.terms.fill(x, residuals);
    // In the order of the tape's sum, which must give the same value.
    let sum = 0;
    for (let i = 0; i < residuals.length; i++) sum += residuals[i] * residuals[i];
    return sum;
  }

  /** From the compiled loop for as long as it gives the plain f, and from a tape after that. */
  automatic(tracer: Tracer): AutomaticGradient {
    const taped = new TapedGradient({
      ...tracer,
      call: (handles) => {
        const { add, power } = tracer.operators();
        const residuals = this.terms.trace(tracer, handles, 0, this.terms.count);
        return Array.from(residuals).reduce((sum, residual) => add(sum, power(residual, 2)), 0);
      },
    });
    let compiled = this.terms.compiled?.(tracer);
    return {
      gradient: (x, f, g) => {
        let squares = 0;
        g.fill(0);
        compiled?.(x, (columns, count) => {
          const residuals = columns[x.length];
          for (let j = 0; j < x.length; j++) g[j] += 2 * dot(columns[j], residuals, count);
          squares += dot(residuals, residuals, count);
        });
        if (compiled && this.agrees(squares, f)) return undefined;
        compiled = undefined;
        return taped.gradient(x, f, g);
      },
      reconsider(x, bounds) {
        compiled = undefined;
        return taped.reconsider(x, bounds);
      },
      suspicion: () => taped.suspicion(),
      remarks: () => taped.remarks(),
    };
  }

  /** Whether two sums of these squares are equal but for rounding. */
  agrees(a: number, b: number): boolean {
    const gap = Math.abs(Math.sqrt(a) - Math.sqrt(b));
    return Object.is(a, b) || gap <= AGREEMENT * (this.magnitude + Math.sqrt(b * this.terms.count));
  }

  /** Quiet calls of the user's own code. */
  residuals(session: Session): Residuals {
    return (x) => {
      const residuals = new Float64Array(this.terms.count);
      session.prepare(true);
      this.context.log.calls++;
      try {
        this.terms.fill(x, residuals);
        return residuals;
      } catch {
        return residuals.fill(NaN);
      }
    };
  }

  /** The ways to the Jacobian near x, best first. One that cannot be traced throws. */
  *jacobians(x: Float64Array, session: Session, isTraceable: boolean): Generator<Slopes> {
    const { tracer } = session;
    if (tracer && isTraceable) {
      const compiled = this.terms.compiled?.(tracer);
      if (compiled) yield { jacobian: compiled, error: EXACT };
      yield { jacobian: this.taped(tracer), error: EXACT };
    }
    const { layout, x0 } = this.context;
    yield differenceJacobian(this.residuals(session), x, variableSizes(x, x0), layout.bounds);
  }

  /** About how many operations one evaluation takes. Unlike a time, it is the same in every run. */
  operations(x: Float64Array, { tracer }: Session): number {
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
