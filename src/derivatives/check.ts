// Checks a gradient against differences of f. A component is wrong only if two difference tables agree with each
// other and not with it, and f has the claimed slope at no other scale.
import type { Random } from '../base/random';
import type { Bounds } from '../solver/types';
import { DifferenceTable, LAST_ROW, RATIO, type Estimate } from './difference-table';
import { axisLine, FIRST_STEP, RIPPLE, sizeOf, slantedLine, type Probe } from './lines';

/** Up to this many variables each is checked by itself; more are checked in groups, along random lines. */
const MOST_CHECKED_SINGLY = 24;
/** Groups hold variables whose effects on f are within a factor of 100, so that none hides behind a larger one. */
const RANKS = 6;
/** The search ends with this many wrong components, components checked in a group, or groups measured. */
const MOST = { faults: 5, components: 8, groups: 200 };
/** Shares of a slope: it is right within the first, and may be off by the second, as with constants typed short. */
const SLOPE = { right: 1e-5, allowed: 1e-3 };
const SINGLE_PRECISION = 2e-7;
/** A table's error comes from few values, so the true slope may lie this many times as far off. */
const ERRORS = 5;
/** Two slopes agree if they are closer than this share of the gap between the claimed and the measured one. */
const AGREE = 0.2;
/** This row's step is far below the last digit of x in single precision. */
const BELOW_SINGLE = 11;
/** Where f does not change at all, its last digit may be this share of it, or the least single-precision number. */
const LAST_DIGIT = { share: 1e-3, least: 1e-38 };

export interface WrongComponent {
  index: number;
  claimed: number;
  measured: number;
}

export interface Claim {
  x: Float64Array;
  f: number;
  g: Float64Array;
}

export interface CheckSettings {
  probe: Probe;
  bounds?: Bounds;
  random: Random;
  /** The claim at the start, which gives the sizes of things that have since shrunk to nothing. */
  start: Claim;
  /**
   * Whether a slope that f has only over very short steps counts as right. It is the true derivative, so a
   * user who supplies it is not at fault; but it is the slope of noise, and no use to a minimiser.
   */
  acceptsRipples: boolean;
}

/** The components of g that are not f's slopes, worst first. */
export function checkGradient(claim: Claim, settings: CheckSettings): WrongComponent[] {
  return new GradientChecker({ ...claim, x: claim.x.slice() }, settings).run();
}

class GradientChecker {
  private readonly faults: WrongComponent[] = [];
  private readonly sizes: Float64Array;
  private readonly left = { ...MOST };

  constructor(
    private readonly claim: Claim,
    private readonly settings: CheckSettings,
  ) {
    this.sizes = claim.x.map((value, i) => Math.max(sizeOf(value), FIRST_STEP * sizeOf(settings.start.x[i])));
  }

  run(): WrongComponent[] {
    const { alone, groups } = this.partition();
    for (const i of alone.slice(0, MOST_CHECKED_SINGLY)) this.checkComponent(i);
    this.checkGroups(groups.filter((group) => group.length > 0));
    const severity = ({ index, claimed, measured }: WrongComponent): number =>
      Math.abs(claimed - measured) * this.sizes[index] || Infinity;
    return this.faults.sort((a, b) => severity(b) - severity(a) || 0).slice(0, MOST.faults);
  }

  /** The variables that are not fixed: those to check alone, and the others by the rank of their effect. */
  private partition(): { alone: number[]; groups: number[][] } {
    const { g } = this.claim;
    const { bounds } = this.settings;
    const largest = largestEffect(g, this.sizes);
    const alone: number[] = [];
    const groups = Array.from({ length: RANKS }, (): number[] => []);
    for (let i = 0; i < g.length; i++) {
      if (bounds && bounds.lower[i] === bounds.upper[i]) continue;
      const rank = Math.floor(Math.log10(largest / (Math.abs(g[i]) * this.sizes[i])) / 2);
      (g.length <= MOST_CHECKED_SINGLY || !Number.isFinite(g[i])
        ? alone
        : groups[rank < RANKS ? rank : RANKS - 1]
      ).push(i);
    }
    return { alone, groups };
  }

  /** Halves each group for as long as its slope is off, the furthest off first. */
  private checkGroups(groups: number[][]): void {
    const { left } = this;
    left.groups -= groups.length;
    const gaps = groups.map((group) => ({ group, gap: this.gapOfGroup(group) })).filter(({ gap }) => gap > 0);
    for (const { group } of gaps.sort((a, b) => b.gap - a.gap || 0)) {
      if (this.faults.length >= MOST.faults) return;
      const middle = group.length >> 1;
      if (middle === 0 && left.components-- > 0) this.checkComponent(group[0]);
      if (middle > 0 && left.groups > 0 && left.components > 0)
        this.checkGroups([group.slice(0, middle), group.slice(middle)]);
    }
  }

