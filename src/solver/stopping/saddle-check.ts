// For many variables: a scaled gradient step, and a short hunt for negative curvature.
import type { Descent, Surroundings } from './surroundings';

const CURVATURE_STEPS = 15;
const DIFFERENCE = 1e-6;

export function saddleCheck(around: Surroundings): Descent | undefined {
  const { walk, vectors, move, scale, sensitivity } = around;
  return vectors.space.scoped(() => {
    // Roughly 1/Hᵢᵢ, so that a variable in large units, which the memory may never have moved, gets its due.
    const weights = vectors.create();
    for (let i = 0; i < weights.length; i++) {
      const stiffness = Math.max(sensitivity[i], Math.abs(walk.gradient[i]));
      weights[i] = stiffness > 1e-300 ? scale[i] / stiffness : 0;
    }
    vectors.weigh(move, -1, weights, walk.gradient);
    return around.search() ?? followNegativeCurvature(around, weights);
  });
}

/**
 * Conjugate gradients from a random right side meet a direction p with pᵀHp < 0 if H has a clearly negative
 * eigenvalue. A symmetric start leads to such points, since no gradient ever breaks the symmetry.
 */
function followNegativeCurvature(around: Surroundings, weights: Float64Array): Descent | undefined {
  const { walk, vectors, move: p, scale, random } = around;
  const [residual, product] = [vectors.create(), vectors.create()];
  for (let i = 0; i < p.length; i++)
    residual[i] = weights[i] > 0 ? (random.uniform() - 0.5) / Math.sqrt(weights[i]) : 0;
  vectors.weigh(p, 1, weights, residual);
  const first = vectors.dot(residual, p);
  let size = first;
  for (let count = 0; count < CURVATURE_STEPS && size > 1e-8 * first; count++) {
    const step = DIFFERENCE / vectors.relativeSize(p, walk.x, scale);
    if (!around.visit(step)) return undefined;
    vectors.combine(product, 1 / step, walk.trialGradient, -1 / step, walk.gradient);
    const curvature = vectors.dot(p, product);
    if (!(curvature > 0)) return around.tryBothWays();
    vectors.add(residual, -size / curvature, product);
    vectors.weigh(product, 1, weights, residual);
    const next = vectors.dot(residual, product);
    vectors.combine(p, 1, product, next / size, p);
    size = next;
  }
  return undefined;
}
