// Quadratic programmes of any size, by the proximal method of multipliers. A row of softness δ, anchored at a
// multiplier λ̄, pulls with the force μ = λ̄ + (c + aᵀd)/δ, and an inequality only while that is positive.
import { add, addRows, combined, dot, maxNorm, times } from '../arrays';
import { RIGID, rowSquares, type FaceSolver } from './face';
import { allowedMiss, violationOf, type Metric, type Quadratic, type Step } from './quadratic';

/** If the last face does not lead to the answer in a few steps, soft rows find it, and harden by these stages. */
const STAGES = [1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10, RIGID];
const NEWTON_STEPS = { fromLastFace: 4, perStage: 50 };

/** A point d, with the gradient g + W⁻¹d and the forces there. All three are linear along a line. */
interface State {
  d: Float64Array;
  gradient: Float64Array;
  forces: Float64Array;
}

/** Undefined if the rows contradict each other. `guess` holds the multipliers of a like programme. */
export function solveBySoftRows(
  quadratic: Quadratic,
  metric: Metric,
  faces: FaceSolver,
  guess: Float64Array,
): Step | undefined {
  const squares = rowSquares(quadratic.A, metric);
  const stage = (share: number, anchors: Float64Array, steps: number): Step & { isSolved: boolean } =>
    balance(
      quadratic,
      metric,
      faces,
      squares.map((square) => share * square),
      anchors,
      steps,
    );
  let step = stage(RIGID, guess, NEWTON_STEPS.fromLastFace);
  if (step.isSolved && holds(quadratic, step.d)) return step;
  let anchors = guess;
  for (const share of STAGES) {
    anchors = stage(share, anchors, NEWTON_STEPS.perStage).multipliers;
    step = stage(RIGID, anchors, 1);
    if (step.isSolved && holds(quadratic, step.d)) return step;
  }
  return undefined;
}

function holds(quadratic: Quadratic, d: Float64Array): boolean {
  const miss = allowedMiss(quadratic) + 1e-6 * maxNorm(d);
  return times(quadratic.A, d).every(
    (change, i) => violationOf(quadratic.c[i] + change, quadratic.isEquality[i]) <= miss,
  );
}

/**
 * The d at which the rows' forces balance the gradient: the minimum of a convex, piecewise quadratic function. Newton's
 * method with an exact line search finds it in finitely many steps.
 */
export function balance(
  quadratic: Quadratic,
  metric: Metric,
  faces: FaceSolver,
  softness: Float64Array,
  anchors: Float64Array,
  mostSteps = NEWTON_STEPS.perStage,
): Step & { isSolved: boolean } {
  const { g, A, c, isEquality, noise } = quadratic;
  const onFace = (face: Uint8Array): State => {
    const held = anchors.map((anchor, i) => (face[i] ? anchor : 0));
    const d = new Float64Array(g.length);
    const solve = faces.prepare(
      A,
      metric,
      softness.map((each, i) => (face[i] ? each : Infinity)),
    );
    metric.apply(d, addRows(g.slice(), A, held));
    add(held, 1, solve(combined(1, c, -1, times(A, d))));
    const gradient = addRows(new Float64Array(g.length), A, held).map((entry) => -entry);
    metric.apply(d, combined(1, gradient, -1, g));
    const slack = 1e-12 * maxNorm(d);
    const forces = times(A, d).map((change, i) =>
      face[i] ? held[i] : anchors[i] + (c[i] + change - noise[i] - slack) / softness[i],
    );
    return { d, gradient, forces };
  };
  const faceOf = (forces: Float64Array): Uint8Array => isEquality.map((is, i) => is || Number(forces[i] > 0));

  const hasGuess = anchors.some((anchor) => anchor !== 0);
  let face = faceOf(hasGuess ? anchors : c);
  let state: State | undefined;
  for (let steps = 1; ; steps++) {
    const target = onFace(face);
    const isSolved = faceOf(target.forces).every((is, i) => is === face[i]);
    state = state && !isSolved ? lowestBetween(state, target, softness, isEquality) : target;
    face = faceOf(state.forces);
    if (isSolved || steps >= mostSteps)
      return { d: state.d, multipliers: state.forces.map((force, i) => (face[i] ? force : 0)), isSolved };
  }
}

/** Along the line the slope is (g + W⁻¹d)ᵀp + Σ δ μ₊ Δμ, which rises and is linear between the rows' changes of side. */
function lowestBetween(from: State, to: State, softness: Float64Array, isEquality: Uint8Array): State {
  const p = combined(1, to.d, -1, from.d);
  let slope = dot(from.gradient, p);
  let bend = dot(to.gradient, p) - slope;
  const changes: { at: number; slope: number; bend: number }[] = [];
  from.forces.forEach((force, i) => {
    const rate = to.forces[i] - force;
    const [first, second] = [softness[i] * force * rate, softness[i] * rate * rate];
    if (isEquality[i] || force > 0) [slope, bend] = [slope + first, bend + second];
    if (isEquality[i] || force > 0 === to.forces[i] > 0) return;
    changes.push({ at: -force / rate, slope: Math.sign(rate) * first, bend: Math.sign(rate) * second });
  });
  for (const change of changes.sort((a, b) => a.at - b.at)) {
    if (slope + bend * change.at >= 0) break;
    [slope, bend] = [slope + change.slope, bend + change.bend];
  }
  const t = Math.min(1, Math.max(0, -slope / bend || 0));
  const between = (part: keyof State): Float64Array => combined(1 - t, from[part], t, to[part]);
  return { d: between('d'), gradient: between('gradient'), forces: between('forces') };
}
