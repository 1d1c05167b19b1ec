import type { Pair } from './memory/memory';
import type { Walk } from './walk';

/** One step's measurements, before its y is modified. */
export interface StepMeasures {
  /** sᵀy and sᵀs */
  readonly sy: number;
  readonly ss: number;
  /** gᵀs and ‖g‖₂, at the step's start. */
  readonly gs: number;
  readonly gradientNorm: number;
  /** How far f fell, and how much of that could be noise. */
  readonly decrease: number;
  readonly noise: number;
}

/** The θ of ȳ = y + θ s, which makes sᵀȳ positive and so keeps W positive definite on a nonconvex f. */
export type Modification = (step: StepMeasures) => number;

/** Any other ȳ. It sees the walk and its f before a step, and what it returns rewrites the pair after the step. */
export type Secant = (walk: Walk, f: number) => (pair: Pair) => void;

/** Plain BFGS. The loop skips a pair whose curvature is not positive. */
export const noModification: Modification = () => 0;

/** θ = (1 + max(0, −sᵀy/sᵀs)) ‖g‖. Where ‖g‖ < 1 that can leave sᵀȳ ≤ 0; then Li and Fukushima's θ is used. */
export const paperModification: Modification = ({ sy, ss, gradientNorm }) => {
  const concavity = Math.max(0, -sy / ss);
  const printed = (1 + concavity) * gradientNorm;
  return sy + printed * ss > 0 ? printed : gradientNorm + concavity;
};

/**
 * θ = 0 where the step met positive curvature. Elsewhere sᵀȳ becomes a quarter of the decrease −gᵀs, so that
 * the next step that way is about four times as long. Neither test depends on the units of f or x.
 */
export const tunedModification: Modification = ({ sy, ss, gs }) =>
  sy > 1e-12 * Math.abs(gs) ? 0 : (Math.max(Math.abs(gs), -sy) / 4 - sy) / ss;
