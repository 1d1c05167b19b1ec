// The last step of a search: the locked vectors are measured against the pencil itself, with fresh products.
import type { Basis } from '../../linalg/basis';
import { type Accuracy, ROUNDING } from '../accuracy';
import { exportVector, type Eigenpair, relativeTo } from '../eigenpair';
import { SchurForm } from '../krylov/schur';
import type { LockedPair, LockedPairs } from './locked-pairs';
import type { Pencil } from './pencil';

/** Rayleigh–Ritz gains up to 16 digits each time, and penalties may be 30 above the rest. */
const MOST_ROTATIONS = 3;
/** Parts along other vectors up to this size are left, and from the next size on they are taken twice. */
const PARTS = { negligible: 1e-13, large: 1e-3 };
/** Where rounding may take this share of a value, its product is made in twice the precision. */
const CANCELLING = 1e-12;

/** The share of its bound that a factor's rounding usually comes to. */
const USUAL_ROUNDING = 0.25;

/** In the matrix's units. */
export interface MeasuredPair extends Eigenpair {
  /** The residual that `converged` allows. */
  threshold: number;
  /** The part of the bound that is rounding of the entries that the vector touches. */
  rounding: number;
  /** An estimate of how far the value is from one of the matrix just as it is stored. */
  doubt: number;
  /** It is 0 within its bound, which is far below the other eigenvalues. */
  rigid?: boolean;
}

/** With a `norm` of 0 the vectors come from solves alone, whose rounding follows each entry of K and not its norm. */
export type RoundingSizes = Record<'norm' | 'shift', number> & { refined: boolean };

type Measure = Pick<MeasuredPair, 'eigenvalue' | 'residual' | 'threshold'> & { norm: number; index: number };

/**
 * Makes the vectors orthonormal in M, and returns the wanted pairs. Each vector has small parts along the others,
 * which count for much where the eigenvalues differ widely. If they do, Rayleigh–Ritz sorts them out.
 */
export function measurePairs(
  pencil: Pencil,
  locked: LockedPairs,
  accuracy: Accuracy,
  sizes: RoundingSizes,
): MeasuredPair[] {
  const { operator, mass, complex } = pencil;
  const { vectors } = operator;
  const { X } = locked;
  const [Kx, Mx] = [vectors.create(), vectors.create()];
  const order = locked.pairs.length;
  const cancels = locked.pairs.some(({ rounding, value }) => rounding > CANCELLING * Math.abs(value));
  const multiply = cancels ? pencil.precise : operator.apply;

  const measure = (index: number): Measure => {
    const x = X.column(index);
    multiply(x, Kx);
    if (mass) mass.apply(x, Mx);
    else vectors.copy(Mx, x);
    // A long sum rounds by more than the residuals sought. The sum over what is left does not.
    const rough = vectors.dot(x, Kx);
    const excess = vectors.addThenDot(Kx, -rough, Mx, x);
    const theta = operator.lastForm?.() ?? rough + excess;
    vectors.add(Kx, -excess, Mx);
    const [length, weight] = [vectors.norm(x), vectors.norm(Mx)];
    // With a mass, R carries over the rounding in z = Rᵀx.
    const ofMass = mass
      ? Math.abs(theta) * mass.norm * length + (sizes.norm + sizes.shift) * Math.sqrt(mass.norm)
      : 0;
    const norm = (operator.norm * length + ofMass) / weight;
    return {
      index,
      eigenvalue: operator.value(theta),
      residual: operator.residual(vectors.norm(Kx) / weight, theta),
      threshold: operator.residual(accuracy.tolerance * Math.abs(theta) + ROUNDING * norm, theta),
      norm: pencil.reciprocal ? Infinity : Math.abs(operator.value(norm)),
    };
  };
  const measureAll = (): Measure[] => locked.pairs.map((_, j) => measure(j));
  const excessOf = (list: Measure[]): number =>
    list.reduce((sum, { residual, eigenvalue }, j) => {
      const { uncertainty, rounding } = locked.pairs.find(({ index }) => index === j)!;
      const size = Math.max(accuracy.tolerance * Math.abs(eigenvalue), uncertainty + rounding || 0);
      return sum + (residual > size ? Math.log(residual / size) : 0);
    }, 0);

  orthonormalize(pencil, X, order, Mx);
  let measured = measureAll();
  for (let turn = 0, before = Infinity; order > 1 && turn < MOST_ROTATIONS; turn++) {
    const excess = excessOf(measured);
    if (excess === 0 || excess > before - 1) break;
    before = excess;
    X.transform(SchurForm.ofGraded(projection(X, multiply, Kx), order).Z, order);
    measured = measureAll();
  }

  // The search's values and the Rayleigh quotients answer to one another in order.
  const sources = locked.pairs.toSorted((a, b) => a.value - b.value || 0);
  return measured
    .sort((a, b) => a.eigenvalue - b.eigenvalue)
    .map((pair, k) => ({ ...pair, source: sources[k] }))
    .sort((a, b) => locked.rank(b.eigenvalue) - locked.rank(a.eigenvalue))
    .slice(0, locked.count)
    .map(({ eigenvalue, residual, threshold, norm, index, source }) => {
      const { uncertainty, rounding, value, convergence } = source;
      const [size, drift] = [Math.abs(eigenvalue), Math.abs(eigenvalue - value)];
      const moved = Math.max(drift, sizes.refined ? 0 : USUAL_ROUNDING * rounding);
      const own = uncertainty + errorFromOthers(source, sources);
      const errorBound = Number.isNaN(value) ? residual : own + drift + rounding;
      return {
        eigenvalue,
        imaginary: 0,
        residual,
        relativeResidual: relativeTo(residual, size, Math.min(errorBound, ROUNDING * norm), norm),
        threshold,
        errorBound,
        rounding,
        // A factor's errors move its value in the first order, and the vector's Rayleigh quotient in about the second.
        doubt:
          own +
          (moved && moved * Math.min(1, moved / size) ** (sizes.refined || pencil.reciprocal ? 1 : 0.5)),
        vector: exportVector(vectors, X.column(index), complex, Math.sqrt(mass?.unit ?? 1)),
        convergence,
      };
    });
}

