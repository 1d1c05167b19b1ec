// The residuals of a fit, from the user's `model` and data or from their `residuals`.
import { compilePointLoop, type PointLoop } from '../autodiff/point-loop';
import { counted } from '../base/format';
import type { FitData, Jacobian } from './types';
import { describe, isList } from '../base/describe';
import type { Passing, Tracer, UserFunction } from './user-code';

export interface Terms {
  readonly count: number;
  /** How many residuals can be traced apart from the others. */
  readonly blockSize: number;
  readonly data?: FitData;
  /** By the user's own code, which may throw. */
  fill(x: Float64Array, residuals: Float64Array): void;
  /** The residuals `from` up to `to` on the tape. */
  trace(tracer: Tracer, handles: number[], from: number, to: number): ArrayLike<number>;
  /** The same model on other points. */
  on?(data: FitData): Terms;
  /** The first point at which the model throws, or −1. */
  throwingRow?(x: Float64Array): number;
  /** A faster way to the Jacobian than the tape, if there is one. It may be wrong: check its residuals. */
  compiled?(tracer: Tracer): Jacobian | undefined;
}

/** Rows of a Jacobian that stay in the processor's cache. */
const BLOCK_SIZE = 1024;

export function residualTerms(residuals: UserFunction, passing: Passing, count: number): Terms {
  return {
    count,
    blockSize: count,
    fill(x, filled) {
      const given = residuals(...passing(x));
      if (!isList(given) || given.length !== count)
        throw new Error(`it returned ${describe(given)}, but ${counted(count, 'number')} at the start`);
      for (let i = 0; i < count; i++) filled[i] = typeof given[i] === 'number' ? (given[i] as number) : NaN;
    },
    trace: (tracer, handles) => (tracer.members().residuals as UserFunction)(...passing(handles)) as number[],
  };
}

/** The user's model, for any points. */
export class Model {
  private loop?: { compiled?: PointLoop };

  /** A model that changes its parameters, as by `reverse()`, needs a fresh copy of them for each point. */
  constructor(
    private readonly model: UserFunction,
    private readonly passing: Passing,
    private readonly changesParameters: boolean,
    private readonly start: Float64Array,
  ) {}

  termsFor(data: FitData): Terms {
    const { y, sigma } = data;
    const toResiduals = (values: Float64Array, from: number, count: number): void => {
      for (let i = 0; i < count; i++) values[i] -= y[from + i];
      if (sigma) weigh(values, sigma, from, count);
    };
    return {
      count: y.length,
      blockSize: BLOCK_SIZE,
      data,
      fill: (x, residuals) => {
        this.evaluate(this.model, x, data, 0, residuals);
        toResiduals(residuals, 0, y.length);
      },
      on: (other) => this.termsFor(other),
      throwingRow: (x) => {
        let last = -1;
        try {
          this.callEach(x, data, (row) => (last = row));
          return -1;
        } catch {
          return last;
        }
      },
      trace: (tracer, handles, from, to) => {
        const { subtract, divide } = tracer.operators();
        const values = new Float64Array(to - from);
        this.evaluate(tracer.members().model as UserFunction, handles, data, from, values);
        const misses = values.map((value, i) => subtract(value, y[from + i]));
        return sigma ? misses.map((miss, i) => divide(miss, sigma[from + i])) : misses;
      },
      compiled: (tracer) => {
        const loop = (this.loop ??= { compiled: this.compile(tracer, data) }).compiled;
        if (!loop) return undefined;
        const size = Math.min(y.length, BLOCK_SIZE);
        const columns = Array.from({ length: this.start.length + 1 }, () => new Float64Array(size));
        return (x, take) => {
          for (let from = 0; from < y.length; from += size) {
            const count = Math.min(size, y.length - from);
            loop(x, data.x, from, from + count, columns);
            toResiduals(columns[x.length], from, count);
            if (sigma) for (let j = 0; j < x.length; j++) weigh(columns[j], sigma, from, count);
            take(columns, count);
          }
        };
      },
    };
  }

  /** The model's values. `before` hears of each point just before the model is called for it. */
  callEach(x: Float64Array, data: FitData, before: (row: number) => void): Float64Array {
    return data.y.map((_, row) => {
      const [predictor, parameters] = [predictorAt(data, row), this.passing(x)];
      before(row);
      return this.model(predictor, ...parameters) as number;
    });
  }

  private evaluate(
    model: UserFunction,
    x: ArrayLike<number>,
    data: FitData,
    from: number,
    values: Float64Array,
  ): void {
    const parameters = this.passing(x);
    const [predictor] = data.x;
    // The usual case has a loop of its own, in which the engine can inline the model.
    if (data.x.length === 1 && parameters.length === 1 && !this.changesParameters) {
      const [whole] = parameters;
      for (let i = 0; i < values.length; i++) values[i] = model(predictor[from + i], whole) as number;
      return;
    }
    for (let i = 0; i < values.length; i++) {
      const own = this.changesParameters ? this.passing(x) : parameters;
      values[i] = model(predictorAt(data, from + i), ...own) as number;
    }
  }

  /** Traces one point, with the predictors as further variables. */
  private compile(tracer: Tracer, data: FitData): PointLoop | undefined {
    const { tape } = tracer;
    const size = this.start.length;
    try {
      const model = tracer.members().model as UserFunction;
      const handles = tape.begin(Float64Array.of(...this.start, ...data.x.map((column) => column[0])));
      const predictors = handles.splice(size);
      const value = model(predictors.length === 1 ? predictors[0] : predictors, ...this.passing(handles));
      const result = tape.nodeOf(Number(value));
      // The general way knows what to say of these.
      if (tape.seen.xor || tape.seen.stale) return undefined;
      return compilePointLoop(tape, result, size, predictors.length);
    } catch {
      return undefined;
    }
  }
}

/** The model's first argument at a point. */
export function predictorAt({ x }: FitData, row: number): number | number[] {
  return x.length === 1 ? x[0][row] : x.map((column) => column[row]);
}

function weigh(values: Float64Array, sigma: Float64Array, from: number, count: number): void {
  for (let i = 0; i < count; i++) values[i] /= sigma[from + i];
}