  /** By how much a group's claimed effect on f seems to be off; 0 if it passes. */
  private gapOfGroup(group: number[]): number {
    const { x, f, g } = this.claim;
    const { probe, bounds, random } = this.settings;
    const direction = new Float64Array(x.length);
    let claimed = 0;
    let largest = 0;
    for (const i of group) {
      // Weights of size 1 to 2: none vanishes, and errors of two components do not cancel. They point away from the
      // nearer bound, so that the line has a side in the box.
      const weight = 2 * random.uniform() - 1;
      const sign =
        (bounds && Math.sign(bounds.upper[i] - x[i] - (x[i] - bounds.lower[i]))) || Math.sign(weight);
      direction[i] = sign * (1 + Math.abs(weight)) * this.sizes[i];
      claimed += g[i] * direction[i];
      largest = Math.max(largest, Math.abs(g[i] * direction[i]));
    }
    const slack = SINGLE_PRECISION * largest * Math.sqrt(group.length);
    const table = new DifferenceTable(slantedLine(probe, x, f, direction), FIRST_STEP);
    const rounding = Math.min(4 * table.rounding(1), 10 * SLOPE.right * largest);
    if (Math.abs(table.extrapolated(0, 'central') - claimed) <= slack + rounding && !table.isFlat(1))
      return 0;
    const estimate = table.measure();
    // A group on the edge of f's domain has no line inside it; its halves may.
    if (!estimate) return Number.MIN_VALUE;
    const gap = Math.abs(estimate.slope - claimed);
    return gap > slack + ERRORS * estimate.error + table.kink(estimate.index) ? gap : 0;
  }

  private checkComponent(index: number): void {
    const { x, f, g } = this.claim;
    const { probe, start, acceptsRipples } = this.settings;
    const [claimed, firstStep] = [g[index], FIRST_STEP * this.sizes[index]];
    const ripple = acceptsRipples ? 0 : RIPPLE * Math.max(Math.abs(f), Math.abs(start.f));
    const tableFrom = (step: number): DifferenceTable =>
      new DifferenceTable(axisLine(probe, x, f, index), step, { ripple });
    const table = tableFrom(firstStep);
    if (Math.abs(table.quotient(1, 'central') - claimed) < SLOPE.right * Math.abs(claimed)) return;
    const first = this.excluding(table, index);
    const second = first && this.excluding(tableFrom(firstStep / Math.sqrt(RATIO)), index);
    if (!first || !second) return;
    const gap = Math.abs(first.slope - (Number.isFinite(claimed) ? claimed : 0));
    if (Math.abs(first.slope - second.slope) > AGREE * gap) return;

    const supports = (row: number): boolean => {
      const { slope, error } = table.estimate(row, first.side);
      return Math.abs(slope - claimed) + error < AGREE * gap && !table.isFlat(row + 2);
    };
    // A ripple has its slope only over short steps.
    for (let row = first.index + 1; acceptsRipples && row < LAST_ROW && table.row(row + 2).step > 0; row++)
      if (supports(row)) return;
    // A part of f with few digits has its slope only over long ones, and it sets in at once. A slope that sets in
    // by degrees is from a smooth feature, which the claim must have.
    const departure = (row: number): number => Math.abs(table.quotient(row, first.side) - first.slope) / gap;
    for (
      let row = first.index + 2, hasSetIn = false;
      table.row(row).step < Math.max(this.sizes[index], 1);
      row--
    ) {
      if (!hasSetIn && departure(row) > SLOPE.allowed && departure(row) < AGREE / 2) break;
      hasSetIn ||= departure(row) >= AGREE / 2;
      if (hasSetIn && supports(row)) return;
    }
    this.faults.push({
      index,
      claimed,
      measured: Math.abs(first.slope) > ERRORS * first.error ? first.slope : 0,
    });
  }

  /** A table's estimate, if the claimed slope is outside all that its error, a kink and rounding allow. */
  private excluding(table: DifferenceTable, index: number): Estimate | undefined {
    const { x, f, g } = this.claim;
    const { start } = this.settings;
    const estimate = table.measure();
    if (!estimate || Math.abs(estimate.slope - g[index]) <= ERRORS * estimate.error) return undefined;
    const { step } = table.row(estimate.index);
    const curvature = table.curvature(estimate.index) || 0;
    // In single precision, rounding x moves the slope by the first term, and cancellation in a sum by the second.
    const single =
      SINGLE_PRECISION *
      ((table.isFlat(BELOW_SINGLE) ? curvature * Math.abs(x[index]) : 0) +
        Math.sqrt(curvature * Math.abs(f)));
    // A user's own difference quotient is the slope a short way off. That passes if it is slight beside g at the start.
    const reach = Math.max(this.sizes[index], sizeOf(start.x[index]));
    const ofStart = (10 * SLOPE.right * largestEffect(start.g, start.x.map(sizeOf))) / reach;
    const quotient = Math.min(SLOPE.right * Math.min(reach, 1) * curvature, ofStart);
    const kink = 1.5 * (table.kink(estimate.index) || 0);
    // Terms that have cancelled to 0 keep the last digit that they had at the start.
    const lastDigit = LAST_DIGIT.share * Math.abs(f) + Number.EPSILON * Math.abs(start.f) + LAST_DIGIT.least;
    // A term that has saturated has a slope that f cannot show over the variable's size, and no longer step finds it.
    const saturated = (Number.EPSILON * Math.abs(f)) / this.sizes[index];
    const unseen = saturated + (table.isFlat(estimate.index) ? lastDigit / step : 0);
    const allowance =
      unseen + ERRORS * estimate.error + SLOPE.allowed * Math.abs(estimate.slope) + kink + single + quotient;
    // An infinite slope is right where no step shows a steady one, as at the edge of a domain.
    const isSteady = estimate.error <= SLOPE.right * Math.abs(estimate.slope);
    return (
      Number.isFinite(g[index])
        ? Math.abs(estimate.slope - g[index]) > allowance
        : isSteady && kink < allowance / 2
    )
      ? estimate
      : undefined;
  }
}

/** The largest finite |gᵢ| sizeᵢ. */
function largestEffect(g: Float64Array, sizes: Float64Array): number {
  return g.reduce(
    (most, slope, i) => (Number.isFinite(slope) ? Math.max(most, Math.abs(slope) * sizes[i]) : most),
    0,
  );
}
