// Checks a gradient against differences of f. It accuses a component only on clear evidence.
import type { Random } from '../../base/random';
import { Ladder, type Estimate } from './ladder';
import { axisLine, FIRST_STEP, sizeOf, slantedLine, type Probe } from './lines';

/** Up to this many variables each is checked by itself; more are checked in groups, along random lines. */
const FEW = 12;
/** The search ends with this many wrong components, or this many groups measured. */
const MOST_FAULTS = 5;
const MOST_GROUPS = 300;
/** A component may be off by this share of itself: constants typed short, or single precision. */
const RELATIVE_SLACK = 1e-3;
/** It may also be the slope at a point this far away, relative to the variable's size. */
const POSITION_SLACK = 1e-6;

export interface WrongComponent {
  index: number;
  claimed: number;
  measured: number;
  error: number;
}

export interface Claim {
  x: Float64Array;
  f: number;
  g: Float64Array;
}

export interface AuditSettings {
  probe: Probe;
  random: Random;
  /** The start, whose variables hint at their sizes where x's have shrunk to nothing. */
  start: Float64Array;
  /**
   * Whether a slope that f has only over very short steps counts as right. It is the true derivative, so a
   * user who supplies it is not at fault; but it is the slope of noise, and no use to a minimiser.
   */
  acceptsRipples: boolean;
}

/** The components of g that are not f's slopes, worst first. */
export function audit(claim: Claim, settings: AuditSettings): WrongComponent[] {
  const search = new Search({ ...claim, x: claim.x.slice() }, settings);
  const indices = Array.from(claim.g.keys());
  for (const index of indices) if (!Number.isFinite(claim.g[index])) search.examine([index]);
  const finite = indices.filter((index) => Number.isFinite(claim.g[index]));
  if (finite.length <= FEW) for (const index of finite) search.examine([index]);
  else for (const group of search.groupsBySize(finite)) search.examine(group);
  const severity = ({ index, claimed, measured }: WrongComponent): number =>
    Math.abs(claimed - measured) * search.size(index) || Infinity;
  return search.faults.sort((a, b) => severity(b) - severity(a) || 0).slice(0, MOST_FAULTS);
}

class Search {
  readonly faults: WrongComponent[] = [];
  private groups = 0;

  constructor(
    private readonly claim: Claim,
    private readonly settings: AuditSettings,
  ) {}

  size(index: number): number {
    return Math.max(sizeOf(this.claim.x[index]), 1e-3 * sizeOf(this.settings.start[index]));
  }

  /** Variables whose claimed effects on f are within 1e4 of each other, so that none hides behind a larger one. */
  groupsBySize(indices: number[]): number[][] {
    const groups = new Map<number, number[]>();
    const effects = indices.map((index) => Math.abs(this.claim.g[index]) * this.size(index));
    const largest = effects.reduce((a, b) => Math.max(a, b));
    indices.forEach((index, k) => {
      const rank = Math.min(Math.floor(Math.log10(largest / effects[k]) / 4) || 0, 3);
      if (!groups.has(rank)) groups.set(rank, []);
      groups.get(rank)?.push(index);
    });
    return [...groups.values()];
  }

  /** Halves a group for as long as its slope is in doubt. */
  examine(group: number[]): void {
    const isSpent = this.faults.length >= MOST_FAULTS && this.claim.x.length > FEW;
    if (isSpent || ++this.groups > MOST_GROUPS) return;
    if (group.length === 1) return this.examineOne(group[0]);
    if (!this.isInDoubt(group)) return;
    const middle = group.length >> 1;
    this.examine(group.slice(0, middle));
    this.examine(group.slice(middle));
  }

  private isInDoubt(group: number[]): boolean {
    const { x, f, g } = this.claim;
    const direction = new Float64Array(x.length);
    let claimed = 0;
    let squares = 0;
    for (const index of group) {
      // Weights of size 1 to 2: none vanishes, and errors of two components do not cancel.
      const weight = 2 * this.settings.random.uniform() - 1;
      direction[index] = (weight + Math.sign(weight)) * this.size(index);
      claimed += g[index] * direction[index];
      squares += (g[index] * direction[index]) ** 2;
    }
    // Single-precision components add up to an error of this size.
    const slack = 1e-6 * Math.sqrt(squares);
    const ladder = new Ladder(slantedLine(this.settings.probe, x, f, direction), FIRST_STEP);
    if (Math.abs(ladder.extrapolated(0, 'central') - claimed) <= slack && !ladder.isFlat(1)) return false;
    const estimate = ladder.measure();
    // A group on the edge of f's domain has no line inside it; its halves may.
    if (!estimate) return true;
    const allowance = slack + uncertainty(ladder, estimate, POSITION_SLACK / group.length);
    return Math.abs(estimate.slope - claimed) > allowance;
  }

  private examineOne(index: number): void {
    const { x, f, g } = this.claim;
    const claimed = g[index];
    const ladder = new Ladder(axisLine(this.settings.probe, x, f, index), FIRST_STEP * this.size(index));
    if (Math.abs(ladder.quotient(1, 'central') - claimed) < 1e-5 * Math.abs(claimed)) return;
    const estimate = ladder.measure();
    if (!estimate) return;
    const { slope: measured, error } = estimate;
    const reach = Math.min(
      POSITION_SLACK * Math.max(this.size(index), sizeOf(this.settings.start[index])),
      ladder.rung(estimate.index).step,
    );
    const allowance = RELATIVE_SLACK * Math.abs(measured) + uncertainty(ladder, estimate, reach);
    const gap = Math.abs(measured - claimed);
    if (Number.isFinite(claimed)) {
      if (!(gap > allowance) || this.isExcused(ladder, claimed, gap)) return;
    } else if (!(allowance < 0.1 * Math.abs(measured))) return;
    this.faults.push({ index, claimed, measured, error });
  }

  /** Whether f has the claimed slope at some other scale, or on one side. Two rungs rule out chance. */
  private isExcused(ladder: Ladder, claimed: number, gap: number): boolean {
    const sides = ['central', 'forward', 'backward'] as const;
    for (const index of ladder.descent(-3)) {
      if (index > 3 && !this.settings.acceptsRipples) break;
      // Steps too short to change f say nothing of its slope.
      if (ladder.isFlat(index + 1) || ladder.rounding(index + 1) > gap) continue;
      const agrees = (side: (typeof sides)[number]): boolean =>
        [
          ladder.quotient(index + 1, side),
          ladder.extrapolated(index, side),
          ladder.quotient(index, side),
        ].every((slope) => Math.abs(slope - claimed) < 0.2 * gap);
      if (sides.some(agrees)) return true;
    }
    return false;
  }
}

/** How far a right slope may be from the estimate: by its error, by a kink, and by the curvature over `reach`. */
function uncertainty(ladder: Ladder, { error, index }: Estimate, reach: number): number {
  return 10 * error + (2 * ladder.kink(index) || 0) + (reach * ladder.curvature(index) || 0);
}
