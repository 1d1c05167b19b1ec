// Checks a gradient against differences of f. Cheap tests clear most components; the rest go to trial.
import type { Random } from '../../base/random';
import type { Bounds } from '../../solver/types';
import { Ladder, type Estimate } from './ladder';
import { axisLine, FIRST_STEP, RIPPLE, sizeOf, slantedLine, type Probe } from './lines';
import { convict } from './trial';

/** Up to this many variables each is checked by itself; more are checked in groups, along random lines. */
const FEW = 24;
const RANKS = 6;
/** The search ends with this many wrong components, groups measured, or components tried. */
const MOST_FAULTS = 5;
const MOST_MEASUREMENTS = 200;
const MOST_TRIALS = 8;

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

export interface AuditSettings {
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
export function audit(claim: Claim, settings: AuditSettings): WrongComponent[] {
  return new Search({ ...claim, x: claim.x.slice() }, settings).run();
}

class Search {
  private readonly faults: WrongComponent[] = [];
  private readonly sizes: Float64Array;
  private readonly startEffect: number;
  private measurements = 0;
  private trials = 0;

  constructor(
    private readonly claim: Claim,
    private readonly settings: AuditSettings,
  ) {
    this.sizes = claim.x.map((value, i) => Math.max(sizeOf(value), 1e-3 * sizeOf(settings.start.x[i])));
    this.startEffect = largestEffect(settings.start.g, settings.start.x.map(sizeOf));
  }

  run(): WrongComponent[] {
    this.examine(this.firstGroups());
    const severity = ({ index, claimed, measured }: WrongComponent): number =>
      Math.abs(claimed - measured) * this.sizes[index] || Infinity;
    return this.faults.sort((a, b) => severity(b) - severity(a) || 0);
  }

  /** Variables whose claimed effects on f are within a factor of 100 of each other, so that none hides behind a larger one. */
  private firstGroups(): number[][] {
    const { g } = this.claim;
    const { bounds } = this.settings;
    const indices = [...g.keys()].filter((i) => !bounds || bounds.lower[i] < bounds.upper[i]);
    if (g.length <= FEW) return indices.map((index) => [index]);
    const largest = largestEffect(g, this.sizes);
    const groups = Array.from({ length: RANKS }, (): number[] => []);
    const singular: number[][] = [];
    for (const index of indices) {
      const rank = Math.floor(Math.log10(largest / (Math.abs(g[index]) * this.sizes[index])) / 2);
      if (Number.isFinite(g[index])) groups[rank < RANKS ? rank : RANKS - 1].push(index);
      else if (singular.length < MOST_FAULTS) singular.push([index]);
    }
    return [...singular, ...groups.filter((group) => group.length > 0)];
  }

  /** Halves each group for as long as its slope is in doubt, the most doubtful first. */
  private examine(groups: number[][]): void {
    this.measurements += groups.length;
    const doubts = groups
      .map((group) => ({ group, doubt: this.doubt(group) }))
      .filter(({ doubt }) => doubt > 0);
    for (const { group } of doubts.sort((a, b) => b.doubt - a.doubt || 0)) {
      if (this.faults.length >= MOST_FAULTS || this.trials >= MOST_TRIALS) return;
      const middle = group.length >> 1;
      if (middle === 0) this.tryComponent(group[0]);
      else if (this.measurements < MOST_MEASUREMENTS)
        this.examine([group.slice(0, middle), group.slice(middle)]);
    }
  }

  /** By how much a group's claimed effect on f seems to be off; 0 if it passes. */
  private doubt(group: number[]): number {
    return group.length === 1 ? this.doubtOfOne(group[0]) : this.doubtOfMany(group);
  }

