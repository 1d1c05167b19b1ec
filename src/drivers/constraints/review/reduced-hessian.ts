// The curvature of the Lagrangian along the rows that hold a point. It is that of f along the feasible curves.
import type { Random } from '../../../base/random';
import { symmetricEigenpairs } from '../../../linalg/symmetric-eigen';
import { add, combined, dot, norm, scaled } from '../arrays';
import { Linearization } from '../linearization';
import { FEW_VARIABLES } from '../program';
import type { Face, Forces } from './forces';

/** How far a probe goes, in variables' sizes. */
export const PROBE = 1e-5;
/** A one-sided probe errs by about its length times the largest curvature, so one below this share is probed again. */
const SURE = 30 * PROBE;
/** Two measures of one curvature agree within this share, if f is quadratic over the probe. */
const AGREEMENT = 0.2;
/** A rise counts as seen at this many times its rounding. */
const CLEAR = 20;
/** With many variables, the Lanczos steps from the gradient, and then as many from a random vector. */
const LANCZOS_STEPS = 40;
/** What is left of a unit vector that lies in the span of others. */
const SPANNED = 1e-5;

export interface Principal {
  /** Of length 1. */
  direction: Float64Array;
  curvature: number;
  /** f is seen to rise that way, as a parabola. */
  rises: boolean;
}

export interface ReducedHessian {
  /** The least curvature first. */
  principals: Principal[];
  /** They span every direction along the held rows. */
  isComplete: boolean;
  /** f was a parabola over every probe. */
  isSmooth: boolean;
}

interface Probe {
  /** The Hessian times the direction. */
  image: Float64Array;
  /** The values agree with the slopes, or the rise is too small to tell. */
  isParabola: boolean;
}

/** One evaluation for each direction, and two more for each slight curvature. Undefined where a probe has no value. */
export function measureHessian(forces: Forces, random: Random): ReducedHessian | undefined {
  const basis: Float64Array[] = [];
  const probes: (Probe | undefined)[] = [];
  const take = (direction: Float64Array): Probe | undefined => {
    // Downhill is where a point of inflection shows.
    if (dot(direction, forces.residual) > 0) direction = scaled(-1, direction);
    const found = probe(forces, direction);
    basis.push(direction);
    probes.push(found);
    return found;
  };
  const face = forces.face();
  const isComplete =
    forces.residual.length <= FEW_VARIABLES
      ? spanByAxes(forces, face, take)
      : spanByLanczos(forces, face, basis, take, random);
  if (!probes.every((each) => each !== undefined)) return undefined;

  const matrix = basis.map((u, i) =>
    Float64Array.from(basis, (v, j) => (dot(u, probes[j].image) + dot(v, probes[i].image)) / 2),
  );
  const pairs = symmetricEigenpairs(matrix);
  const isSmooth = probes.every(({ isParabola }) => isParabola);
  const largest = Math.max(0, ...probes.map(({ image }) => norm(image)));
  const sure = Math.max(SURE * largest, (2 * CLEAR * forces.rounding) / PROBE ** 2);
  const principals = pairs.map(({ value, vector }): Principal => {
    const direction = basis.reduce(
      (sum, v, i) => add(sum, vector[i], v),
      forces.residual.map(() => 0),
    );
    const error = (CLEAR * dot(forces.errors, direction.map(Math.abs))) / PROBE;
    if (isSmooth && value > sure + error) return { direction, curvature: value, rises: true };
    if (value < -sure - error) return { direction, curvature: value, rises: false };
    const sides = [direction, scaled(-1, direction)].map((way) => {
      const found = probe(forces, way);
      return found?.isParabola ? dot(found.image, way) : NaN;
    });
    const mean = (sides[0] + sides[1]) / 2;
    const rises = mean > error && Math.abs(sides[0] - sides[1]) <= AGREEMENT * mean;
    return { direction, curvature: rises ? mean : value, rises };
  });
  return { principals, isComplete, isSmooth };
}

/** Takes the axes that lie most nearly along the face, so that a variable with no effect stays a direction of its own. */
function spanByAxes(forces: Forces, face: Face, take: (direction: Float64Array) => unknown): true {
  const axes = Array.from(forces.residual, (_, j) =>
    face.tangent(forces.residual.map((_, k) => Number(k === j))),
  );
  for (;;) {
    const longest = axes.reduce((best, axis) => (norm(axis) > norm(best) ? axis : best), new Float64Array(0));
    // The squared lengths of the axes add up to the number of directions that are left.
    if (!(norm(longest) > 0.5 / Math.sqrt(axes.length))) return true;
    const direction = scaled(1 / norm(longest), longest);
    for (const axis of axes) add(axis, -dot(axis, direction), direction);
    take(direction);
  }
}

/** The directions in which Newton's step and the least curvature show first. True if no other is left. */
function spanByLanczos(
  forces: Forces,
  face: Face,
  basis: Float64Array[],
  take: (direction: Float64Array) => Probe | undefined,
  random: Random,
): boolean {
  const beyondBasis = (v: Float64Array): Float64Array | undefined => {
    let rest = scaled(1 / norm(v), v);
    for (let pass = 0; pass < 2; pass++) {
      rest = face.tangent(rest);
      for (const each of basis) add(rest, -dot(rest, each), each);
      if (!(norm(rest) > SPANNED)) return undefined;
      rest = scaled(1 / norm(rest), rest);
    }
    return rest;
  };
  let next: Float64Array | undefined = forces.residual;
  while (basis.length < 2 * LANCZOS_STEPS) {
    const following: Float64Array | undefined =
      next && basis.length !== LANCZOS_STEPS ? beyondBasis(next) : undefined;
    const direction: Float64Array | undefined =
      following ?? beyondBasis(forces.residual.map(() => random.normal()));
    if (!direction) return true;
    next = take(direction)?.image;
  }
  return false;
}

/** No point may lie outside the bounds, so the part of the step that would is taken backwards, and subtracted. */
function probe(forces: Forces, direction: Float64Array): Probe | undefined {
  const { model, multipliers, residual, rounding } = forces;
  const step = scaled(PROBE, direction);
  const inside = model.stepTo(model.moved(step));
  const blocked = combined(1, step, -1, inside);
  const parts = norm(blocked) > SPANNED * PROBE ? [inside, scaled(-1, blocked)] : [inside];
  const image = residual.map(() => 0);
  let isParabola = true;
  for (const [k, part] of parts.entries()) {
    const x = model.moved(part);
    const point = model.program.differentiate(model.program.evaluate(x, true));
    if (!point) return undefined;
    const gradient = new Linearization(model.program, point, model.scale).lagrangianGradient(
      multipliers,
      model,
    );
    const change = combined(1, gradient, -1, residual);
    add(image, (k === 0 ? 1 : -1) / PROBE, change);
    const move = model.stepTo(x);
    const bySlopes = dot(change, move) / 2;
    const byValues = model.lagrangianRise(point, multipliers) - dot(residual, move);
    const error = CLEAR * (rounding + dot(forces.errors, move.map(Math.abs)));
    isParabola &&= Math.abs(byValues - bySlopes) <= AGREEMENT * Math.abs(bySlopes) + error;
  }
  return { image, isParabola };
}
