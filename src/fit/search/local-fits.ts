// One start of a fit, taken to its minimum on all the points.
import { brief, counted } from '../../base/format';
import type { Options } from '../../base/options';
import type { SolveSeries } from '../../drivers/series';
import { activeBounds } from '../../solve/solve';
import { inBox } from '../box';
import { levenbergMarquardt } from '../levenberg-marquardt';
import type { Linearization } from '../linearization';
import { isStationary } from '../refine';
import { pointName, sampleOf } from '../sample';
import { examine, type FitMinimum } from '../solution';
import type { SumOfSquares } from '../sum-of-squares';
import { MOST_VARIABLES } from '../uncertainty';

/** A sample has this many points, or this many for each parameter if that is more. */
const SAMPLE = { least: 1024, perParameter: 64 };
/** With this many times the sample's points, further starts are screened on it; and with this many, all starts. */
const SAMPLED_FROM = { screening: 2, solving: 10 };
/** A sample stands for the data if the slopes of its residuals are right, in every direction, within this factor. */
const MOST_STRETCH = 1.5;
/** The minima of a sample and of all the points are one if they differ by less than this χ² for each parameter. */
const SAME_MINIMUM = 20;
/** Steps on all the points, from a start that may lead nowhere. */
const MOST_STEPS = 40;
/** They end once a step promises less than this χ². Gauss–Newton steps give the last digits. */
const NEAR_ENOUGH = 1e-3;

export interface FitDescent extends FitMinimum {
  /** Only the solver on all the points can say whether x is a minimum. */
  isUnconfirmed?: boolean;
}

export class LocalFits {
  /** The points on which further starts are screened. */
  readonly screened: SumOfSquares;
  /** Every descent begins on the sample. */
  readonly isLarge: boolean;
  readonly isConstrained: boolean;
  /** The paper's rule stops early on purpose, and Gauss–Newton steps know of no constraints. */
  private readonly refines: boolean;
  private readonly options: Options;

  constructor(
    private readonly all: SumOfSquares,
    private readonly series: SolveSeries,
    /** In all its parameters. */
    private readonly isLinear: () => boolean,
  ) {
    const { count, data } = all.terms;
    const { length } = all.code.x0;
    const size = Math.max(SAMPLE.least, SAMPLE.perParameter * length);
    const isSampled = data && count > SAMPLED_FROM.screening * size;
    this.screened = isSampled ? all.on(sampleOf(data, size)) : all;
    this.options = series.options;
    this.isConstrained = all.problem(series.options, true).constraints !== undefined;
    this.refines = series.options.stop !== 'paper' && !this.isConstrained;
    this.isLarge =
      this.screened !== all &&
      this.refines &&
      count > SAMPLED_FROM.solving * size &&
      length <= MOST_VARIABLES;
  }

  /** The solver on all the points. Its console output shows only where it is charted. */
  onAll(x0: Float64Array, isCharted: boolean, maxEvaluations?: number): FitMinimum {
    const problem = this.all.problem(this.options, !isCharted);
    const descent = this.series.solve(problem, x0, { chartScale: isCharted ? 1 : undefined, maxEvaluations });
    if (!Number.isFinite(descent.f) || descent.status === 'failed') return this.explained(descent);
    if (!this.refines) return descent;
    return descent.status === 'converged'
      ? this.examined(descent)
      : (this.solvedIfLinear(descent) ?? descent);
  }

  /** The solver on the points for screening. Its f is that of all the points. */
  screen(x0: Float64Array, maxEvaluations: number): FitMinimum {
    return this.withWholeValue(
      this.series.solve(this.screened.problem(this.options, true), x0, { maxEvaluations }),
    );
  }