  private doubtOfMany(group: number[]): number {
    const { x, f, g } = this.claim;
    const direction = new Float64Array(x.length);
    let claimed = 0;
    let largest = 0;
    for (const index of group) {
      // Weights of size 1 to 2: none vanishes, and errors of two components do not cancel.
      const weight = 2 * this.settings.random.uniform() - 1;
      direction[index] = (weight + Math.sign(weight)) * this.sizes[index];
      const { bounds } = this.settings;
      // Away from the nearer bound, so that the line has at least one side in the box.
      const inward = bounds && Math.sign(bounds.upper[index] - x[index] - (x[index] - bounds.lower[index]));
      if (inward) direction[index] = inward * Math.abs(direction[index]);
      claimed += g[index] * direction[index];
      largest = Math.max(largest, Math.abs(g[index] * direction[index]));
    }
    // Single-precision components add up to an error of this size.
    const slack = 2e-7 * largest * Math.sqrt(group.length);
    const ladder = new Ladder(slantedLine(this.settings.probe, x, f, direction), FIRST_STEP);
    const passes = ({ slope, error, index }: Estimate): boolean =>
      Math.abs(slope - claimed) <= slack + 5 * error + ladder.kink(index);
    const isClose = (slope: number): boolean =>
      Math.abs(slope - claimed) <= slack + Math.min(4 * ladder.rounding(1), 1e-4 * largest);
    if (isClose(ladder.extrapolated(0, 'central')) && !ladder.isFlat(1)) return 0;
    const estimate = ladder.measure();
    // A group on the edge of f's domain has no line inside it; its halves may.
    if (!estimate) return Number.MIN_VALUE;
    return passes(estimate) ? 0 : Math.abs(estimate.slope - claimed);
  }

  private doubtOfOne(index: number): number {
    const { x, f, g } = this.claim;
    const [claimed, size] = [g[index], this.sizes[index]];
    const ladder = new Ladder(axisLine(this.settings.probe, x, f, index), FIRST_STEP * size);
    if (Math.abs(ladder.quotient(1, 'central') - claimed) < 1e-5 * Math.abs(claimed)) return 0;
    const estimate = ladder.measure();
    if (!estimate) return Number.MIN_VALUE;
    const gap = Math.abs(estimate.slope - claimed);
    const allowance = 1e-4 * Math.abs(claimed) + (this.slack(index, ladder.curvature(estimate.index)) || 0);
    if (ladder.isFlat(estimate.index)) return Number.isNaN(gap) ? Infinity : gap * size;
    if (gap + estimate.error <= allowance) return 0;
    const isWithinKink =
      estimate.error < 1e-3 * ladder.kink(estimate.index) && gap <= 1.01 * ladder.kink(estimate.index);
    return isWithinKink ? 0 : Math.max(gap * size, Number.MIN_VALUE) || Infinity;
  }

  /** A user's own difference quotient is the slope a short way off. That passes if it is slight beside g at the start. */
  private slack(index: number, curvature: number): number {
    const reach = Math.max(this.sizes[index], sizeOf(this.settings.start.x[index]));
    return Math.min(1e-5 * Math.min(reach, 1) * curvature, (1e-4 * this.startEffect) / reach);
  }

  private tryComponent(index: number): void {
    const { x, f, g } = this.claim;
    const { probe, start, acceptsRipples } = this.settings;
    this.trials++;
    const measured = convict({
      line: axisLine(probe, x, f, index),
      claimed: g[index],
      position: x[index],
      size: this.sizes[index],
      slack: (curvature) => this.slack(index, curvature),
      ripple: acceptsRipples ? 0 : RIPPLE * Math.max(Math.abs(f), Math.abs(start.f)),
    });
    if (measured !== undefined) this.faults.push({ index, claimed: g[index], measured });
  }
}

/** The largest finite |gᵢ| sizeᵢ. */
function largestEffect(g: Float64Array, sizes: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < g.length; i++) {
    if (Number.isFinite(g[i])) largest = Math.max(largest, Math.abs(g[i]) * sizes[i]);
  }
  return largest;
}
