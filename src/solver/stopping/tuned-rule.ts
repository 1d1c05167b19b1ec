import { brief } from '../../base/format';
import { Random } from '../../base/random';
import type { Wording } from '../wording';
import type { ProblemWalk } from '../problem-walk';
import { NEWTON_LIMIT, newtonCheck, type NewtonFindings } from './newton-check';
import { measureNoise } from './noise';
import { ObjectiveRule } from './objective-rule';
import { saddleCheck } from './saddle-check';
import { Settling } from './settling';
import { RESTART, type Standing, type Verdict } from './stopping-rule';
import { Surroundings } from './surroundings';

/** After this many inconclusive reviews of a run that has settled, it has stalled. */
const MOST_DOUBTS = 3;
const MOST_NOISE_MEASURES = 3;
/** If f is rounded more coarsely than both of these shares, differences leave x uncertain in its third digit. */
const COARSE = { ofVariation: 1e-9, ofCurvature: 1e-5 };

/**
 * Small steps and a small gradient only suggest a minimum. When the run settles, or its line search fails,
 * this rule reviews the point: it is `converged` only if a fresh look finds no way down and the gradient is
 * negligible by a measure taken on the spot.
 */
export class TunedRule extends ObjectiveRule {
  private readonly settling: Settling;
  private surroundings?: Surroundings;
  private lastNonzeroGradient = 0;
  private doubts = 0;
  private noiseMeasures = 0;

  constructor(
    walk: ProblemWalk,
    tolerance: number,
    words: Wording,
    private readonly seed: number,
  ) {
    super(walk, tolerance, words);
    this.settling = new Settling(walk, walk.vectors, tolerance);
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
    if (gradientNorm > 0) this.lastNonzeroGradient = gradientNorm;
    const state = this.settling.observe(standing, gradientNorm <= this.threshold);
    if (gradientNorm === 0 && iteration === 0) return this.reviewStart(standing);
    if (state === 'blocked') return this.stall(standing, true);
    if (gradientNorm === 0 || state === 'stagnant') return this.stuck(standing, true);
    if (state === 'moving') return undefined;
    return (
      this.review(standing, this.settling.isQuiet) ??
      (++this.doubts < MOST_DOUBTS ? undefined : this.stuck(standing, true))
    );
  }

  stuck(standing: Standing, retried: boolean): Verdict {
    if (this.walk.metMinusInfinity) return this.unbounded();
    const atEdge = this.walk.metUndefined;
    const verdict = this.review(standing, true);
    if (verdict) return verdict;
    if (this.foundMoreNoise() || !retried) return RESTART;
    return this.stall(standing, atEdge || this.around.nearEdge);
  }

  private get around(): Surroundings {
    return (this.surroundings ??= new Surroundings(
      this.walk,
      this.vectors,
      new Random(this.seed),
      this.tolerance,
    ));
  }

  private lookAround({ record }: Standing): NewtonFindings {
    this.settling.reset();
    this.around.survey(this.settling.reach, record.gradientNorm <= this.threshold);
    return this.check();
  }

  private check(): NewtonFindings {
    return this.vectors.size <= NEWTON_LIMIT
      ? newtonCheck(this.around)
      : { descent: saddleCheck(this.around), level: [] };
  }