  /**
   * The solver on the sample, and Levenberg and Marquardt's method on all the points. That sets out from x0 too, since
   * a sample may lead away from what it cannot see. Where both reach one minimum, the sample has confirmed it.
   */
  bySample(x0: Float64Array, isCharted: boolean, maxEvaluations?: number): FitDescent {
    const { all, screened, series, options } = this;
    const weight = all.terms.count / screened.terms.count;
    const chartScale = isCharted ? weight : undefined;
    const descent = series.solve(screened.problem(options, !isCharted), x0, { chartScale, maxEvaluations });
    const sample = `a sample of ${counted(screened.terms.count, 'point')}`;
    const whole = this.withWholeValue({
      ...descent,
      message: `On ${sample}: ${descent.message}`,
      accuracy: undefined,
    });
    if (descent.status === 'failed') return this.explained(whole);
    if (descent.status === 'budget' || series.budget.exhausted) return whole;

    const onSample = examine(screened, descent, false, options);
    const isTraceable = descent.gradientSource === 'automatic';
    const from = (start: ArrayLike<number>): { x: Float64Array; f: number } => {
      const { bounds } = all.code;
      const x = inBox(start, bounds);
      // What served on the sample serves here. `examine` checks the end against the plain model.
      const [{ jacobian }] = all.jacobians(x, all.code.calls(options.seed), isTraceable);
      return levenbergMarquardt(jacobian, x, {
        bounds,
        mostSteps: MOST_STEPS,
        tolerance: NEAR_ENOUGH / all.terms.count,
        isHalted: () => series.budget.exhausted !== undefined,
      });
    };
    const own = from(x0);
    const slack = (SAME_MINIMUM * x0.length * own.f) / screened.terms.count;
    const other = own.f <= whole.f && whole.f <= own.f + slack ? own : from(descent.x);
    const best = other.f < own.f ? other : own;
    const solution = this.examined({ ...whole, x: Array.from(best.x) });
    if (!Number.isFinite(solution.f)) return this.explained({ ...solution, status: 'failed' });

    const { at } = solution.examined!;
    const isSame = descent.status === 'converged' && whole.f <= solution.f + slack && solution.f <= whole.f;
    let ended: FitDescent | undefined;
    if (isSame && at && onSample.at && this.isMinimum(at, onSample.at, weight)) {
      const message = `A local minimum was confirmed on ${sample}, and followed to all ${counted(all.terms.count, 'point')} by Gauss–Newton steps.`;
      ended = { ...solution, message };
    }
    const message = `The minimum on ${sample} is not yet confirmed on all of them.`;
    ended ??= this.solvedIfLinear({ ...solution, status: 'stalled' }) ?? {
      ...solution,
      status: 'stalled',
      message,
      isUnconfirmed: true,
    };
    // A stationary point is soon confirmed. Any other may take long, and a further start may make that needless.
    if (ended.isUnconfirmed && at?.undetermined.length === 0 && this.isStationaryInBox(at))
      ended = this.onAll(at.x, false, maxEvaluations);
    if (!isCharted) return ended;
    series.chartEnd(ended);
    return { ...ended, iterations: series.iterations };
  }

  /** The descent with its last digits. */
  examined(descent: FitMinimum): FitMinimum {
    const examined = examine(this.all, descent, true, this.options);
    const { at, residuals } = examined;
    const f = this.all.total(residuals);
    if (!at) return { ...descent, f, examined };
    const { bounds } = this.all.code;
    const gradientNorm = Math.max(0, ...at.free.map((j) => Math.abs(at.gradient[j])));
    return {
      ...descent,
      x: Array.from(at.x),
      f,
      gradientNorm,
      examined,
      ...(bounds && { activeBounds: activeBounds(at.x, bounds) }),
    };
  }

  /** A polynomial in years has a valley too narrow to see in f. But f is convex, so a stationary point is proof. */
  private solvedIfLinear(descent: FitMinimum): FitMinimum | undefined {
    // A whole method from a file is judged by where it got to.
    if (this.series.method?.isWhole) return undefined;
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
    if (!this.isStationaryInBox(at) || at.rank !== sample.rank || at.free.join() !== sample.free.join())
      return false;
    const [least, most] = at.stretchIn(sample).map((stretch) => stretch * Math.sqrt(weight));
    return least > 1 / MOST_STRETCH && most < MOST_STRETCH;
  }

  private isStationaryInBox(at: Linearization): boolean {
    const { bounds } = this.all.code;
    const pullsInside = (value: number, j: number): boolean =>
      !at.free.includes(j) &&
      (at.gradient[j] < 0 ? value < bounds!.upper[j] : at.gradient[j] > 0 && value > bounds!.lower[j]);
    return isStationary(at) && !at.x.some(pullsInside);
  }

  private withWholeValue(descent: FitMinimum): FitMinimum {
    return this.screened === this.all
      ? descent
      : { ...descent, f: this.all.valueAt(descent.x, this.options.seed) };
  }

  /** Names the point at which the model threw, or at which the start has no value. */
  private explained(descent: FitMinimum): FitMinimum {
    const { terms, code, loss } = this.all;
    const { data } = terms;
    const calls = code.calls(this.options.seed);
    const x = Float64Array.from(descent.location ? (code.faultPoint() ?? descent.x) : descent.x);
    calls.prepare();
    const thrown = terms.throwingRow?.(x) ?? -1;
    if (data && thrown >= 0) {
      const at = `The model was at ${pointName(data, thrown)}.`;
      const message = descent.location
        ? `${descent.message.replace(/(?<![.!?])$/, '.')} ${at}`
        : `${at} There it threw at the start.`;
      return { ...descent, message, faultRow: thrown, location: descent.location ?? code.locate() };
    }
    if (Number.isFinite(descent.f) || descent.location) return descent;
    const residuals = this.all.residuals(calls)(x);
    const row = residuals.findIndex((r, i) => !Number.isFinite(loss?.value(r, i) ?? r));
    if (row < 0) return descent;
    const subject = data ? `The model at ${pointName(data, row)}` : `Residual ${row}`;
    const fault = Number.isFinite(residuals[row])
      ? `${brief(residuals[row] + data!.y[row])} at the start, but an expected count must be above 0. Choose another x0.`
      : `${residuals[row]} at the start. Choose another x0, or mend that point.`;
    return {
      ...descent,
      message: `${subject} is ${fault}`,
      location: code.locate(),
      ...(data && { faultRow: row }),
    };
  }
}
