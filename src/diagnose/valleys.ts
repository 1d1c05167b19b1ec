// Which valleys a review follows, and what their profiles add up to.
import type { CholeskyMatrix } from './cholesky-matrix';
import { WEAK, type WeakDirection } from './curvature';
import { isMutedByBound, isScaleFree, movingAlong } from './level-valley';
import { carriersOf, strayed } from './suspects';
import { CLEAR, NEARBY, VISIBLE, type Neighbourhood, type Point } from './neighbourhood';
import type { Confirmation, Finding } from './finding';
import { profile, type ProfileTools, type Valley } from './profile';
import { measureNoise } from './roughness';

/** The most profiles in one review, and the most that rise, after which the valleys are steeper still. */
const MOST_PROFILES = { measured: 12, estimated: 3, rising: 3 };
/** Beyond so many variables a level valley is dear, and is followed far only within these evaluations. */
const FAR = { variables: 10, evaluations: 500 };
/** A variable has run if it is this many times its start. */
const HAS_RUN = 2;
/** It is at an extreme if its size is this far off its start, either way. */
export const EXTREME = 1e8;
/** Variables run off together if each moves at least this share of the fastest one's relative distance. */
const TOGETHER = 0.25;

/** What the review knows by now. `isMoving`: the point is not yet stationary, and so may be running away. */
export interface Clues {
  factor?: CholeskyMatrix;
  inert: number[];
  degenerate: number[];
  drift?: Float64Array;
  isMoving: boolean;
  weakest?: WeakDirection;
}

/** `isDoubtful`: nothing but its profile speaks for it. `isConcave`: its curvature is clearly negative. */
type Candidate = Valley & { isDoubtful?: boolean; isConcave?: boolean };

export function followValleys(tools: ProfileTools, clues: Clues): Finding {
  const { around, hessian, held } = tools;
  const { walk, run, size, free } = around;
  const found: Confirmation = { kind: 'minimum', symmetric: [], flat: [] };
  if (!hessian) found.suspects = strayed(around);
  const [unconfirmed, lost]: number[][] = [[], []];
  const lastFar = free.length <= FAR.variables ? Infinity : walk.budget.evaluations + FAR.evaluations;
  let [count, rising] = [0, 0];
  for (const valley of candidates(around, clues)) {
    const { variable: i, tangent, kind } = valley;
    const point = valley.isConcave ? downhill(around, tangent) : undefined;
    if (point) return { kind: 'better', point };
    if (!hessian && walk.x[i] !== run.x0[i])
      found.suspects = union(found.suspects ?? [], carriersOf(around, tangent));
    const noise = count++ === 0 && hessian && !walk.measuredNoise ? measureNoise(around) : 0;
    if (noise > around.noise && noise < NEARBY * around.decrease) walk.measuredNoise = noise;

    const mayHaveRun = !!hessian || Math.abs(walk.x[i]) > HAS_RUN * Math.max(1, Math.abs(run.x0[i]));
    const shape = profile(
      tools,
      valley,
      kind !== 'valley' || (mayHaveRun && walk.budget.evaluations < lastFar),
    );
    if (shape.kind === 'falls') return { kind: 'better', point: shape.to };
    if (shape.kind === 'runaway' || shape.kind === 'fades')
      return {
        kind: 'levels off',
        point: shape.to,
        from: shape.from.x,
        variables: movedTogether(shape.from.x, shape.to.x, size),
      };
    if (kind === 'ray') continue;

    const moving = movingAlong(around, valley, clues.inert.includes(i) ? undefined : clues.factor);
    const isAlone = kind === 'inert' || moving.length === 1;
    if (shape.kind === 'unknown' && valley.isDoubtful) unconfirmed.push(...moving);
    // A variable that mattered, and has no effect at any value, has lost it to another's extreme value.
    const hasMattered = walk.x[i] !== run.x0[i] && !hasVanished(around);
    if (shape.kind === 'level' && isAlone && hasMattered && !isMutedByBound(around, i)) lost.push(i);
    if (shape.kind === 'level' || shape.kind === 'walled') {
      // A symmetry holds everywhere, so a run needs no extreme values to come upon one.
      const extreme = moving.filter((k) => around.isOffStart(k, EXTREME));
      if (!isAlone && extreme.length > 0) return { kind: 'levels off', variables: extreme, from: run.x0 };
      if (isAlone) found.flat = union(found.flat, [i]);
      else found.symmetric = union(found.symmetric, moving);
      held.push(i);
      around.hold(held);
    }
    if (shape.kind === 'rises') rising++;
    if (rising >= MOST_PROFILES.rising || count >= MOST_PROFILES[hessian ? 'measured' : 'estimated']) break;
  }
  if (lost.length > 0) {
    if (!isScaleFree(around, union(lost, clues.inert))) return { kind: 'no effect', variables: union(lost) };
    // That symmetry does not show in a few of the variables.
    found.suspects = [];
  }
  return unconfirmed.length > 0 ? { kind: 'unconfirmed', variables: union(unconfirmed) } : found;
}