  /** Undefined if the point is neither shown to be a minimum nor improved on. `idle`: f has stopped falling. */
  private review(standing: Standing, idle: boolean): Verdict | undefined {
    const { walk } = this;
    const findings = this.lookAround(standing);
    if (findings.descent) return { kind: 'move', ...findings.descent };

    // A variable that mattered and no longer does has run onto a plateau. But a loss that drops to exactly 0,
    // as a hinge does, is at its minimum; one that fades until it underflows is not.
    const lossIsZero = walk.f === 0 && this.lastNonzeroGradient > 1e-100 * this.firstGradient;
    const lost = findings.level.filter(
      (i) => walk.gradient[i] !== 0 || (walk.x[i] !== walk.x0[i] && !lossIsZero),
    );
    if (lost.length > 0) return this.levelsOff(`along ${variables(lost)} and never turns upwards`, standing);
    if (this.around.relief === 0 && !lossIsZero) return this.levelsOff('all around this point', standing);
    const variation = Math.max(this.around.relief, walk.f0 - walk.f);
    if (
      walk.resolution >
      Math.max(COARSE.ofVariation * variation, COARSE.ofCurvature * (findings.leastCurvature ?? 0))
    )
      return this.tooCoarse(standing);
    const stationary = this.around.isStationary();
    const descent = idle && this.around.zoomIn() ? this.check().descent : undefined;
    if (descent) return { kind: 'move', ...descent };
    if (!stationary) return undefined;

    const { gradientNorm } = standing.record;
    const measure =
      gradientNorm <= this.threshold
        ? `is within the threshold of ${brief(this.threshold)}`
        : `is above ${brief(this.threshold)} but as small as rounding and noise in f allow`;
    return this.converged(`The gradient norm ${brief(gradientNorm)} ${measure}`, findings);
  }

  /** No method moves from a zero gradient, so say what kind of point this is. */
  private reviewStart(standing: Standing): Verdict {
    const findings = this.lookAround(standing);
    const opening = 'The gradient norm is 0 at the start';
    this.warnStationaryStart(findings.descent ? ' and no minimum' : ' and may be no minimum');
    if (findings.descent) {
      return this.end(
        'stalled',
        `${opening}, but f is lower nearby, so this is a maximum, a saddle point or a flat spot. Start from another x0.`,
      );
    }
    // With a variable that shows no effect, nothing says that the others' minimum is f's.
    if (this.around.relief > 0 && findings.level.length === 0) return this.converged(opening, findings);
    return this.end('stalled', `${opening}, where f is flat and shows no way down. Start from another x0.`);
  }

  private converged(measure: string, { level, singular }: NewtonFindings): Verdict {
    const verdict = this.end('converged', `${measure}, and a check around the point found no way down.`);
    if (verdict.kind !== 'end') return verdict;
    if (level.length > 0) {
      this.warnings.add(
        `f is flat along ${variables(level)}, so other values do as well. If that is unexpected, this may be a plateau: try another x0.`,
      );
    } else if (singular) {
      this.warnings.add(
        'f has almost no curvature in some direction here, so x is poorly determined: other points may do as well, or better.',
      );
    }
    return verdict;
  }

  private tooCoarse({ record }: Standing): Verdict {
    return this.end(
      'stalled',
      `f is so large beside its changes that differences cannot place the minimum well, with ${super.progress(record)}. Take the constant out of f, or supply its gradient.`,
    );
  }

  private stall(standing: Standing, atEdge: boolean): Verdict {
    const { measuredNoise } = this.walk;
    const because = (cause: string): Verdict =>
      this.end('stalled', `No step lowers f enough, with ${super.progress(standing.record)}. ${cause}`);
    if (atEdge) {
      return because(
        'f is not finite just beyond this point, so it may be least, or fall without bound, at the edge of its domain. Try variables that cannot leave it, such as x = exp(t).',
      );
    }
    if (measuredNoise > 0) {
      return because(
        `f has noise of about ${brief(measuredNoise)}, which hides any further decrease. Compute f more precisely, or supply its gradient.`,
      );
    }
    if (standing.record.gradientNorm <= 1e-12 * this.firstGradient) return this.levelsOff('here', standing);
    return because(
      'f may not be smooth here (abs, max or a branch), or rounding may hide its decrease. This is the best point found; try a smooth form of f.',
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
}

function variables(indices: number[]): string {
  const named = indices.slice(0, 4).map((i) => `x[${i}]`);
  return (
    named.join(', ') + (indices.length > named.length ? ` and ${indices.length - named.length} more` : '')
  );
}
