// What keeps f from being smooth: jumps, which its slopes do not account for, and noise.
import { CLEAR, type Neighbourhood } from './neighbourhood';

/** Simpson's rule accounts for a smooth f to this share of its change over a segment, once that is short enough. */
const SMOOTH = 1e-3;
/** A jump stays the same, to a tenth, while its segment is halved `ofJump` times. After `most`, x has no digits left. */
const HALVINGS = { ofJump: 6, most: 40 };
/** A segment whose excess is this many times one jump holds several. */
const SEVERAL = 2.5;
/** Noise is measured on this many points, at the least of these relative spacings at which f changes. */
const NOISE = { points: 9, spacings: [1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3] };

/** f and its slope at x + step × direction. */
export interface Sample {
  step: number;
  f: number;
  slope: number;
}

/** One of many `steps`, or a `jump` by itself. */
export interface Jump {
  kind: 'steps' | 'jump';
  height: number;
}

/** Three evenly spaced samples. */
export type Segment = [Sample, Sample, Sample];

export function sampleAt(around: Neighbourhood, direction: Float64Array, step: number): Sample | undefined {
  const { walk } = around;
  if (step !== 0 && !around.sample(direction, step)) return undefined;
  const [f, gradient] = step === 0 ? [walk.f, walk.fullGradient] : [walk.trialF, walk.trialGradient];
  return { step, f, slope: direction.reduce((sum, move, i) => (move ? sum + move * gradient[i] : sum), 0) };
}

/** A change in f that is neither rounding nor the noise already known. */
export function clearOfNoise({ walk, noise }: Neighbourhood): number {
  return walk.measuredNoise > 0 ? 10 * noise : CLEAR * noise;
}

/** The change in f that its slopes do not account for. */
function excess([a, middle, b]: Segment): number {
  return Math.abs(b.f - a.f - ((b.step - a.step) * (a.slope + 4 * middle.slope + b.slope)) / 6);
}

/** That excess as a share of the change; 0 if f is smooth there. */
export function roughness(around: Neighbourhood, segment: Segment): number {
  const [a, middle, b] = segment;
  const share = excess(segment) / (Math.abs(a.f - middle.f) + Math.abs(b.f - middle.f) + excess(segment));
  return share > SMOOTH && excess(segment) > clearOfNoise(around) ? share : 0;
}

/** Halves a rough segment towards its excess. A curve's then vanishes fast, a kink's with the length, a jump's not. */
export function findJump(around: Neighbourhood, direction: Float64Array, whole: Segment): Jump | undefined {
  const heights = [excess(whole)];
  for (let segment = whole; heights.length < HALVINGS.most && roughness(around, segment) > 0;) {
    const [a, middle, b] = segment;
    const [left, right] = [a, b].map((end) => sampleAt(around, direction, (end.step + middle.step) / 2));
    if (!left || !right) return undefined;
    segment = excess([a, left, middle]) > excess([middle, right, b]) ? [a, left, middle] : [middle, right, b];
    const height = excess(segment);
    const earlier = heights.slice(-HALVINGS.ofJump);
    heights.push(height);
    if (earlier.length === HALVINGS.ofJump && earlier.every((each) => Math.abs(each - height) < height / 10))
      return { kind: Math.max(...heights) > SEVERAL * height ? 'steps' : 'jump', height };
  }
  return undefined;
}

/**
 * How far apart two values of f can be through noise alone. Along a short line a smooth f has no fourth
 * differences to speak of, and noise of deviation σ gives them a deviation of √70 σ (Moré and Wild, 2011). One
 * term may have far fewer digits than the others, so spacings up to `widest` are tried even if f looks smooth.
 */
export function measureNoise(around: Neighbourhood, widest = 0): number {
  const { walk } = around;
  const direction = around.randomDirection();
  // Where terms cancel, f has only a few values, and the sign of noise is that it goes back and forth among them.
  let flicker = 0;
  for (const spacing of NOISE.spacings) {
    let values: number[] = [];
    const changes = (): boolean => new Set(values).size >= values.length - 2;
    while (values.length < NOISE.points && changes())
      values.push(
        walk.valueAt(walk.x.map((value, i) => value + (values.length + 1) * spacing * direction[i])),
      );
    if (!values.every(Number.isFinite)) return 0;
    if (!changes()) {
      const moves = values.slice(1).map((value, i) => value - values[i]);
      flicker = Math.max(flicker, 2 * Math.min(Math.max(...moves), -Math.min(...moves)));
      continue;
    }
    for (let order = 0; order < 4; order++) values = values.slice(1).map((value, i) => value - values[i]);
    const noise = (8 * Math.hypot(...values)) / Math.sqrt(70 * values.length);
    // Noise makes their signs alternate. So do kinks, but by no more than the slopes do over one spacing.
    const alternates = values.slice(1).filter((value, i) => value * values[i] < 0).length >= 2;
    const bySlopes = direction.reduce((sum, move, i) => sum + Math.abs(spacing * move * walk.gradient[i]), 0);
    if (alternates && noise > 10 * bySlopes) flicker = Math.max(flicker, noise);
    if (spacing >= widest / 2 || flicker > 2 * walk.rounding) break;
  }
  return flicker;
}
