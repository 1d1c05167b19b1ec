import type { Line } from '../walk';
import { estimateMinimum, type Trial } from './interpolation';
import type { LineSearch } from './line-search';

/** c₁: the share of the predicted decrease that a step must achieve. */
const DECREASE = 1e-4;
const MOST_TRIALS = 50;
/** A line that still falls at this step may have no minimum. The stopping rule decides that. */
const LONGEST = 1e15;
/** Unless a trial is this much shorter than the last, a bracket that keeps its width is halved. */
const SHRINK = 0.66;
const STRAIGHT = { firstBreakpoint: Infinity, end: Infinity };

/**
 * The strong Wolfe search: brackets a minimum and closes in by interpolation, after Moré and Thuente, until
 * |slope| ≤ c₂ |gᵀd|. `flatness` is c₂.
 */
export function strongWolfe(flatness: number): LineSearch {
  // Invariant: f falls at `low`, which has decreased enough; a minimum lies between it and `high`.
  const low: Trial = { step: 0, f: 0, slope: 0 };
  const high: Trial = { ...low };
  const trial: Trial = { ...low };

  return (line, start) => {
    const flat = flatness * -start.slope;
    assign(low, 0, line.f, start.slope);
    assign(high, Infinity, NaN, NaN);
    const { firstBreakpoint, end: pathEnd } = line.path ?? STRAIGHT;
    let step = Math.min(1, pathEnd);
    let bestStep = 0;
    let bestF = line.f - line.noise;
    let repeats = 0;
    let lastWidth = Infinity;
    let earlierWidth = Infinity;
    // Both factors grow with use, so that a first step that is wrong by any power of ten is put right quickly.
    let reach = 4;
    let retreat = 0.3;

    for (let count = 0; count < MOST_TRIALS; count++) {
      const f = line.value(step);
      assign(trial, step, f, Number.isFinite(f) ? line.slope() : NaN);
      const decreased = hasDecreased(line, start.slope, trial);
      // Once the path has bent, its minimum may be a corner, where no slope is small: weak Wolfe will do.
      const isFlat = step >= firstBreakpoint ? trial.slope >= -flat : Math.abs(trial.slope) <= flat;
      if (decreased && (isFlat || step >= pathEnd)) return step;
      if (decreased && f < bestF) {
        bestStep = step;
        bestF = f;
      }

      const falling = decreased && trial.slope < 0 && f <= low.f + line.noise;
      if (falling && high.step === Infinity) {
        if (step > LONGEST) return step;
        const estimate = estimateMinimum(low, trial, line.noise);
        assign(low, step, f, trial.slope);
        step = estimate > step ? clamp(estimate, 1.1 * step, (1 + reach) * step) : (1 + reach) * step;
        step = Math.min(step, pathEnd);
        reach = Math.min(reach * 4, 1e6);
        continue;
      }
      // Trials that repeat an end of the bracket to the last digit are at the resolution of x.
      const end = falling ? low : high;
      repeats = f === end.f && trial.slope === end.slope ? repeats + 1 : repeats;
      // Pressing on to the very edge of f's domain would leave the next step no room.
      if (falling && low.step > 0 && !Number.isFinite(high.slope)) return step;
      assign(end, step, f, trial.slope);
      const width = high.step - low.step;
      if (width <= 1e-14 * high.step || repeats >= 4) break;
      if (!Number.isFinite(high.slope)) {
        step = low.step + (low.step > 0 ? 0.5 : retreat) * width;
        retreat = Math.max(retreat / 3, 1e-6);
      } else {
        const estimate = estimateMinimum(low, high, line.noise);
        const useful = estimate >= low.step && estimate < high.step && width < SHRINK * earlierWidth;
        const margin = low.step > 0 ? 0.01 : 1e-9;
        step = useful
          ? clamp(estimate, low.step + margin * width, high.step - 0.01 * width)
          : low.step + width / 2;
      }
      // Interpolation cannot see a corner, so it gets one trial to land short of it.
      if (count > 0 && step < firstBreakpoint && firstBreakpoint < high.step) step = firstBreakpoint;
      earlierWidth = lastWidth;
      lastWidth = width;
    }

    // No flat point: a kink, a domain's edge or an endless slope. A lower point is still progress.
    if (bestStep === 0 || bestStep === trial.step) return bestStep;
    return Number.isFinite(line.value(bestStep)) && Number.isFinite(line.slope()) ? bestStep : 0;
  };
}

/** Armijo's condition or, where noise hides the decrease, its form in slopes (Hager and Zhang). */
function hasDecreased(line: Line, slope0: number, { step, f, slope }: Trial): boolean {
  if (!Number.isFinite(slope)) return false;
  if (f <= line.f + DECREASE * (line.path?.predictedChange() ?? step * slope0)) return true;
  return f <= line.f + line.noise && slope <= (2 * DECREASE - 1) * slope0;
}

function assign(target: Trial, step: number, f: number, slope: number): void {
  target.step = step;
  target.f = f;
  target.slope = slope;
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
