// Second derivatives around a point, from differences of the gradient.
import type { DenseHessian } from './cholesky-matrix';
import { CLEAR, FEW, NEARBY, type Neighbourhood } from './neighbourhood';

/** The relative difference step, at which truncation and rounding errors are both near 1e-10. */
const DIFFERENCE = 1e-6;
/** The gradient changes alike over a step's two halves: to these shares for a quadratic, a good step, a smooth f. */
const ASYMMETRY = { quadratic: 1e-11, accurate: 1e-4, smooth: 0.2 };
/** A step that is too long is shortened by up to this factor, and one that leaves f's domain by the second. */
const SHORTER = { step: 1e-3, size: 1e-2 };
const MOST_ATTEMPTS = 3;
/** A direction without curvature holds about 1/n of a random residual's square. Below this share of that, there is none. */
const EXHAUSTED = 1e-3;
/** A direction is weak if it has this share of the curvature that its variables have singly. */
export const WEAK = { measured: 1e-4, estimated: 1e-2 };

/** A small variable matters if taking it to 0 would change f by this share of its variation. */
const MATTERS = 1e-8;

export interface Curvature {
  shape: 'quadratic' | 'curved' | 'kinked';
  hessian?: MeasuredHessian;
}

/** Also sets the neighbourhood's sizes, sensitivity and variation. There is a Hessian for a few free variables. */
export function measureCurvature(around: Neighbourhood, mayRepeat = true): Curvature {
  const { walk, free, size, sensitivity } = around;
  const shape = measureSensitivity(around);
  const vary = (): number =>
    (around.variation = free.reduce((top, i) => Math.max(top, size[i] * sensitivity[i]), 0));
  vary();
  const hessian = free.length <= FEW ? measureHessian(around, free) : undefined;
  const curvatures = free.map((i, a) => Math.abs(hessian?.rows[a][a] ?? sensitivity[i] / size[i]));
  // The longer moves may have leapt out of a narrow well.
  for (const [a, i] of free.entries())
    if (hessian?.smooth[a]) sensitivity[i] = Math.max(sensitivity[i], curvatures[a] * size[i]);
  vary();

  // A variable that has shrunk, but still matters, is not near 0 but in smaller units.
  const least = Math.max(CLEAR ** 2 * around.noise, MATTERS * Math.min(around.variation, around.decrease));
  const small = free.filter(
    (i, a) => Math.abs(walk.x[i]) < size[i] && curvatures[a] * walk.x[i] ** 2 > least,
  );
  const isMuchSmaller = small.some((i) => Math.abs(walk.x[i]) < NEARBY * size[i]);
  for (const i of small) around.takeOwnSize(i);
  return isMuchSmaller && mayRepeat ? measureCurvature(around, false) : { shape, hessian };
}

/** Measures `sensitivity`, by moves of all free variables at once. Says what kind of f they met. */
function measureSensitivity(around: Neighbourhood): Curvature['shape'] {
  const { walk, size, sensitivity, free } = around;
  let isKinked = false;
  const changeOver = (direction: Float64Array, step: number): Float64Array | undefined => {
    if (!around.sample(direction, step)) return undefined;
    isKinked ||= crossedKink(around, free);
    return walk.trialGradient.map((g, i) => g - walk.fullGradient[i] || 0);
  };
  for (let attempt = 0; ; attempt++) {
    const direction = around.randomDirection();
    // A second direction, since any one may leave some component unchanged.
    const changes = [
      changeOver(direction, NEARBY),
      changeOver(direction, -NEARBY),
      changeOver(around.randomDirection(), NEARBY),
    ];
    sensitivity.fill(0);
    for (const change of changes)
      change?.forEach((g, i) => (sensitivity[i] = Math.max(sensitivity[i], Math.abs(g) / NEARBY)));
    const [ahead, behind, other] = changes;
    if (ahead && behind && other) {
      const isQuadratic = free.every(
        (i) => Math.abs(ahead[i] + behind[i]) <= ASYMMETRY.quadratic * sensitivity[i] * NEARBY,
      );
      return isKinked ? 'kinked' : isQuadratic ? 'quadratic' : 'curved';
    }
    around.nearEdge = true;
    if (attempt === MOST_ATTEMPTS) return 'curved';
    // Domains mostly end where a variable is 0, so first try moves in proportion to x.
    for (const i of free) size[i] = attempt === 0 ? Math.abs(walk.x[i]) || size[i] : SHORTER.size * size[i];
  }
}

/** Whether the slope changed at once on the way to the last sample, so that f rose by more than a parabola would. */
function crossedKink({ walk, noise }: Neighbourhood, variables: number[]): boolean {
  let before = 0;
  let after = 0;
  for (const i of variables) {
    before += walk.fullGradient[i] * (walk.trialX[i] - walk.x[i]);
    after += walk.trialGradient[i] * (walk.trialX[i] - walk.x[i]);
  }
  const quarter = (after - before) / 4;
  return quarter > noise && walk.trialF - walk.f - (before + after) / 2 > quarter + noise;
}

/** `smooth` says for each variable whether f was seen to be smooth in it. */
export type MeasuredHessian = DenseHessian & { smooth: boolean[] };

/** The Hessian in these variables, at two evaluations each or more. */
export function measureHessian(around: Neighbourhood, variables: number[]): MeasuredHessian {
  const columns = variables.map((i) => hessianColumn(around, variables, i));
  return {
    variables,
    rows: columns.map(({ column }, a) => column.map((entry, b) => (entry + columns[b].column[a]) / 2)),
    smooth: columns.map(({ isSmooth }) => isSmooth),
  };
}

