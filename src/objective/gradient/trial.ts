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
  return new Trial(charge).verdict();
}

class Trial {
  private readonly windows: Windows;
  /** The widest window that is always looked at, and the widest of all. */
  private readonly ordinary: number;
  private readonly widest: number;

  constructor(private readonly charge: Charge) {
    const { line, position, size } = charge;
    // A variable that is near 0 tells little of its unit.
    this.windows = new Windows(line, Math.max(Math.abs(position), 1e-7 * size));
    this.ordinary = this.windows.indexOf(0.1 * Math.max(size, 1));
    this.widest = this.windows.indexOf(WIDEST * Math.max(size, 1));
  }

  verdict(): number | undefined {
    const { windows, charge } = this;
    const found = this.accuser();
    if (found === undefined) return windows.isUnused(charge.claimed) ? 0 : undefined;
    const { slope, noise } = windows.fit(found)!;
    if (noise > charge.ripple && this.hasNarrowDefence(found, slope)) return undefined;
    return this.hasWideDefence(found, slope) ? undefined : windows.sharpest(slope, this.gap(slope));
  }

  /** The window that tells against the claim: the narrowest, or the widest whose noise is mere ripple. */
  private accuser(): number | undefined {
    const { windows, charge } = this;
    let found: number | undefined;
    for (let index = 0; index < this.ordinary; index++) {
      if (this.accuses(index) && (found === undefined || windows.fit(index)!.noise <= charge.ripple))
        found = index;
    }
    for (let index = this.ordinary; found === undefined && index < this.widest; index++) {
      if (windows.resolves(charge.claimed)) break;
      if (this.accuses(index)) found = index;
    }
    return found;
  }

  /** A window and the next must agree with each other far better than with the claim. */
  private accuses(index: number): boolean {
    const [narrow, wide] = [this.windows.fit(index), this.windows.fit(index + 1)];
    if (!narrow || !wide || !this.excludesClaim(narrow) || !this.excludesClaim(wide)) return false;
    // At the edge of a domain slopes often drift slowly with the width, as that of x log x does.
    return Math.abs(narrow.slope - wide.slope) < (wide.isCentral ? 0.2 : 0.01) * this.gap(narrow.slope);
  }

  private excludesClaim({ slope, margin, curvature, width }: Fit): boolean {
    const { line, position, claimed } = this.charge;
    // In single precision, rounding x moves the slope by the first term, and cancellation in a sum by the second.
    const shift = Math.min(2e-7 * Math.abs(position), width);
    const rounding = curvature * shift + 2e-7 * Math.sqrt(curvature * Math.abs(line.centre));
    const allowance = margin + RELATIVE_SLACK * Math.abs(slope) + rounding + this.charge.slack(curvature);
    return this.gap(slope) > (Number.isFinite(claimed) ? 1 : 4) * allowance;
  }

  private hasNarrowDefence(found: number, measured: number): boolean {
    for (let index = 0; index < found; index++)
      if (this.defends(this.windows.fit(index), measured)) return true;
    return false;
  }

  /**
   * A part of f with few digits stands still in narrow windows, and has its slope only in wide ones. On the
   * way the noise leaps once. Noise that grows twice running is a smooth feature, which the claim must have.
   */
  private hasWideDefence(found: number, measured: number): boolean {
    const { windows } = this;
    const visible = windows.indexOf((1e-3 * Math.abs(this.charge.line.centre)) / this.gap(measured));
    let growths = 0;
    for (let index = found + 1; index <= Math.min(Math.max(this.ordinary, visible), this.widest); index++) {
      const fit = windows.fit(index);
      growths = fit && fit.noise > 30 * (windows.fit(index - 1)?.noise ?? Infinity) ? growths + 1 : 0;
      if (!fit?.isCentral || growths === 2) return false;
      if (this.defends(fit, measured)) return true;
    }
    return false;
  }

  private defends(fit: Fit | undefined, measured: number): boolean {
    if (!fit) return false;
    const gap = this.gap(measured);
    const fitsClaim = Math.abs(fit.slope - this.charge.claimed) < 0.3 * gap + fit.margin;
    return fitsClaim && Math.abs(fit.slope - measured) > 0.5 * gap + fit.margin;
  }

  /** The distance from the claim; from 0, if the claim is not finite. */
  private gap(slope: number): number {
    const { claimed } = this.charge;
    return Math.abs(slope - (Number.isFinite(claimed) ? claimed : 0));
  }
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

  /** Whether a window so far sees past the noise in f, so that wider ones have nothing to add. */
  resolves(claimed: number): boolean {
    return [...this.fits.values()].some((fit) => {
      if (!fit) return false;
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
