// One start of a fit, taken to its minimum on all the points.
import { counted } from '../../base/format';
import type { Options } from '../../base/options';
import type { Linearization } from '../linearization';
import { isStationary } from '../refine';
import { sampleOf } from '../sample';
import { sumOfSquares } from '../incremental-qr';
import { inBox } from '../box';
import type { SolveSeries } from '../../drivers/series';
import { examine, type FitMinimum } from '../solution';
import type { Fit, SumOfSquares } from '../sum-of-squares';

/** A sample has this many points, or this many for each parameter if that is more. */
const SAMPLE = { least: 1024, perParameter: 64 };
/** With this many times the sample's points, further starts are screened on it; and with this many, all starts. */
const SAMPLED_FROM = { screening: 2, solving: 10 };
/** A sample stands for the data if the slopes of its residuals are right, in every direction, within this factor. */
const MOST_STRETCH = 1.5;

export class LocalFits {
  /** The points on which further starts are screened. */
  readonly screened: SumOfSquares;
  /** Every descent begins on the sample. */
  readonly isLarge: boolean;
  /** The paper's rule stops early on purpose. */
  private readonly refines: boolean;
  private readonly options: Options;

  constructor(
    private readonly fit: Fit,
    private readonly series: SolveSeries,
    /** In all its parameters. */
    private readonly isLinear: () => boolean,
  ) {
    const { count, data } = fit.all.terms;
    const size = Math.max(SAMPLE.least, SAMPLE.perParameter * fit.code.x0.length);
    const isSampled = data && fit.sumFor && count > SAMPLED_FROM.screening * size;
    this.screened = isSampled ? fit.sumFor!(sampleOf(data, size)) : fit.all;
    this.options = series.options;
    this.refines = series.options.stop !== 'paper';
    this.isLarge = this.screened !== fit.all && this.refines && count > SAMPLED_FROM.solving * size;
  }

  /** The solver on all the points. */
  onAll(x0: Float64Array, isCharted: boolean, maxEvaluations?: number): FitMinimum {
    const problem = this.fit.problemOf(this.fit.all, this.options, !isCharted);
    const descent = this.series.solve(problem, x0, { chartScale: isCharted ? 1 : undefined, maxEvaluations });
    if (!Number.isFinite(descent.f)) return this.explained(descent);
    if (!this.refines) return descent;
    return descent.status === 'converged'
      ? this.examined(descent)
      : (this.solvedIfLinear(descent) ?? descent);
  }

  /** The solver on the points for screening. Its f is that of all the points. */
  tryBriefly(x0: Float64Array, maxEvaluations: number): FitMinimum {
    return this.withWholeValue(
      this.series.solve(this.fit.problemOf(this.screened, this.options, true), x0, { maxEvaluations }),
    );
  }

  /**
   * The solver on the sample, and Gauss–Newton steps on all the points. Unless that ends as converged, the sample
   * has not settled the matter, and only `onAll` can.
   */
  bySample(x0: Float64Array, isCharted: boolean, maxEvaluations?: number): FitMinimum {
    const { all } = this.fit;
    const weight = all.terms.count / this.screened.terms.count;
    const problem = this.fit.problemOf(this.screened, this.options, !isCharted);
    const descent = this.series.solve(problem, x0, {
      chartScale: isCharted ? weight : undefined,
      maxEvaluations,
    });
    const sample = `a sample of ${counted(this.screened.terms.count, 'point')}`;
    if (descent.status !== 'converged') {
      const message = `On ${sample}: ${descent.message}`;
      return this.solvedIfLinear(descent) ?? this.explained(this.withWholeValue({ ...descent, message }));
    }
    const solution = this.examined({ ...descent, accuracy: undefined });
    const local = examine(this.screened, solution, false, this.options).at;
    const { at } = solution.examined!;
    if (!at || !local || !this.isMinimum(at, local, weight) || !(solution.f <= this.valueAt(x0))) {
      const message = `The minimum on ${sample} is not yet confirmed on all of them.`;
      return { ...solution, status: 'stalled', message };
    }
    const message = `A local minimum was confirmed on ${sample}, and followed to all ${counted(all.terms.count, 'point')} by Gauss–Newton steps.`;
    const confirmed = { ...solution, message };
    if (!isCharted) return confirmed;
    this.series.chartEnd(confirmed);
    return { ...confirmed, iterations: this.series.iterations };
  }

  /** f on all the points. */
  valueAt(x: ArrayLike<number>): number {
    const residuals = this.fit.all.residuals(this.fit.code.calls(this.options.seed))(
      inBox(x, this.fit.code.bounds),
    );
    return sumOfSquares(residuals);
  }

  /** The descent with its last digits. */
  examined(descent: FitMinimum): FitMinimum {
    const examined = examine(this.fit.all, descent, true, this.options);
    const { at, residuals } = examined;
    const f = sumOfSquares(residuals);
    if (!at) return { ...descent, f, examined };
    const gradientNorm = Math.max(0, ...at.free.map((j) => Math.abs(at.gradient[j])));
    return { ...descent, x: Array.from(at.x), f, gradientNorm, examined };
  }

  /** A polynomial in years has a valley too narrow to see in f. But f is convex, so a stationary point is proof. */
  private solvedIfLinear(descent: FitMinimum): FitMinimum | undefined {
    if ((descent.status !== 'stalled' && descent.status !== 'unbounded') || !this.isLinear())
      return undefined;
    const solution = this.examined(descent);
    const { at } = solution.examined!;
    if (!at || at.undetermined.length > 0 || !this.isStationaryInBox(at)) return undefined;
    const message = 'The model is linear in its parameters, and this is its one minimum.';
    return { ...solution, status: 'converged', message, remedy: undefined, accuracy: undefined };
  }

  /** Whether the point is stationary, and f curves around it as it does on the sample, where it was seen to rise. */
  private isMinimum(at: Linearization, sample: Linearization, weight: number): boolean {
    if (!this.isStationaryInBox(at) || at.rank !== sample.rank) return false;
    const [least, most] = at.stretchIn(sample).map((stretch) => stretch * Math.sqrt(weight));
    return least > 1 / MOST_STRETCH && most < MOST_STRETCH;
  }

  private isStationaryInBox(at: Linearization): boolean {
    const { bounds } = this.fit.code;
    const pullsInside = (value: number, j: number): boolean =>
      !at.free.includes(j) &&
      (at.gradient[j] < 0 ? value < bounds!.upper[j] : at.gradient[j] > 0 && value > bounds!.lower[j]);
    return isStationary(at) && !at.x.some(pullsInside);
  }

  private withWholeValue(descent: FitMinimum): FitMinimum {
    return this.screened === this.fit.all ? descent : { ...descent, f: this.valueAt(descent.x) };
  }

  /** Names the point at which the start has no value. A function that threw has its own message. */
  private explained(descent: FitMinimum): FitMinimum {
    if (Number.isFinite(descent.f) || descent.location) return descent;
    const residuals = this.fit.all.residuals(this.fit.code.calls(this.options.seed))(
      Float64Array.from(descent.x),
    );
    const row = residuals.findIndex((residual) => !Number.isFinite(residual));
    if (row < 0) return descent;
    const message = `${this.fit.placeOf(row)} is ${residuals[row]} at the start. Choose another x0, or mend that point.`;
    return { ...descent, message, location: this.fit.code.locate() };
  }
}
