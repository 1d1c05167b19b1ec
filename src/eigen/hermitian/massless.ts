// Motions without mass. A stiffness on them only ties them to the others, a multiplier's row is a constraint, and a
// motion with neither mass nor stiffness satisfies K x = λ M x for every λ.
import { InputError } from '../../base/errors';
import type { SparseFactor } from '../../linalg/factor/sparse-factor';
import type { Pencil } from './pencil';

/** Steps of inverse iteration. */
const STEPS = 3;
/** A mass and a stiffness that both cancel to this share of their terms are 0 to the digits of a file. */
const CANCELLED = 1e-9;
/** A motion of massless rows alone has this share of its square elsewhere, and this share of its stiffness left. */
const APART = { square: 1e-20, stiffness: 1e-13 };

/** Beyond this many times the largest kᵢᵢ/mᵢᵢ, an eigenvalue counts as infinite. */
const INFINITE = 1e8;

/** A value above all the finite eigenvalues. */
export function beyondFinite({ operator, stiffness, mass }: Pencil): number {
  const largest = mass!.stored.diagonal.reduce((most, entry, i) => {
    const ratio = (stiffness!.scale * stiffness!.stored.diagonal[i]) / (mass!.scale * entry);
    return entry > 0 ? Math.max(most, ratio) : most;
  }, 1);
  return operator.value(INFINITE * largest);
}

/** Refuses a row that would be a multiplier's, but constrains nothing. */
export function refuseUnusedRow({ complex, multipliers, stiffness, mass, reciprocal }: Pencil): void {
  if (multipliers === 0) return;
  const { starts, indices, real, diagonal } = (reciprocal ? mass : stiffness)!.stored;
  const used = diagonal.map((entry, i) => entry || mass!.stored.diagonal[i]);
  for (let i = 0; i < used.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) if (real[k] !== 0) used[i] = used[indices[k]] = 1;
  }
  const row = used.indexOf(0);
  if (row < 0) return;
  throw new InputError(
    `Row ${(complex ? row >> 1 : row) + 1} has ${reciprocal ? 'no stiffness' : 'neither stiffness nor mass'}, as for a ` +
      'degree of freedom that is not used. Remove it from both matrices.',
  );
}

/** `row` counts from 0 in the pencil's vectors. */
export function looseMotion({ multipliers, complex }: Pencil, row?: number): InputError {
  const place = row === undefined ? '' : `, largest in row ${(complex ? row >> 1 : row) + 1},`;
  return new InputError(
    `Some motion${place} has neither mass nor a positive stiffness, so the eigenvalues are not determined. Hold it, ` +
      `or give it a mass.${multipliers > 0 ? ' A constraint that repeats others has the same effect: remove it.' : ''}`,
  );
}

/**
 * Refuses a pair whose matrices are singular along one direction. K − σM is then singular for any σ, so inverse
 * iteration from v with its `factor` finds that direction. `sizes` are those of its rows. Returns false if the factor
 * is nearly singular along another direction, which may hide that one.
 */
export function refuseLooseMotion(
  pencil: Pencil,
  factor: SparseFactor,
  sizes: Float64Array,
  v: Float64Array,
): boolean {
  const { vectors } = pencil.operator;
  const mass = pencil.mass!;
  const [weights, product] = [vectors.create(), vectors.create()];
  weights.set(sizes);
  for (let i = 0; i < v.length; i++) v[i] /= Math.sqrt(sizes[i]);
  let growth = 0;
  for (let step = 0; step < STEPS; step++) {
    vectors.weigh(v, 1, weights, v);
    factor.solve(v, v);
    growth = Math.sqrt(vectors.weightedSquare(weights, v));
    vectors.scale(v, 1 / growth, v);
  }
  pencil.precise(v, product);
  let [forces, massive, peak] = [0, 0, 0];
  for (let i = 0; i < v.length; i++) {
    forces += product[i] ** 2 / sizes[i];
    if (mass.stored.diagonal[i] > 0) massive += sizes[i] * v[i] ** 2;
    if (sizes[i] * v[i] ** 2 > sizes[peak] * v[peak] ** 2) peak = i;
  }
  mass.apply(v, product);
  const cancels =
    vectors.dot(v, product) < CANCELLED * mass.scale * vectors.weightedSquare(mass.stored.diagonal, v);
  const allowed = cancels ? CANCELLED : massive < APART.square ? APART.stiffness : -1;
  if (Math.sqrt(forces) <= allowed) throw looseMotion(pencil, peak);
  return growth * CANCELLED < 1;
}
