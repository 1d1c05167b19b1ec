// 100,000 variables: smooth a noisy signal while keeping its jumps.
// valueAndGradient is the fastest form: it fills g and returns f. The gradient is checked against f.

const N = 100_000;
const WEIGHT = 0.5;
const ROUNDING = 0.05;

const signal = Float64Array.from({ length: N }, (_, i) => (Math.floor(i / 5000) % 2) + 0.1 * Math.sin(i * i));

export const x0 = signal;

export const options = { memory: 5 };

/** f = Σ (xᵢ - signalᵢ)² / 2 + WEIGHT Σ √((xᵢ - xᵢ₋₁)² + ROUNDING²) */
export function valueAndGradient(x: Float64Array, g: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < N; i++) {
    const misfit = x[i] - signal[i];
    sum += misfit ** 2 / 2;
    g[i] = misfit;
  }
  for (let i = 1; i < N; i++) {
    const jump = x[i] - x[i - 1];
    const length = Math.sqrt(jump ** 2 + ROUNDING ** 2);
    sum += WEIGHT * length;
    g[i] += (WEIGHT * jump) / length;
    g[i - 1] -= (WEIGHT * jump) / length;
  }
  return sum;
}
