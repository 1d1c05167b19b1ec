import { brief } from '../base/format';
import type { Options } from '../base/options';
import { dot, sumOfSquares } from './incremental-qr';
import type { Loss } from './loss';
import { rangeOf } from './sample';
import type { FitData, FitSummary } from './types';

/** The residuals of some points, with what gives them meaning. */
export interface Misfit {
  residuals: Float64Array;
  loss?: Loss;
  data?: FitData;
}

/** How residuals become errors. */
export interface Noise {
  errors: 'absolute' | 'scaled';
  /** The covariance is this times (JᵀWJ)⁻¹. */
  variance: number;
  /** How far f rises along a profile at one standard error. */
  unit: number;
  /** Of Student's t for an interval. */
  degreesOfFreedom: number;
}

/** A robust loss has discounted a point that keeps less than this share of its weight. */
const DISCOUNTED = 0.5;
/** Standard deviations by which a measure of pure noise may stray, and the factor within which χ² does no harm. */
const STRAY = 4;
const HARMLESS = 1.5;

/** Whether the size of the noise is given, by sigma or by counting. */
function isNoiseKnown({ data, loss }: Misfit): boolean {
  return loss?.name === 'poisson' || (data?.sigma !== undefined && !data.isRelative);
}

export function errorsOf(misfit: Misfit, options: Options): Noise['errors'] {
  return options.errors ?? (isNoiseKnown(misfit) ? 'absolute' : 'scaled');
}

/** Σ term(r, w) over all the points, where w is the weight that the loss gives to r. */
function sumOver(misfits: Misfit[], term: (r: number, weight: number, loss?: Loss) => number): number {
  let sum = 0;
  for (const { residuals, loss } of misfits)
    for (let i = 0; i < residuals.length; i++)
      sum += term(residuals[i], loss?.weight(residuals[i], i) ?? 1, loss);
  return sum;
}

const countOf = (misfits: Misfit[]): number =>
  misfits.reduce((sum, { residuals }) => sum + residuals.length, 0);

/** Σ w r², which for counts is Pearson's χ². */
function chiSquared(misfits: Misfit[]): number {
  if (misfits[0].loss) return sumOver(misfits, (r, weight) => weight * r * r);
  return misfits.reduce((sum, { residuals }) => sum + sumOfSquares(residuals), 0);
}

/** Undefined where errors are scaled, and no scatter is left to scale them by. */
export function noiseOf(misfits: Misfit[], estimated: number, options: Options): Noise | undefined {
  const errors = errorsOf(misfits[0], options);
  const count = countOf(misfits);
  const degreesOfFreedom = errors === 'absolute' ? Infinity : count - estimated;
  if (degreesOfFreedom <= 0) return undefined;
  if (!misfits[0].loss?.curvature) {
    const variance = errors === 'absolute' ? 1 : chiSquared(misfits) / degreesOfFreedom;
    return { errors, variance, unit: variance, degreesOfFreedom };
  }
  // Huber's covariance of an M-estimate, K² Σψ²/(n − p) / mean(ψ′)² (JᵀJ)⁻¹ with ψ = w r, and JᵀWJ/mean(w) for JᵀJ.
  const weight = sumOver(misfits, (_, each) => each) / count;
  const curvature =
    Math.max(
      1,
      sumOver(misfits, (r, _, loss) => loss!.curvature!(r)),
    ) / count;
  const spread = sumOver(misfits, (r, _, loss) => (loss!.curvature!(r) - curvature) ** 2) / count;
  const correction = 1 + ((estimated / count) * spread) / curvature ** 2;
  const pull = sumOver(misfits, (r, each) => (each * r) ** 2) / degreesOfFreedom;
  const variance = errors === 'absolute' ? 1 : (correction / curvature) ** 2 * pull * weight;
  return { errors, variance, unit: (variance * curvature) / weight, degreesOfFreedom };
}

export function discountedPoints({ residuals, loss }: Misfit): number[] {
  return loss?.curvature
    ? [...residuals.keys()].filter((i) => loss.weight(residuals[i], i) < DISCOUNTED)
    : [];
}

