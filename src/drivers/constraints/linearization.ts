import type { CompressedRows } from '../../linalg/sparse';
import { addRows, maxNorm, norm, vectorOf } from './arrays';
import type { Point, Program, SlopedPoint } from './program';
import { violationOf, type Quadratic } from './quadratic/quadratic';

/** A step that ends within this share of its length from a bound was meant to end on it. */
const SNAP = 1e-9;

/**
 * The first-order model at a point, for steps d that move free variable j by scaleⱼ dⱼ. Each row is divided by its
 * length, so its value is a distance, whatever the units of the constraint.
 */
export class Linearization implements Quadratic {
  readonly g: Float64Array;
  readonly A: CompressedRows;
  readonly c: Float64Array;
  readonly isEquality: Uint8Array;
  readonly noise: Float64Array;
  readonly slopeError: number;
  /** What each row was divided by. A multiplier of the model is this many times that in the user's units. */
  readonly lengths: Float64Array;

  /** `scale` runs beside x. */
  constructor(
    readonly program: Program,
    readonly point: SlopedPoint,
    readonly scale = program.sizes.stridesAt(point.x),
  ) {
    const { free, places, count, bounded, signs } = program;
    const { jacobian, values, sides, x } = point;
    const rows = signs.length;
    this.isEquality = program.isEquality;
    this.slopeError = program.slopeError;
    this.g = vectorOf(free.length, (place) => point.gradient[free[place]] * scale[free[place]]);
    const [c, noise, lengths] = [0, 1, 2].map(() => new Float64Array(rows));
    const starts = new Int32Array(rows + 1);
    const indices = new Int32Array(jacobian.indices.length + bounded.length);
    const real = new Float64Array(indices.length);
    let end = 0;
    for (let i = 0; i < count; i++) {
      let terms = Math.abs(sides.left[i]) + Math.abs(sides.right[i]);
      for (let k = jacobian.starts[i]; k < jacobian.starts[i + 1]; k++) {
        const j = jacobian.indices[k];
        if (places[j] < 0) continue;
        indices[end] = places[j];
        real[end++] = signs[i] * jacobian.real[k] * scale[j];
        terms += Math.abs(jacobian.real[k] * x[j]);
      }
      lengths[i] = norm(real, starts[i], end) || terms || 1;
      for (let k = starts[i]; k < end; k++) real[k] /= lengths[i];
      starts[i + 1] = end;
      noise[i] = (Number.EPSILON * terms) / lengths[i];
    }
    for (let i = count; i < rows; i++) {
      lengths[i] = scale[bounded[i - count]];
      indices[end] = places[bounded[i - count]];
      real[end] = signs[i];
      starts[i + 1] = ++end;
    }
    for (let i = 0; i < rows; i++) c[i] = values[i] / lengths[i];
    [this.c, this.noise, this.lengths] = [c, noise, lengths];
    this.A = {
      rows,
      columns: free.length,
      starts,
      indices: indices.subarray(0, end),
      real: real.subarray(0, end),
    };
  }

  /** g + Aᵀλ, for the multipliers of this model or of another with the same scale. */
  lagrangianGradient(multipliers: Float64Array, of: Linearization = this): Float64Array {
    const own =
      of === this ? multipliers : multipliers.map((each, i) => each * (this.lengths[i] / of.lengths[i]));
    return addRows(this.g.slice(), this.A, own);
  }

  /** f + λᵀc at another point, less that here. */
  lagrangianRise({ f, values }: Point, multipliers: Float64Array): number {
    let rise = f - this.point.f;
    for (let i = 0; i < values.length; i++)
      rise += (multipliers[i] * (values[i] - this.point.values[i])) / this.lengths[i];
    return rise;
  }

  /** The rounding in f + λᵀc. */
  roundingWith(multipliers: Float64Array): number {
    const ofRows = norm(multipliers.map((each, i) => each * this.noise[i]));
    return 4 * (Number.EPSILON * Math.abs(this.point.f) + ofRows);
  }

  /** How far the worst row is from holding, at this point or another, beyond its rounding. */
  distance({ values }: Point = this.point): number {
    const { isEquality, lengths, noise } = this;
    return maxNorm(
      values.map((value, i) => Math.max(0, violationOf(value, isEquality[i]) / lengths[i] - 4 * noise[i])),
    );
  }

  /** The largest share of a variable's stride by which d moves it. */
  relativeLength(d: Float64Array): number {
    const { program, scale, point } = this;
    return maxNorm(
      d.map((move, place) => {
        const j = program.free[place];
        return (move * scale[j]) / Math.max(Math.abs(point.x[j]), program.sizes.strides[j]);
      }),
    );
  }

  /** x after the step, within its bounds. */
  moved(d: Float64Array): Float64Array {
    const { lower, upper } = this.program.bounds;
    const x = this.point.x.slice();
    this.program.free.forEach((j, place) => {
      const move = d[place] * this.scale[j];
      const [value, near] = [x[j] + move, SNAP * Math.abs(move)];
      x[j] = value <= lower[j] + near ? lower[j] : value >= upper[j] - near ? upper[j] : value;
    });
    return x;
  }

  /** The step that leads to x. */
  stepTo(x: Float64Array): Float64Array {
    const { point, scale } = this;
    const { free } = this.program;
    return vectorOf(free.length, (place) => (x[free[place]] - point.x[free[place]]) / scale[free[place]]);
  }
}
