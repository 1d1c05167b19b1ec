import { EvaluationError } from '../base/errors';
import { brief } from '../base/format';
import type { DefaultedOptions } from '../base/resolve-options';
import { Random } from '../base/random';
import { clamp } from '../solver/bounded-walk';
import type { Constraints } from '../solver/constraints';
import type { Bounds, GradientSource, Problem } from '../solver/types';
import { checkGradient, type Claim, type WrongComponent } from '../derivatives/check';
import { Differences } from '../derivatives/differences';
import { FIRST_STEP, sizeOf } from '../derivatives/lines';
import { isOutside } from './layout';
import type { AutomaticGradient } from './automatic-gradient';
import type { UserFunctions } from './user-functions';

/** The stream of the seed that the check draws from. */
const CHECK_STREAM = 101;
/** How far from the start the gradient is checked a second time, relative to each variable's size. */
const SECOND_CHECK_DISTANCE = 0.02;

/** The user's functions as the solver's problem, with the best gradient that passes its check. */
export class CheckedProblem implements Problem {
  gradientSource: GradientSource = 'differences';
  readonly bounds?: Bounds;
  readonly names?: readonly string[];
  private readonly automatic?: AutomaticGradient;
  private readonly notes: string[] = [];
  private readonly differences: Differences;
  private readonly random: Random;
  private start?: Claim;
  private hasPassed = false;
  private f = NaN;
  private isExploring = false;

  /** f's domain ends at the bounds. */
  private readonly probe = (x: Float64Array): number =>
    isOutside(x, this.bounds) ? NaN : this.user.probe(x);

  constructor(
    private readonly user: UserFunctions,
    options: DefaultedOptions,
    private readonly isTrusted: boolean,
    readonly constraints?: Constraints,
  ) {
    ({ bounds: this.bounds, names: this.names } = user.code);
    const automatic = (this.automatic = user.automatic);
    this.random = new Random(options.seed, CHECK_STREAM);
    this.differences = new Differences(this.probe, user.code.shape.size, this.bounds);
    const wanted = options.gradient;
    if (wanted === 'best' && user.gradientRole) this.gradientSource = 'supplied';
    else if (wanted !== 'differences' && automatic) this.gradientSource = 'automatic';
    else if (wanted === 'automatic') this.fallBack('automatic gradients need an objective file');
  }

  get warnings(): string[] {
    return [...(this.automatic?.remarks() ?? []), ...this.notes];
  }

  get gradientIsEstimated(): boolean {
    return this.gradientSource === 'differences';
  }

  get gradientStandsAlone(): boolean {
    return this.gradientSource === 'supplied' && this.user.gradientRole === 'gradient';
  }

  value(x: Float64Array, exploring = false): number {
    this.isExploring = exploring;
    return (this.f = this.user.value(x, false, exploring));
  }

  gradient(x: Float64Array, g: Float64Array): void {
    if (this.gradientSource === 'supplied') return this.user.gradient(x, g);
    if (this.gradientSource === 'automatic') {
      const obstacle = this.automatic?.gradient(x, this.f, g);
      if (obstacle === undefined) return;
      // A point that the run does not pass through is no reason to give them up.
      if (!this.isExploring || this.automatic?.suspicion()) this.fallBack(obstacle);
    }
    this.differences.gradient(x, this.f, g);
  }

  audit(x: Float64Array, f: number, g: Float64Array): 'sound' | 'replaced' {
    if (this.gradientSource === 'supplied' && this.isTrusted) return 'sound';
    this.start ??= { x: x.slice(), f, g: g.slice() };
    if (this.gradientSource === 'differences') {
      const atEnd = this.hasPassed;
      this.hasPassed = true;
      return atEnd && this.differences.refine(x, f, g) ? 'replaced' : 'sound';
    }
    let place = this.hasPassed ? 'at the last point' : 'at the start';
    let faults = this.faultsOf({ x, f, g });
    if (faults.length > 0 && faults.every(({ index }) => this.isBesideBound(x, index))) {
      // With one side out of reach, a corner looks like a wrong slope. A wrong formula is wrong nearby too.
      const nearby = this.nearby(x, f);
      faults = (nearby && this.faultsAt(nearby))?.length === 0 ? [] : faults;
    }
    if (
      faults.length > 0 &&
      this.gradientSource === 'automatic' &&
      this.automatic?.reconsider(x, this.bounds)
    )
      return 'replaced';
    if (faults.length === 0 && !this.hasPassed) {
      // A start is often special, with zeros or equal variables, where a wrong formula gives right values.
      place = 'near the start';
      const nearby = this.nearby(x, f);
      faults = (nearby && this.faultsAt(nearby)) ?? [];
    }
    this.hasPassed = true;
    if (faults.length === 0) return 'sound';
    if (this.gradientSource === 'supplied') throw this.mismatch(faults, place);
    const difference = `the automatic gradient differs from the slope of f ${place} (${list(faults.slice(0, 1), 'automatic', this.names)})`;
    this.fallBack(this.automatic?.suspicion() ?? `${difference}, as it does where f is rounded or noisy`);
    return 'replaced';
  }

