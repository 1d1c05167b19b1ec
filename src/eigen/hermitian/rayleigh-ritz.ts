// The last step of a search: the locked vectors are measured against the pencil itself, with fresh products.
import type { Basis } from '../../linalg/basis';
import { type Accuracy, ROUNDING } from '../accuracy';
import { exportVector, type Eigenpair, relativeTo } from '../eigenpair';
import { SchurForm } from '../krylov/schur';
import type { LockedPairs } from './locked-pairs';
import { absoluteForm, type Pencil } from './pencil';

/** In the matrix's units: the residual that `converged` allows, and the part of that which is rounding. */
export type MeasuredPair = Eigenpair & { threshold: number; rounding: number };

/** With a `norm` of 0 the vectors come from solves alone, whose rounding follows each entry of K and not its norm. */
export type RoundingSizes = Record<'norm' | 'shift', number>;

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
  const { operator, mass, stiffness, complex } = pencil;
  const { vectors } = operator;
  const { X } = locked;
  const [Kx, Mx] = [vectors.create(), vectors.create()];
  const order = locked.pairs.length;
  const H = new Float64Array(2 * order * order);

  const measure = (j: number): MeasuredPair => {
    const x = X.column(j);
    operator.apply(x, Kx);
    X.count = j + 1;
    const column = X.project(Kx);
    H.set(column, 2 * j * order);
    for (let i = 0; i < j; i++) H.set([column[2 * i], -column[2 * i + 1]], 2 * (i * order + j));
    if (mass) mass.apply(x, Mx);
    else vectors.copy(Mx, x);
    // A long sum rounds by more than the residuals sought. The sum over what is left does not.
    const excess = vectors.addThenDot(Kx, -column[2 * j], Mx, x);
    const theta = operator.lastForm?.() ?? column[2 * j] + excess;
    vectors.add(Kx, -excess, Mx);
    const inMatrixUnits = (size: number): number => operator.residual(size, theta);
    const residual = inMatrixUnits(vectors.norm(Kx) / vectors.norm(Mx));
    // With a mass, R carries over the rounding in z = Rᵀx.
    const ofMass = mass
      ? Math.abs(theta) * mass.norm * vectors.norm(x) + (sizes.norm + sizes.shift) * Math.sqrt(mass.norm)
      : 0;
    const norm = (operator.norm * vectors.norm(x) + ofMass) / vectors.norm(Mx);
    const rounding = inMatrixUnits(ROUNDING * (sizes.norm || absoluteForm(stiffness!, x) + sizes.shift));
    const eigenvalue = operator.value(theta);
    const asked = inMatrixUnits(accuracy.tolerance * Math.abs(theta));
    return {
      eigenvalue,
      imaginary: 0,
      residual,
      relativeResidual: relativeTo(residual, Math.abs(eigenvalue), rounding, Math.abs(operator.value(norm))),
      threshold: asked + inMatrixUnits(ROUNDING * norm),
      rounding,
      uncertainty: Math.max(residual, asked + rounding),
    };
  };

  orthonormalize(pencil, X, order, Mx);
  let measured = locked.pairs.map((_, j) => measure(j));
  if (order > 1 && measured.some(({ relativeResidual }) => !(relativeResidual <= accuracy.tolerance))) {
    X.transform(new SchurForm(H, order).Z, order);
    measured = measured.map((_, j) => measure(j));
  }
  return measured
    .map((pair, index) => ({ ...pair, index }))
    .sort((a, b) => locked.rank(b.eigenvalue) - locked.rank(a.eigenvalue))
    .slice(0, locked.count)
    .map((pair, place) => ({
      ...pair,
      vector: exportVector(vectors, X.column(pair.index), complex, Math.sqrt(mass?.unit ?? 1)),
      convergence: locked.pairs[place].convergence,
    }));
}

/** Gram–Schmidt in M, twice, in the order in which the vectors were found. */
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
    for (let pass = 0; pass < 2; pass++) X.subtract(x, X.project(weighted(x)));
    vectors.scale(x, 1 / Math.sqrt(vectors.dot(x, weighted(x))), x);
  }
}
