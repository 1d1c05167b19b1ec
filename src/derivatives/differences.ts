import type { Bounds } from '../solver/types';
import { DifferenceTable, RATIO, type Estimate } from './difference-table';
import { axisLine, FIRST_STEP, RIPPLE, sizeOf, type Probe } from './lines';

/** A variable's step is chosen again once f's response to it has changed by this factor. */
const DRIFT = 30;
/** And once f itself has changed by this factor. */
const LEVEL_DRIFT = 1e4;
/** No step is shorter than these shares, whatever the noise seems to allow. */
const SHORTEST = { ofValue: 1e-10, ofLongStep: 1e-4 };

/** The step for one variable, and what f did over it when it was chosen. */
interface Calibration {
  step: number;
  /** Beside a bound or an edge, both steps go this way. */
  side?: 1 | -1;
  position: number;
  /** The coarser step of the extrapolated estimate. */
  longStep: number;
  /** |f(x + h) + f(x − h) − 2 f(x)|, plus the noise in f. */
  bend: number;
  /** The noise in f beyond its rounding. */
  noise: number;
  /** Whether f did not change at all. */
  isFlat: boolean;
  /** |f| */
  level: number;
}

/**
 * Gradients by central differences, at two evaluations a variable. Each variable has its own step, measured
 * in a difference table, so the scale of x, an offset in f and noise in f need not be known.
 */
export class Differences {
  /** Steps that take the place of the measured ones, which would round off a corner. */
  fixedSteps?: Float64Array;
  private readonly calibrations: (Calibration | undefined)[] = [];
  private readonly point: Float64Array;
  /** The error bounds of the components that the last gradient took from a table. */
  private readonly errors: Float64Array;
  /** Extrapolate from two steps, at twice the cost: for the end of a run. */
  private extrapolates = false;
  private jump = 0;
  private start?: { x: Float64Array; f: number };
  /** f where `refine` last found fault. */
  private refinedAt = Infinity;

  constructor(
    private readonly probe: Probe,
    size: number,
    private readonly bounds?: Bounds,
  ) {
    this.point = new Float64Array(size);
    this.errors = new Float64Array(size);
  }

  gradient(x: Float64Array, f: number, g: Float64Array): void {
    this.point.set(x);
    this.start ??= { x: x.slice(), f };
    for (let i = 0; i < x.length; i++) {
      const isFixed = this.bounds && this.bounds.lower[i] === this.bounds.upper[i];
      this.errors[i] = isFixed ? 0 : NaN;
      g[i] = isFixed ? 0 : (this.fixedSlope(i, f) ?? this.quickSlope(i, f) ?? this.calibrate(i, f));
    }
  }

  /** Measures the last gradient, g at x, again with care. True if later gradients will be better for it. */
  refine(x: Float64Array, f: number, g: Float64Array): boolean {
    // Without progress since the last time, the accuracy of f itself is the limit.
    if (this.fixedSteps || !(f < this.refinedAt)) return false;
    this.point.set(x);
    // In a narrow valley even a slight bias moves the minimum a long way, so every run ends extrapolating.
    let isOff = !this.extrapolates;
    for (let i = 0; i < x.length; i++) {
      if (!Number.isNaN(this.errors[i])) continue;
      const slope = this.calibrate(i, f);
      isOff ||= Math.abs(slope - g[i]) > 4 * this.errors[i] + 0.1 * Math.abs(slope);
    }
    if (!isOff) return false;
    this.refinedAt = this.extrapolates ? -Infinity : f;
    this.extrapolates = true;
    return true;
  }

  /** From now on, slopes are measured over steps long enough to even out jumps of this height. */
  coarsen(jump: number): void {
    this.jump = jump;
    this.fixedSteps = undefined;
    this.calibrations.length = 0;
  }