function hessianColumn(
  around: Neighbourhood,
  variables: number[],
  i: number,
): { column: Float64Array; isSmooth: boolean } {
  const { walk, bounds, run } = around;
  const { x, fullGradient } = walk;
  let isKink = false;
  const quotients = (step: number): Float64Array | undefined => {
    if (!around.sample(around.axis(i), step / around.size[i])) return undefined;
    const moved = walk.trialX[i] - x[i];
    // If f changed by far more than its slopes account for, the step leapt over a wall or out of a narrow well.
    const bySlopes = (Math.abs(walk.trialGradient[i]) + Math.abs(fullGradient[i])) * Math.abs(moved);
    if (Math.abs(walk.trialF - walk.f) > 10 * bySlopes + DIFFERENCE * around.decrease + CLEAR * around.noise)
      return undefined;
    isKink ||= crossedKink(around, [i]);
    return Float64Array.from(variables, (k) => (walk.trialGradient[k] - fullGradient[k]) / moved);
  };
  const own = variables.indexOf(i);
  const { isNoisy } = around;
  let best = { column: new Float64Array(variables.length), asymmetry: Infinity, attempt: -1 };
  let step = (isNoisy ? NEARBY : DIFFERENCE) * Math.max(around.size[i], Math.abs(x[i]));
  step = Math.min(step, (bounds.upper[i] - bounds.lower[i]) / 4);
  for (let attempt = 0; attempt < MOST_ATTEMPTS && x[i] + step !== x[i]; attempt++) {
    // Both ways, or twice the same way beside a bound.
    const near = x[i] + 2 * step <= bounds.upper[i] ? step : -step;
    const far = x[i] - near >= bounds.lower[i] && x[i] - near <= bounds.upper[i] ? -near : 2 * near;
    isKink = false;
    const [a, b] = [quotients(near), quotients(far)];
    step *= SHORTER.step;
    if (!a || !b || !a.every((entry, k) => Number.isFinite(entry + b[k]))) continue;
    const column = a.map((entry, k) => (far * entry - near * b[k]) / (far - near));
    const asymmetry = isKink ? 1 : a[own] === b[own] ? 0 : Math.abs((a[own] - b[own]) / column[own]);
    const wasSmooth = best.asymmetry <= ASYMMETRY.smooth;
    // A step that is lost in rounding shows no change at all.
    const isBetter =
      asymmetry < Math.min(best.asymmetry, ASYMMETRY.smooth) && !(wasSmooth && column[own] === 0);
    if (isBetter || best.attempt < 0) best = { column, asymmetry, attempt };
    if (asymmetry <= ASYMMETRY.accurate || isNoisy || (wasSmooth && !isBetter)) break;
    step *= Math.max(1, DIFFERENCE / asymmetry / SHORTER.step);
  }
  // Differences round off a kink into a narrow well, so their word alone is not taken.
  const isSure = best.attempt > 0 || !run.problem.gradientIsEstimated;
  return {
    column: best.column,
    isSmooth: isSure && best.asymmetry <= ASYMMETRY.smooth,
  };
}

export interface WeakDirection {
  direction: Float64Array;
  /** The curvature along it, over that of its variables taken singly. */
  ratio: number;
  /** The steps ran out among weak directions, so there may be far weaker ones. */
  isUnresolved: boolean;
}

/**
 * For many variables. Conjugate gradients on H p = r, for a random r, make p lean towards the directions of least
 * curvature, and meet any of clearly negative curvature.
 */
export function weakestDirection(around: Neighbourhood, steps: number): WeakDirection {
  const { walk, random } = around;
  const { vectors } = walk;
  const { lower, upper } = walk.bounds;
  const inside = around.free.filter((i) => walk.x[i] > lower[i] && walk.x[i] < upper[i]);
  const curvatures = around.curvatures();
  // All stay 0 in the variables that are on a bound.
  const [diagonal, inverse, p, residual, product, weakest] = around.scratch(6);
  for (const i of inside) {
    diagonal[i] = curvatures[i];
    inverse[i] = 1 / curvatures[i];
    residual[i] = (random.uniform() - 0.5) * Math.sqrt(curvatures[i]);
  }
  vectors.weigh(p, 1, inverse, residual);
  vectors.copy(weakest, p);
  let squares = vectors.dot(residual, p);
  let least = Infinity;
  const enough = (EXHAUSTED * squares) / inside.length;
  let count = 0;
  for (; count < steps && squares > enough; count++) {
    const step = DIFFERENCE / around.relativeLength(p);
    if (!around.sample(p, step)) break;
    for (const i of inside) product[i] = (walk.trialGradient[i] - walk.fullGradient[i]) / step;
    const curvature = vectors.dot(p, product);
    const ratio = curvature / vectors.weightedSquare(diagonal, p);
    if (ratio < least) {
      least = ratio;
      vectors.copy(weakest, p);
    }
    if (!(curvature > 0)) break;
    vectors.add(residual, -squares / curvature, product);
    const next = vectors.weightedSquare(inverse, residual);
    vectors.weigh(product, 1, inverse, residual);
    vectors.combine(p, 1, product, next / squares, p);
    squares = next;
  }
  return {
    direction: weakest.slice(),
    ratio: least,
    isUnresolved: count >= steps && least <= WEAK.estimated,
  };
}