/** A vector is kept orthogonal to the others, so it takes on the parts of itself that their errors hold. */
function errorFromOthers(pair: LockedPair, all: LockedPair[]): number {
  return all.reduce((sum, other) => {
    const gap = Math.abs(other.value - pair.value);
    if (other === pair || !(gap >= 0)) return sum;
    const { uncertainty } = other;
    return Math.max(
      sum,
      uncertainty >= gap ? uncertainty : (uncertainty / gap) ** 2 * Math.min(gap, Math.abs(pair.value)),
    );
  }, 0);
}

/** XᴴKX. Where a penalty acts on a vector its product rounds the more, so each entry comes from the lesser product. */
function projection(X: Basis, multiply: Pencil['precise'], scratch: Float64Array): Float64Array {
  const order = X.count;
  const H = new Float64Array(2 * order * order);
  for (let j = 0; j < order; j++) {
    multiply(X.column(j), scratch);
    H.set(X.project(scratch), 2 * j * order);
  }
  const size = (j: number): number => Math.abs(H[2 * j * (order + 1)]);
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < j; i++) {
      const [kept, other] =
        size(j) < size(i) ? [j * order + i, i * order + j] : [i * order + j, j * order + i];
      H.set([H[2 * kept], -H[2 * kept + 1]], 2 * other);
    }
  }
  return H;
}

/** Gram–Schmidt in M, in the order in which the vectors were found. */
function orthonormalize(
  { operator: { vectors }, mass }: Pencil,
  X: Basis,
  order: number,
  scratch: Float64Array,
): void {
  const weighted = (x: Float64Array): Float64Array => (mass?.apply(x, scratch), mass ? scratch : x);
  for (X.count = 0; X.count < order; X.count++) {
    const x = X.column(X.count);
    vectors.scale(x, 1 / vectors.norm(x), x);
    for (let pass = 0, largest = Infinity; ; pass++) {
      const length = Math.sqrt(vectors.dot(x, weighted(x)));
      const parts = largest > PARTS.large && pass < 2 ? X.project(mass ? scratch : x) : new Float64Array(0);
      largest = parts.reduce((most, part) => Math.max(most, Math.abs(part) / length), 0);
      if (largest > PARTS.negligible) X.subtract(x, parts);
      if (largest > Math.sqrt(Number.EPSILON / order)) continue;
      vectors.scale(x, 1 / length, x);
      break;
    }
  }
}
