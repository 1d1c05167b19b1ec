import type { Linearization } from './linearization';
import { dot, sumOfSquares } from './incremental-qr';
import type { FitData, FitSummary } from './types';

/** `estimated` counts the parameters that the fit has determined; `f` is the sum of squares. */
export function summaryOf(f: number, points: number, estimated: number, data?: FitData): FitSummary {
  const degreesOfFreedom = Math.max(0, points - estimated);
  // −2 log L + 2k, less what is the same for every model of these data.
  const aic = (data?.sigma ? f : points * Math.log(f / points)) + 2 * estimated;
  const rSquared = data ? 1 - f / totalSquares(data) : NaN;
  return {
    points,
    degreesOfFreedom,
    ...(Number.isFinite(rSquared) && { rSquared }),
    ...(Number.isFinite(aic) && degreesOfFreedom > 0 && { aic }),
    ...(data?.sigma && degreesOfFreedom > 0 && { reducedChiSquared: f / degreesOfFreedom }),
  };
}

/** Of the noise in a residual: 1 where sigma gives it, and else what the fit leaves over. */
export function varianceOf(f: number, { points, rank }: Linearization, data?: FitData): number | undefined {
  if (data?.sigma) return 1;
  return points > rank ? f / (points - rank) : undefined;
}

/** Standard deviations by which a measure of pure noise may stray. */
const STRAY = 4;

/**
 * Whether no curve could do much better: neighbouring residuals are uncorrelated (Durbin and Watson's test).
 * False where the points are in no order, and so have no neighbours.
 */
export function leavesOnlyNoise(residuals: Float64Array, { x }: FitData): boolean {
  const [places] = x;
  const direction = Math.sign(places[places.length - 1] - places[0]);
  if (x.length > 1 || places.some((place, i) => i > 0 && direction * (place - places[i - 1]) < 0))
    return false;
  const count = residuals.length;
  const correlation = dot(residuals, residuals.subarray(1), count - 1) / sumOfSquares(residuals);
  return !(correlation > STRAY / Math.sqrt(count));
}

/** The f of the best constant. */
function totalSquares({ y, sigma }: FitData): number {
  let [weights, sum, squares] = [0, 0, 0];
  for (let i = 0; i < y.length; i++) {
    const weight = sigma ? 1 / (sigma[i] * sigma[i]) : 1;
    weights += weight;
    sum += weight * (y[i] - y[0]);
  }
  const mean = y[0] + sum / weights;
  for (let i = 0; i < y.length; i++) squares += ((y[i] - mean) / (sigma ? sigma[i] : 1)) ** 2;
  return squares;
}
