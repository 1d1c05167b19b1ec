// Which multipliers are not unique. Where active rows depend on each other, force can pass between them.
import { Random } from '../../../base/random';
import type { CompressedRows } from '../../../linalg/sparse';
import { maxNorm, times } from '../arrays';
import { FEW_VARIABLES } from '../program';
import { solveByActiveSet } from '../quadratic/dual-active-set';
import { identity } from '../quadratic/quadratic';
import type { Forces } from './forces';

/** A row takes part in a dependence if this much of a random vector's entry lies outside the range of A. */
const DEPENDENT = 1e-6;
/** A multiplier counts as unique if it can change by less than this share. */
const UNIQUE = 1e-3;
const SAMPLES = 6;
/** How far the samples reach, as a multiple of the largest multiplier. */
const REACH = 100;

/** For each row, whether its multiplier could be another. */
export function sharedForces(forces: Forces): boolean[] {
  const { isActive, model, multipliers } = forces;
  const random = new Random(0);
  const face = forces.face(isActive);
  let unmet = Float64Array.from(isActive, (is) => is * random.normal());
  // Each pass removes more of what rows that are only nearly dependent leave.
  for (let pass = 0; pass < 4; pass++) {
    const met = times(model.A, face.shortest(unmet));
    unmet = unmet.map((wanted, i) => isActive[i] * (wanted - met[i]));
  }
  const isDependent = Array.from(unmet, (each) => Math.abs(each) > DEPENDENT);
  const active = [...isActive.keys()].filter((i) => isActive[i]);
  if (!isDependent.includes(true) || active.length > 2 * FEW_VARIABLES) return isDependent;

  // No inequality may pull, which can pin the forces all the same. So take far points of {v: Aᵀv = 0, λ + v ≥ 0}.
  const unit = maxNorm(multipliers) || 1;
  const n = model.g.length;
  const polyhedron = {
    A: balanceRows(model.A, active),
    c: Float64Array.from({ length: n + active.length }, (_, k) => {
      if (k < n) return 0;
      return model.isEquality[active[k - n]] ? -Infinity : -Math.max(0, multipliers[active[k - n]]) / unit;
    }),
    isEquality: new Uint8Array(n + active.length).fill(1, 0, n),
    noise: new Float64Array(n + active.length).fill(1e-12),
    slopeError: 1e-8,
  };
  const isFree = isDependent.map(() => false);
  for (let samples = 0; samples < SAMPLES; samples++) {
    const pull = Float64Array.from(active, () => REACH * random.normal());
    for (const g of [pull, pull.map((each) => -each)]) {
      const change = solveByActiveSet({ ...polyhedron, g }, identity(active.length))?.d;
      if (!change) return isDependent;
      active.forEach((row, k) => {
        isFree[row] ||= Math.abs(change[k]) > (UNIQUE * Math.abs(multipliers[row])) / unit + DEPENDENT;
      });
    }
  }
  return isDependent.map((is, row) => is && isFree[row]);
}

/** The transpose of the active rows, above −I. */
function balanceRows(A: CompressedRows, active: number[]): CompressedRows {
  const [rows, columns] = [A.columns + active.length, active.length];
  const real = new Float64Array(rows * columns);
  active.forEach((row, place) => {
    for (let k = A.starts[row]; k < A.starts[row + 1]; k++) real[A.indices[k] * columns + place] = A.real[k];
    real[(A.columns + place) * columns + place] = -1;
  });
  const starts = Int32Array.from({ length: rows + 1 }, (_, i) => i * columns);
  return { rows, columns, starts, indices: Int32Array.from(real, (_, k) => k % columns), real };
}