  sharpen(steps: Float64Array | undefined): void {
    this.differences.fixedSteps = steps;
  }

  coarsen(jump: number): boolean {
    if (this.gradientSource === 'supplied') return false;
    if (this.gradientSource === 'automatic')
      this.fallBack(
        `f moves in steps of about ${brief(jump)}, which its exact slope misses, as where f is rounded or noisy`,
      );
    this.differences.coarsen(jump);
    return true;
  }

  private isBesideBound(x: Float64Array, i: number): boolean {
    const { bounds } = this;
    return !!bounds && Math.min(x[i] - bounds.lower[i], bounds.upper[i] - x[i]) < FIRST_STEP * sizeOf(x[i]);
  }

  /** A random point so near x that f is of the same size there, and so is its rounding. */
  private nearby(x: Float64Array, f: number): Float64Array | undefined {
    for (let reach = SECOND_CHECK_DISTANCE; reach > 1e-12; reach /= 100) {
      const point = x.map((value) => value + reach * this.random.uniform() * sizeOf(value));
      if (this.bounds) clamp(point, this.bounds);
      const value = this.probe(point);
      if (f === 0 ? Math.abs(value) < 1 : Math.abs(value - f) <= 10 * Math.abs(f)) return point;
    }
    return undefined;
  }

  private faultsOf(claim: Claim): WrongComponent[] {
    return checkGradient(claim, {
      probe: this.probe,
      bounds: this.bounds,
      random: this.random,
      start: this.start ?? claim,
      acceptsRipples: this.gradientSource === 'supplied',
    });
  }

  /** Undefined where f or its gradient cannot be had at x. */
  private faultsAt(x: Float64Array): WrongComponent[] | undefined {
    const f = this.user.probe(x);
    if (!Number.isFinite(f)) return undefined;
    const g = new Float64Array(x.length);
    try {
      if (this.gradientSource === 'supplied') this.user.gradient(x, g, true);
      else if (this.automatic?.gradient(x, f, g) !== undefined) return undefined;
    } catch (error) {
      if (error instanceof EvaluationError) return undefined;
      throw error;
    }
    return this.faultsOf({ x, f, g });
  }

  private fallBack(reason: string): void {
    this.gradientSource = 'differences';
    this.notes.push(`Gradients come from differences, which are slower and less exact, because ${reason}.`);
  }

  private mismatch(faults: WrongComponent[], place: string): EvaluationError {
    const advice = this.automatic ? 'or use the automatic gradient' : 'or leave it out to use differences';
    return new EvaluationError(
      `The supplied gradient does not match f ${place}. Counting from 0, ${list(faults, 'supplied', this.names)}. Mend it, ${advice}.`,
      {
        location: this.user.locate(this.user.gradientRole ?? 'gradient'),
        remedy: this.automatic && { kind: 'automatic-gradient' },
      },
    );
  }
}

function list(faults: WrongComponent[], source: string, names?: readonly string[]): string {
  const signed = (value: number): string => {
    const rounded = Number(value.toPrecision(5));
    return rounded > 0 ? `+${rounded}` : String(rounded);
  };
  return faults
    .map(
      ({ index, claimed, measured }) =>
        `component ${index}${names ? ` (${names[index]})` : ''}: ${source} ${signed(claimed)}, measured ${signed(measured)}`,
    )
    .join('; ');
}