  private fixedSlope(axis: number, f: number): number | undefined {
    if (!this.fixedSteps) return undefined;
    const line = axisLine(this.probe, this.point, f, axis);
    const step = line.representable(this.fixedSteps[axis]);
    const [ahead, behind] = [(line.at(step) - f) / step, (f - line.at(-step)) / step];
    return [(ahead + behind) / 2, ahead, behind].find(Number.isFinite);
  }

  /** Undefined where the variable's step no longer suits f. */
  private quickSlope(axis: number, f: number): number | undefined {
    const known = this.calibrations[axis];
    if (!known || !isWithin(Math.abs(f), known.level, LEVEL_DRIFT)) return undefined;
    const line = axisLine(this.probe, this.point, f, axis);
    const step = line.representable(this.extrapolates ? known.longStep / RATIO : known.step);
    if (known.side) {
      // Only for as long as the variable stays there.
      if (this.point[axis] !== known.position) return undefined;
      const slope =
        (4 * (line.at(known.side * step) - f) - (line.at(2 * known.side * step) - f)) /
        (2 * known.side * step);
      return Number.isFinite(slope) ? slope : undefined;
    }
    const [ahead, behind] = [line.at(step) - f, line.at(-step) - f];
    const slope = (ahead - behind) / (2 * step);
    const bend = Math.abs(ahead + behind) * (known.step / step) ** 2 + known.noise + roundingOf(f);
    const hasDrifted = !isWithin(bend, known.bend, DRIFT);
    if (hasDrifted || !Number.isFinite(slope) || known.isFlat !== (ahead === 0 && behind === 0)) {
      return undefined;
    }
    if (!this.extrapolates) return slope;
    const long = line.representable(known.longStep);
    const coarse = (line.at(long) - line.at(-long)) / (2 * long);
    return Number.isFinite(coarse) ? slope + (slope - coarse) / ((long / step) ** 2 - 1) : undefined;
  }

  private calibrate(axis: number, f: number): number {
    const line = axisLine(this.probe, this.point, f, axis);
    const position = Math.abs(this.point[axis]);
    const usual = FIRST_STEP * Math.max(position, sizeOf(this.start?.x[axis] ?? 0));
    // A step that is too short is soon found out; one that is too long may see another f altogether.
    const guess = Math.max(
      Math.min(RATIO * (this.calibrations[axis]?.longStep ?? usual), usual),
      SHORTEST.ofValue * position,
    );
    const table = new DifferenceTable(line, guess, {
      ripple: RIPPLE * Math.abs(this.start?.f ?? 0),
      jump: this.jump,
    });
    const estimate = table.measure();
    this.calibrations[axis] = estimate && calibrationOf(table, estimate, f, this.point[axis]);
    this.errors[axis] = estimate?.error ?? Infinity;
    return estimate?.slope ?? NaN;
  }
}

function isWithin(a: number, b: number, factor: number): boolean {
  return a <= factor * b && b <= factor * a;
}

function roundingOf(f: number): number {
  return 4 * Number.EPSILON * Math.abs(f);
}

/** The step h that balances a plain central difference's truncation error, c h², against noise / h. */
function calibrationOf(
  table: DifferenceTable,
  { slope, error, index, side }: Estimate,
  f: number,
  position: number,
): Calibration {
  const longStep = table.row(index).step;
  const noise = error * table.row(index + 2).step;
  const cubic = Math.abs(table.quotient(index, 'central') - slope) / longStep ** 2;
  const balanced = Math.cbrt((noise + roundingOf(f)) / (2 * cubic));
  const step = balanced < longStep ? Math.max(balanced, SHORTEST.ofLongStep * longStep) : longStep;
  return {
    step: side === 'central' ? step : table.row(index + 2).step,
    side: side === 'central' ? undefined : side === 'forward' ? 1 : -1,
    position,
    longStep,
    noise,
    level: Math.abs(f),
    isFlat: table.isFlat(index),
    bend: table.curvature(index) * step ** 2 + noise + roundingOf(f),
  };
}
