// Decides whether one claimed slope is wrong, from fits over windows of every width.
import { RATIO, type Line } from './ladder';
import { fitWindow, type Fit } from './window';

/** A slope may be off by this share of itself: constants typed short, or single precision. */
const RELATIVE_SLACK = 1e-3;
/** Windows run from 1e-13 of a variable's size to 1e12 times it. */
const NARROWEST = 1e-13;
const WIDEST = 1e12;

export interface Charge {
  line: Line;
  claimed: number;
  /** The variable's value, and its likely size. */
  position: number;
  size: number;
  /** The further error that is let pass, given f's curvature. */
  slack(curvature: number): number;
  /** Features of f no taller than this are noise, and their slopes are no defence. */
  ripple: number;
}

/** The true slope, if the claimed one is clearly not it. */
export function convict(charge: Charge): number | undefined {
  const { line, claimed, position, size } = charge;
  // A variable that is near 0 tells little of its unit.
  const windows = new Windows(line, Math.max(Math.abs(position), 1e-7 * size));
  const excludes = (fit: Fit, slope: number): boolean => {
    // In single precision, rounding x moves the slope by the first term, and cancellation in a sum by the second.
    const shift = Math.min(2e-7 * Math.abs(position), fit.width);
    const rounding = fit.curvature * shift + 2e-7 * Math.sqrt(fit.curvature * Math.abs(line.centre));
    const allowance =
      fit.margin + RELATIVE_SLACK * Math.abs(fit.slope) + rounding + charge.slack(fit.curvature);
    return Number.isFinite(slope)
      ? Math.abs(fit.slope - slope) > allowance
      : Math.abs(fit.slope) > 4 * allowance;
  };

  // Two windows must agree with each other far better than with the claim.
  const convicts = (index: number): boolean => {
    const [narrow, wide] = [windows.fit(index), windows.fit(index + 1)];
    if (!narrow || !wide || !excludes(narrow, claimed) || !excludes(wide, claimed)) return false;
    const gap = Math.abs(narrow.slope - (Number.isFinite(claimed) ? claimed : 0));
    // At the edge of a domain slopes often drift slowly with the width, as that of x log x does.
    return Math.abs(narrow.slope - wide.slope) < (wide.isCentral ? 0.2 : 0.01) * gap;
  };
  const defends = (fit: Fit, measured: number): boolean => {
    const gap = Math.abs(measured - claimed);
    return (
      Math.abs(fit.slope - claimed) < 0.3 * gap + fit.margin &&
      Math.abs(fit.slope - measured) > 0.5 * gap + fit.margin
    );
  };

  const ordinary = windows.indexOf(0.1 * Math.max(size, 1));
  const widest = windows.indexOf(WIDEST * Math.max(size, 1));
  let found: number | undefined;
  for (let index = 0; index < ordinary; index++) {
    // Where ripples are no defence, a wider pair overrules a narrower one.
    if (convicts(index) && (found === undefined || windows.fit(index)!.noise <= charge.ripple)) found = index;
  }
  if (found === undefined) {
    if (windows.resolves(ordinary, claimed)) return undefined;
    for (let index = ordinary; found === undefined && index < widest; index++) {
      if (convicts(index)) found = index;
      else if (windows.resolves(index, claimed)) break;
    }
  }
  if (found === undefined) return windows.isUnused(claimed) ? 0 : undefined;

  const { slope, noise } = windows.fit(found)!;
  for (let index = 0; index < found && noise > charge.ripple; index++) {
    const fit = windows.fit(index);
    if (fit && defends(fit, slope)) return undefined;
  }
  // A part of f with few digits stands still in narrow windows. It shows as a leap in the noise, and then as a slope.
  const gap = Math.abs(slope - (Number.isFinite(claimed) ? claimed : 0));
  const last = Math.min(Math.max(ordinary, windows.indexOf((1e-3 * Math.abs(line.centre)) / gap)), widest);
  let hasLeapt = false;
  for (let index = found + 1; index <= last; index++) {
    const fit = windows.fit(index);
    if (!fit?.isCentral) break;
    hasLeapt ||= fit.noise > 1e4 * (windows.fit(index - 1)?.noise ?? 0);
    if (hasLeapt && defends(fit, slope)) return undefined;
  }
  return windows.sharpest(slope, gap);
}

/** Fits over ever wider windows, from index 0 up, made when they are first needed. */
class Windows {
  private readonly fits = new Map<number, Fit | undefined>();

  constructor(
    private readonly line: Line,
    private readonly unit: number,
  ) {}

  indexOf(width: number): number {
    return Math.round(Math.log(width / (NARROWEST * this.unit)) / Math.log(RATIO));
  }

  /** Undefined where f is not finite, or does not change at all. */
  fit(index: number): Fit | undefined {
    if (!this.fits.has(index)) this.fits.set(index, fitWindow(this.line, this.width(index)));
    const fit = this.fits.get(index);
    return fit?.quantum === Infinity ? undefined : fit;
  }

  /** Whether a window up to `last` sees past the noise in f, so that wider ones have nothing to add. */
  resolves(last: number, claimed: number): boolean {
    return [...this.fits].some(([index, fit]) => {
      if (index > last || !fit) return false;
      return fit.margin < 0.01 * (Math.abs(claimed) + Math.abs(fit.slope) + fit.curvature * fit.width);
    });
  }

  /** Whether f never changed, though by the claim it should have by far more than single precision hides. */
  isUnused(claimed: number): boolean {
    const isFlat = [...this.fits.values()].every((fit) => fit?.quantum === Infinity);
    return (
      isFlat &&
      Math.abs(claimed) * this.width(Math.max(...this.fits.keys())) > 1e-3 * Math.abs(this.line.centre)
    );
  }

  /** The most exact of the slopes near `slope`, or 0 where that is within its margin. */
  sharpest(slope: number, gap: number): number {
    const near = [...this.fits.values()].filter(
      (fit) => fit && Math.abs(fit.slope - slope) <= 0.2 * gap,
    ) as Fit[];
    const best = near.reduce((a, b) => (b.margin < a.margin ? b : a));
    return Math.abs(best.slope) > best.margin ? best.slope : 0;
  }

  private width(index: number): number {
    return NARROWEST * this.unit * RATIO ** index;
  }
}