/** The variables that moved most between two points: by their factors, or near 0 by their sizes. */
export function movedTogether(from: ArrayLike<number>, to: Float64Array, size: Float64Array): number[] {
  const moves = to.map((b, i) =>
    from[i] * b > 0 && Math.max(Math.abs(from[i]), Math.abs(b)) > NEARBY * size[i]
      ? Math.abs(Math.log(b / from[i]))
      : Math.min(1, Math.abs(b - from[i]) / size[i]),
  );
  const fastest = moves.reduce((a, b) => Math.max(a, b));
  return [...moves.keys()].filter((i) => moves[i] >= TOGETHER * fastest);
}

/** The way that the run came and is going, and then the directions of least curvature. */
function* candidates(
  around: Neighbourhood,
  { factor, inert, degenerate, drift, isMoving, weakest }: Clues,
): Generator<Candidate> {
  const { walk, run, size, sensitivity, free } = around;
  const along = (tangent: Float64Array, kind: Valley['kind']): Valley => {
    const variable = free.reduce((a, b) =>
      Math.abs(tangent[b]) / size[b] > Math.abs(tangent[a]) / size[a] ? b : a,
    );
    return { variable, tangent, curvature: sensitivity[variable] / size[variable], kind };
  };
  const ray = new Float64Array(size.length);
  for (const i of hasVanished(around) && (isMoving || drift || inert.length > 0) ? free : inert)
    if (Math.abs(walk.x[i]) > HAS_RUN * Math.abs(run.x0[i])) ray[i] = walk.x[i] - run.x0[i];
  if (ray.some(Boolean)) yield along(ray, 'ray');
  if (drift && free.some((i) => drift[i] !== 0)) yield along(drift, 'valley');

  for (const [k, pivot] of factor?.pivots.toReversed().entries() ?? []) {
    const { variable, curvature, diagonal, isResolved } = pivot;
    const isInert = inert.includes(variable);
    const isWeak = isInert || degenerate.includes(variable) || !(curvature > WEAK.measured * diagonal);
    if (!isWeak && !(isMoving && k === 0)) continue;
    const kind =
      isInert && diagonal * (VISIBLE * size[variable]) ** 2 <= CLEAR * around.noise ? 'inert' : 'valley';
    const isConcave = curvature < -WEAK.measured * diagonal;
    yield {
      variable,
      tangent: factor!.valleyOf(pivot),
      curvature: diagonal,
      kind,
      isDoubtful: !isResolved,
      isConcave,
    };
  }
  if (!weakest) return;
  // A variable that has moved has mattered, and so may be on a plateau.
  const moved = inert.filter((i) => walk.x[i] !== run.x0[i]);
  for (const i of (moved.length > 0 ? moved : inert).slice(0, 1)) yield along(around.axis(i), 'inert');
  const { direction, ratio } = weakest;
  if (ratio <= WEAK.estimated) yield { ...along(direction, 'valley'), isConcave: ratio < -WEAK.measured };
}

export function hasVanished({ walk, decrease }: Neighbourhood): boolean {
  return Math.abs(walk.f) < Number.EPSILON * decrease;
}

/** A lower point along a direction of negative curvature, at any distance. */
function downhill(around: Neighbourhood, direction: Float64Array): Point | undefined {
  const unit = 1 / around.relativeLength(direction);
  for (let distance = VISIBLE; distance > NEARBY ** 2; distance /= 10)
    for (const step of [distance * unit, -distance * unit])
      if (around.sample(direction, step) && around.walk.trialF < around.walk.f - around.noise)
        return around.trial;
  return undefined;
}

function union(...lists: number[][]): number[] {
  return [...new Set(lists.flat())].sort((a, b) => a - b);
}
