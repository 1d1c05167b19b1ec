import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import type { Bounds } from '../solver/types';
import { dot, sumOfSquares, IncrementalQR } from './incremental-qr';
import { factoredAt } from './levenberg-marquardt';
import { combination, tangentBasis } from './tangent';
import type { Slopes } from './types';
import { freeVariables } from './box';
import type { CovarianceFactor } from './uncertainty';

/** The relative error of a Jacobian that is exact but for rounding. */
export const EXACT = 1e-14;
/** A singular value within this factor of the Jacobian's error may be nothing but that error. */
const MARGIN = 10;
/**
 * Columns that are this nearly dependent also count as dependent, if the error along that direction is this many
 * times the parameters' own size. No linear model of the residuals holds that far out.
 */
const NEARLY_DEPENDENT = 1e-5;
const MOST_EXCURSION = 100;

/** The residuals near x, to first order in the variables that are free to move. */
export class Linearization implements CovarianceFactor {
  readonly free: number[];
  readonly factor: number[][];
  readonly undetermined: number[];
  /** The number of independent directions that the data determine. */
  readonly rank: number;
  /** That of f. */
  readonly gradient: Float64Array;
  /** The Gauss–Newton step, and the length by which it would change the residuals. */
  readonly step: Float64Array;
  readonly stepLength: number;
  /** The size of the terms that make up the residuals, which sets their rounding. */
  readonly magnitude: number;
  /** R of the Jacobian, by columns. */
  private readonly columns: Float64Array[];

  /** Undefined where the Jacobian is not finite. `sizes` are those of the variables, and `normals` those of active constraints. */
  static at(
    x: Float64Array,
    { jacobian, error }: Slopes,
    sizes: Float64Array,
    bounds?: Bounds,
    normals?: number[][],
  ): Linearization | undefined {
    const free = freeVariables(x, bounds);
    const qr = new IncrementalQR(free.length + 1);
    const { f, points, columns } = factoredAt(jacobian, x);
    if (f === Infinity) return undefined;
    const gradient = x.map((_, j) => 2 * dot(columns[j], columns[x.length]));
    qr.add(
      [...free, x.length].map((j) => columns[j]),
      columns.length,
    );
    return new Linearization(x, f, points, free, qr, gradient, sizes, error, normals);
  }

  private constructor(
    readonly x: Float64Array,
    /** The sum of squares, or the loss. */
    readonly f: number,
    readonly points: number,
    free: number[],
    qr: IncrementalQR,
    gradient: Float64Array,
    sizes: Float64Array,
    error: number,
    normals: number[][] | undefined,
  ) {
    const columns = (this.columns = qr.columns.slice(0, -1));
    const residuals = qr.columns[free.length];
    // With columns of length 1, the singular values do not depend on the variables' units.
    const lengths = columns.map((column) => Math.sqrt(sumOfSquares(column)));
    this.free = free;
    this.gradient = gradient;
    this.magnitude = free.reduce((sum, j, at) => sum + lengths[at] * Math.abs(x[j]), 0);

    const deviation = Math.sqrt(this.f / Math.max(1, points - free.length));
    const isDetermined = ({ value }: Direction): boolean =>
      value > MARGIN * error &&
      (value > NEARLY_DEPENDENT || deviation / value < MOST_EXCURSION * this.magnitude);
    // A variable whose whole size moves the residuals by no more than rounding has no effect.
    const scales = lengths.map((length, at) =>
      length * sizes[free[at]] > MARGIN * EXACT * this.magnitude ? length : Infinity,
    );
    const scaled = columns.map((column, at) => column.map((entry) => entry / scales[at]));
    const basis = tangentBasis(normals, free, scales);
    const directions = directionsOf(basis.map((unit) => combination(scaled, unit))).map((direction) => ({
      ...direction,
      right: combination(basis, direction.right),
    }));
    const kept = directions.filter(isDetermined);
    const lost = directions.filter((direction) => !isDetermined(direction));
    this.rank = kept.length;
    this.factor = free.map((_, at) => kept.map(({ value, right }) => right[at] / value / scales[at]));
    this.undetermined = free.filter((_, at) =>
      lost.some(({ value, right }) => right[at] ** 2 > Math.max(value, MARGIN * error)),
    );

    const pulls = kept.map(({ left }) => -dot(left, residuals));
    this.stepLength = Math.hypot(...pulls);
    this.step = new Float64Array(x.length);
    free.forEach(
      (j, at) => (this.step[j] = pulls.reduce((sum, pull, k) => sum + pull * this.factor[at][k], 0)),
    );
  }

  /** The least and the most that `other`'s residuals change along a direction in which these change by 1. */
  stretchIn(other: Linearization): [number, number] {
    const images = Array.from({ length: this.rank }, (_, k) => {
      const image = new Float64Array(this.free.length + 1);
      other.columns.forEach((column, at) =>
        column.forEach((entry, i) => (image[i] += entry * this.factor[at][k])),
      );
      return image;
    });
    const values = directionsOf(images).map(({ value }) => value);
    return [Math.min(...values), Math.max(...values)];
  }
}

/** A singular value with its vectors. */
interface Direction {
  value: number;
  left: Float64Array;
  right: ArrayLike<number>;
}

function directionsOf(columns: Float64Array[]): Direction[] {
  if (columns.length === 0) return [];
  const matrix = new Matrix(columns.map((column) => Array.from(column))).transpose();
  const { diagonal, leftSingularVectors, rightSingularVectors } = new SingularValueDecomposition(matrix);
  return columns.map((_, k) => ({
    value: diagonal[k],
    left: Float64Array.from(leftSingularVectors.getColumn(k)),
    right: rightSingularVectors.getColumn(k),
  }));
}
