// Logistic regression with a ridge penalty. Put your own samples in place of these.

const RIDGE = 1e-3;

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

// Made-up samples, labelled ±1 by the weights (0.5, 2, -1, 0.25). The first feature is the intercept.
// In a run, Math.random follows the seed option, so the samples are the same each time.
const samples = Array.from({ length: 1000 }, () => {
  const features = [1, ...Array.from({ length: 3 }, () => 4 * Math.random() - 2)];
  const probability = 1 / (1 + Math.exp(-dot([0.5, 2, -1, 0.25], features)));
  return { features, label: Math.random() < probability ? 1 : -1 };
});

/** log(1 + exp(z)), without overflow. */
function softplus(z: number): number {
  return Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));
}

export const x0 = [0, 0, 0, 0];

export function f(weights: number[]): number {
  let loss = 0;
  for (const { features, label } of samples) loss += softplus(-label * dot(weights, features));
  return loss / samples.length + RIDGE * dot(weights, weights);
}
