// For few variables the Hessian can be measured outright, which no bad scaling or narrow valley deceives.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { NEARBY, type Descent, type Surroundings } from './surroundings';

/** The check costs two gradients per variable. */
export const NEWTON_LIMIT = 50;
/** The relative difference step: its truncation and rounding errors are both near 1e-10. */
const DIFFERENCE = 1e-6;
/** Eigenvalues of the equilibrated Hessian below this are within that error. */
const SINGULAR = 1e-10;
/** A direction whose curvature is below this share of the greatest may hide a slope of higher order. */
const WEAK = 1e-6;

export interface NewtonFindings {
  descent?: Descent;
  /** Variables along which f never turns upwards. */
  level: number[];
  /** The Hessian is singular, as far as it can be measured. */
  singular?: boolean;
  /** The second derivative of f in its softest direction, for a move of one `scale`. */
  leastCurvature?: number;
}

export function newtonCheck(around: Surroundings): NewtonFindings {
  const { walk, move, scale } = around;
  const measured = new Matrix(Array.from(scale, (_, i) => hessianColumn(around, i)));
  const diagonal = measured.diag().map(Math.abs);

  // Scaled to a unit diagonal, where there is one: no choice of units is then better.
  const fallback = (i: number): number =>
    (Math.abs(walk.gradient[i]) || around.relief / scale[i] || 1) / scale[i];
  const curvatures = Float64Array.from(diagonal, (entry, i) => (entry > 1e-300 ? entry : fallback(i)));
  const units = Array.from(curvatures, (entry) => 1 / Math.sqrt(entry));
  const scaled = measured.mulRowVector(units).mulColumnVector(units);
  const hessian = scaled.add(scaled.transpose()).div(2);
  const level: number[] = [];
  let singular = false;
  let leastCurvature = 0;

  if (Number.isFinite(hessian.sum())) {
    const { realEigenvalues: values, eigenvectorMatrix: modes } = new EigenvalueDecomposition(hessian, {
      assumeSymmetric: true,
    });
    const setMove = (vector: Matrix): void => move.set(vector.mulColumnVector(units).to1DArray());
    // d = −|H|⁻¹ g, which descends at a saddle too.
    const along = modes
      .transpose()
      .mmul(Matrix.columnVector(units.map((unit, i) => unit * walk.gradient[i])));
    setMove(modes.mmul(along.divColumnVector(values.map((value) => -Math.max(Math.abs(value), SINGULAR)))));
    const newton = around.search();
    if (newton) return { descent: { ...newton, curvatures }, level };

    // A clearly negative eigenvalue along which f does not fall is noise, and says nothing.
    singular = values[0] < 10 * SINGULAR && values[0] > -1e-4;
    setMove(modes.getColumnVector(0));
    leastCurvature = values[0] / around.relativeMove() ** 2;
    if (values[0] < WEAK) {
      const descent = around.tryBothWays();
      if (descent) return { descent, level };
    }
  }

  for (let i = 0; i < move.length; i++) {
    if (diagonal[i] * scale[i] ** 2 > Math.max(WEAK * around.relief, 1e3 * walk.rounding)) continue;
    const finding = followVariable(around, i);
    if (finding === 'level') level.push(i);
    else if (finding !== 'rises') return { descent: finding, level };
  }
  return { level, singular, leastCurvature };
}

/** Central differences of the gradient in variable i, with a step that is neither lost in rounding nor too long. */
function hessianColumn(around: Surroundings, i: number): number[] {
  const { walk, move } = around;
  const sample = (step: number): { rise: number; gradient: number[] } | undefined =>
    around.visit(step) ? { rise: walk.trialF - walk.f, gradient: Array.from(walk.trialGradient) } : undefined;
  move.fill(0)[i] = 1;
  let column = Array.from(move, () => 0);
  const isRough = walk.measuredNoise > 0 || walk.resolution > 1e-12 * around.relief;
  let step = (isRough ? NEARBY : DIFFERENCE) * around.scale[i];
  let lengthened = false;
  let hasLeapt = false;
  for (let attempt = 0; attempt < 3; attempt++) {
    const [ahead, behind] = [sample(step), sample(-step)];
    if (ahead && behind) {
      const width = 2 * step;
      column = ahead.gradient.map((entry, k) => (entry - behind.gradient[k]) / width);
      const change = Math.abs(ahead.gradient[i] - behind.gradient[i]);
      const bend = Math.abs(ahead.gradient[i] + behind.gradient[i] - 2 * walk.gradient[i]);
      // If f rose by more than its slopes account for, the step leapt out of a narrow well.
      const leapt =
        ahead.rise + behind.rise > 10 * change * step + Math.max(1e3 * walk.noise, 1e-6 * (walk.f0 - walk.f));
      hasLeapt ||= leapt;
      if (!leapt && change < 1e-10 * Math.abs(walk.gradient[i])) {
        step *= 1e5;
        lengthened = true;
        continue;
      }
      if (!leapt && bend <= 0.1 * change) {
        // The survey's longer moves may have leapt where this one did not. But differences round off a kink
        // into just such a well, so their word alone is not taken.
        const local = hasLeapt || walk.resolution === 0 ? Math.abs(column[i]) * around.scale[i] : 0;
        around.noteSensitivity(i, local);
        break;
      }
    }
    step /= 1e3;
    if (lengthened || step < 1e-13 * Math.abs(walk.x[i])) break;
  }
  return column;
}

/** Follows a variable in which f has almost no curvature: an inflection, a plateau, or a very flat minimum. */
function followVariable(around: Surroundings, i: number): Descent | 'rises' | 'level' {
  const { walk, move, scale } = around;
  move.fill(0)[i] = 1;
  let level = false;
  for (const side of [1, -1]) {
    let rises = false;
    for (const share of [NEARBY, 0.1, 1]) {
      const step = side * share * scale[i];
      if (around.improves(step)) return { step };
      rises = !Number.isFinite(walk.trialF) || side * walk.slope() > 0;
      if (rises && share > NEARBY) break;
    }
    level ||= !rises;
  }
  if (!level) return 'rises';

  // It may be out on a plateau, past the minimum. Look back towards its start, and towards 0.
  for (const anchor of new Set([walk.x0[i], 0])) {
    for (let rest = 0.5; anchor !== walk.x[i] && rest > 1e-12; rest /= 3) {
      const step = (1 - rest) * (anchor - walk.x[i]);
      if (around.improves(step)) return { step };
    }
  }
  return 'level';
}