/** `estimated` counts the parameters that the fit has determined. */
export function summaryOf(misfits: Misfit[], f: number, estimated: number, options: Options): FitSummary {
  const [{ data, loss }] = misfits;
  const points = countOf(misfits);
  const degreesOfFreedom = Math.max(0, points - estimated);
  const errors = errorsOf(misfits[0], options);
  // −2 log L + 2k, less what is the same for every model of these data. A robust loss is no likelihood.
  const isGiven = errors === 'absolute' || loss?.name === 'poisson';
  const aic = loss?.curvature ? NaN : (isGiven ? f : points * Math.log(f / points)) + 2 * estimated;
  const all = misfits.flatMap((misfit) => misfit.data ?? []);
  const squares = misfits.reduce((sum, { residuals }) => sum + sumOfSquares(residuals), 0);
  const rSquared = data ? 1 - squares / all.reduce((sum, each) => sum + totalSquares(each), 0) : NaN;
  const hasAic = Number.isFinite(aic) && degreesOfFreedom > 0;
  const lines = all.flatMap(({ places }) => (places && data?.file ? rangeOf(places) : []));
  const outsideRange = all.reduce((sum, { leftOut }) => sum + (leftOut?.y.length ?? 0), 0);
  return {
    points,
    degreesOfFreedom,
    ...(Number.isFinite(rSquared) && { rSquared }),
    ...(hasAic && { aic }),
    ...(isNoiseKnown(misfits[0]) &&
      degreesOfFreedom > 0 && { reducedChiSquared: chiSquared(misfits) / degreesOfFreedom }),
    errors,
    ...(lines.length > 0 && { file: data?.file, lines: rangeOf(lines) }),
    ...(outsideRange > 0 && { outsideRange }),
    ...(loss && { loss: loss.name }),
    ...(loss?.curvature && { lossScale: loss.scale, discounted: misfits.flatMap(discountedPoints).length }),
    ...(hasAic && data && { aicBasis: basisOf(all, loss?.name ?? errors) }),
  };
}

/** The order of the points, and their groups, make no difference to an AIC. So their moments stand for them. */
function basisOf(all: FitData[], noise: string): string {
  const sums = [0, 0, 0];
  for (const { y, sigma } of all)
    [y.length, sumOfSquares(y), sigma ? sumOfSquares(sigma) : 0].forEach((term, k) => (sums[k] += term));
  const moments = sums.map((sum) => Number(sum.toPrecision(11)));
  return `${noise} ${moments.join(' ')}`;
}

/** Warns where absolute errors rest on a noise that the residuals belie. */
export function chiSquaredWarning(
  { reducedChiSquared: ratio, degreesOfFreedom = 0, errors, loss }: FitSummary,
  f: number,
): string[] {
  if (ratio === undefined || errors !== 'absolute' || (loss && loss !== 'poisson')) return [];
  // Wilson and Hilferty: the cube root of χ²/ν is nearly normal. With few counts, either measure of misfit can be too high.
  const spread = 2 / (9 * degreesOfFreedom);
  const least = Math.min(ratio, f / degreesOfFreedom);
  const z = (Math.cbrt(least) - 1 + spread) / Math.sqrt(spread);
  const isHigh = z > STRAY - 1 && least > HARMLESS;
  if (!isHigh && !(z < 1 - STRAY && ratio < 1 / HARMLESS && !loss)) return [];
  const cause = loss
    ? 'the model misses the counts, or they scatter more than counts do'
    : isHigh
      ? 'the model misses the points, or sigma is too small'
      : 'sigma is too large';
  return [
    `Reduced χ² is ${brief(ratio)}, far from 1: ${cause}. The errors are then too ${isHigh ? 'small' : 'large'}. To scale them by the scatter, set the option errors to "scaled".`,
  ];
}

/**
 * Whether no curve could do much better: neighbouring residuals are uncorrelated (Durbin and Watson's test).
 * Points in no order have no neighbours, and pass.
 */
export function leavesOnlyNoise(residuals: Float64Array): boolean {
  const count = residuals.length;
  return !(
    dot(residuals, residuals.subarray(1), count - 1) / sumOfSquares(residuals) >
    (STRAY - 1) / Math.sqrt(count)
  );
}

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The f of the best constant. */
function totalSquares({ y, sigma }: FitData): number {
  let weights = 0;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < y.length; i++) {
    const weight = sigma ? 1 / (sigma[i] * sigma[i]) : 1;
    weights += weight;
    sum += weight * (y[i] - y[0]);
  }
  const mean = y[0] + sum / weights;
  for (let i = 0; i < y.length; i++) squares += ((y[i] - mean) / (sigma ? sigma[i] : 1)) ** 2;
  return squares;
}
