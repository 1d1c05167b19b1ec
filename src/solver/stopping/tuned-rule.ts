import { brief } from '../../base/format';
import { Random } from '../../base/random';
import type { Vectors } from '../../linalg/vectors';
import type { ProblemWalk } from '../problem-walk';
import { NEWTON_LIMIT, newtonCheck, type NewtonFindings } from './newton-check';
import { measureNoise } from './noise';
import { ObjectiveRule, RESTART } from './objective-rule';
import { saddleCheck } from './saddle-check';
import { Settling } from './settling';
import type { Standing, Verdict } from './stopping-rule';
import { Surroundings } from './surroundings';

/** After this many inconclusive reviews of a run that has settled, it has stalled. */
const MOST_DOUBTS = 3;
const MOST_NOISE_MEASURES = 3;

/**
 * Small steps and a small gradient only suggest a minimum. When the run settles, or its line search fails,
 * this rule reviews the point: it is `converged` only if a fresh look finds no way down and the gradient is
 * negligible by a measure taken on the spot.
 */
export class TunedRule extends ObjectiveRule {
  private readonly settling: Settling;
  private surroundings?: Surroundings;
  private doubts = 0;
  private noiseMeasures = 0;

  constructor(
    walk: ProblemWalk,
    vectors: Vectors,
    tolerance: number,
    private readonly seed: number,
  ) {
    super(walk, vectors, tolerance);
    this.settling = new Settling(walk, vectors, tolerance);
  }

  protected get threshold(): number {
    return this.tolerance * this.firstGradient;
  }

  override progress(record: Standing['record']): string {
    const unsettled = record.gradientNorm <= this.threshold ? ', but no minimum confirmed yet' : '';
    return super.progress(record) + unsettled;
  }

  protected test(standing: Standing): Verdict | undefined {
    const { gradientNorm, iteration } = standing.record;
    const state = this.settling.observe(standing, gradientNorm <= this.threshold);
    if (gradientNorm === 0 && iteration === 0) return this.reviewStart();
    if (gradientNorm === 0 || state === 'stagnant') return this.stuck(standing, true);
    if (state === 'moving') return undefined;
    return this.review(standing) ?? (++this.doubts < MOST_DOUBTS ? undefined : this.stuck(standing, true));
  }

  stuck(standing: Standing, retried: boolean): Verdict {
    if (this.walk.metMinusInfinity) return this.unbounded();
    const atEdge = this.walk.metUndefined;
    const verdict = this.review(standing);
    if (verdict) return verdict;
    if (this.foundMoreNoise() || !retried) return RESTART;
    return this.end(
      'stalled',
      `No step lowers f, with ${super.progress(standing.record)}. ${this.diagnose(standing, atEdge)}`,
    );
  }

  private get around(): Surroundings {
    return (this.surroundings ??= new Surroundings(
      this.walk,
      this.vectors,
      new Random(this.seed),
      this.tolerance,
    ));
  }

  private lookAround(): NewtonFindings {
    this.settling.reset();
    this.around.survey(this.settling.reach);
    return this.vectors.size <= NEWTON_LIMIT
      ? newtonCheck(this.around)
      : { descent: saddleCheck(this.around), level: [] };
  }

  /** Undefined if the point is neither shown to be a minimum nor improved on. */
  private review({ record }: Standing): Verdict | undefined {
    const { descent, level } = this.lookAround();
    if (descent) return { kind: 'move', ...descent };
    const sloping = level.filter((i) => this.walk.gradient[i] !== 0);
    if (sloping.length > 0) {
      return this.end(
        'stalled',
        `f levels off along ${variables(sloping)} and never turns upwards, with ${super.progress(record)}. This is a ` +
          'plateau, or the minimum is at infinity. Try another x0, or add a penalty on large values.',
      );
    }
    if (!this.around.isStationary()) return undefined;
    const measure =
      record.gradientNorm <= this.threshold
        ? `is within the threshold of ${brief(this.threshold)}`
        : `is above ${brief(this.threshold)} but as small as rounding and noise in f allow`;
    const verdict = this.end(
      'converged',
      `The gradient norm ${brief(record.gradientNorm)} ${measure}, and a check around the point found no way down.`,
    );
    if (verdict.kind === 'end') this.warnIfFlat(level);
    return verdict;
  }

  /** No method moves from a zero gradient, so say what kind of point this is. */
  private reviewStart(): Verdict {
    const { descent, level } = this.lookAround();
    const advice = 'Start from another x0.';
    if (descent) {
      this.warnStationaryStart(' and no minimum: f is lower nearby');
      return this.end(
        'stalled',
        `The gradient norm is 0 at the start, but f is lower nearby, so this is a maximum or a saddle point. ${advice}`,
      );
    }
    this.warnStationaryStart(' and may be no minimum');
    if (this.around.relief === 0) {
      return this.end(
        'stalled',
        `The gradient norm is 0 at the start and all around it, so f is flat there and shows no way down. ${advice}`,
      );
    }
    this.warnIfFlat(level);
    return this.end(
      'converged',
      'The gradient norm is 0 at the start, and a check around the point found no way down.',
    );
  }

  private warnIfFlat(level: number[]): void {
    if (level.length === 0 && this.around.relief > 0) return;
    const where = level.length > 0 ? `along ${variables(level)}` : 'around this point';
    this.warnings.push(
      `f is flat ${where}, so other values do as well. If that is unexpected, this may be a plateau: try another x0.`,
    );
  }

  /** Noise that the line search did not allow for makes it fail early. */
  private foundMoreNoise(): boolean {
    const { walk } = this;
    if (this.noiseMeasures++ >= MOST_NOISE_MEASURES) return false;
    const noise = measureNoise(this.around);
    // Rounding x alone moves f by about ε × Σ|gᵢxᵢ|, which is no fault of f.
    const fromX =
      1e-14 * walk.gradient.reduce((sum, entry, i) => sum + Math.abs(entry) * this.around.scale[i], 0);
    if (noise <= 2 * Math.max(walk.rounding, walk.measuredNoise, fromX, 1e-22 * this.around.relief))
      return false;
    walk.measuredNoise = noise;
    this.doubts = 0;
    return true;
  }

  private diagnose({ record }: Standing, atEdge: boolean): string {
    const { measuredNoise } = this.walk;
    if (atEdge || this.around.nearEdge) {
      return 'f is not finite just beyond this point, so its least value may be on the edge of its domain. Try variables that cannot leave it, such as x = exp(t).';
    }
    if (measuredNoise > 0) {
      return `f has noise of about ${brief(measuredNoise)}, which hides any further decrease. Compute f more precisely, or supply its gradient.`;
    }
    if (record.gradientNorm <= 1e-12 * this.firstGradient) {
      return 'f levels off here: this may be a plateau, or the minimum may be at infinity. Try another x0, or add a penalty on large values.';
    }
    return 'f may not be smooth here (abs, max or a branch), or rounding may hide its decrease. This is the best point found; try a smooth form of f.';
  }
}

function variables(indices: number[]): string {
  const named = indices.slice(0, 4).map((i) => `x[${i}]`);
  return (
    named.join(', ') + (indices.length > named.length ? ` and ${indices.length - named.length} more` : '')
  );
}
