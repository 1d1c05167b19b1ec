// The profile of a parameter: the least f at each of its values. Unlike a standard error, it knows of bounds,
// walls, corners and bends.
import { brief, joined } from '../base/format';
import type { SolveSeries } from '../drivers/series';
import type { Bounds } from '../solver/types';
import { holding, inBox, isFixed, variableSizes } from './box';
import { studentQuantile } from './student';
import type { Described, Interval, ProfileError } from './types';
import { parameterName, type Uncertainty } from './uncertainty';
import type { Variables } from './user-code';

export interface Point {
  x: Float64Array;
  f: number;
}

/** f around a minimum. */
export interface Surface {
  value(x: Float64Array): number;
  /** A minimum within `bounds`, near `start`. */
  minimize(start: Float64Array, bounds: Bounds): Point;
  /** How far f rises at one standard error. */
  unit: number;
  /** Constraints other than bounds hold, so `value` alone says nothing. */
  isConstrained?: boolean;
}

/** A side that is this many times the standard error, or this many times less, belies it. */
const DISAGREEMENT = 1.5;
/** Where the rise along a straight line is as foretold within this share, the profile is not needed. */
const STRAIGHT = 0.15;
const TOLERANCE = { interval: 1e-7, check: 0.002 };
/** The share of the way to 0 at which a profile is looked at before it goes past. */
const NEAR_ZERO = 0.95;
const MOST_TRIALS = 60;
/** An end is open if it lies beyond this many times the parameter's size, plus as many standard errors. */
const OPEN = 1e6;
/** The first step, relative to its size, of a parameter that has no standard error. */
const BLIND_STEP = 1e-3;

export class Profiles {
  /** A point clearly below the answer. */
  hasMetLower = false;
  private readonly sizes: Float64Array;

  constructor(
    private readonly surface: Surface,
    private readonly minimum: Point,
    private readonly uncertainty: Uncertainty,
    readonly variables: Variables,
  ) {
    this.sizes = variableSizes(minimum.x, variables.x0);
  }

  /** Where f has risen by `errors`² units. A bound is an end too. */
  interval(j: number, errors: number): Interval {
    const value = this.minimum.x[j];
    if (isFixed(j, this.variables.bounds) || this.surface.unit === 0) return [value, value];
    const [below, above] = [-1, 1].map((sign) => this.reach(j, sign, errors, TOLERANCE.interval));
    return [
      below === null ? null : Math.max(this.limit(j, -1), value - below),
      above === null ? null : Math.min(this.limit(j, 1), value + above),
    ];
  }

  /** The two sides of the parameter's error. */
  sides(index: number): ProfileError {
    const [below, above] = [-1, 1].map((sign) => this.reach(index, sign, 1, TOLERANCE.check));
    return { index, below, above };
  }

  endsOnBound({ index, below, above }: ProfileError): boolean {
    return below === this.room(index, -1) || above === this.room(index, 1);
  }

  /** The two sides, if they belie the standard error. */
  check(j: number): ProfileError | undefined {
    const error = this.uncertainty.standardErrors[j];
    if (!error || [-1, 1].every((sign) => this.isStraight(j, sign * error))) return undefined;
    const sides = this.sides(j);
    const agrees = (side: number | null, sign: number): boolean =>
      side !== null &&
      side < DISAGREEMENT * error &&
      (side > error / DISAGREEMENT || side === this.room(j, sign));
    return agrees(sides.below, -1) && agrees(sides.above, 1) ? undefined : sides;
  }

  private isStraight(j: number, step: number): boolean {
    const {
      surface,
      minimum,
      variables: { bounds },
    } = this;
    const x = this.along(j, minimum.x, minimum.x[j] + step);
    // A bound that holds one parameter may let go of it when another moves.
    const isHeld = (point: Float64Array): boolean =>
      bounds !== undefined &&
      point.some((value, k) => !isFixed(k, bounds) && (value <= bounds.lower[k] || value >= bounds.upper[k]));
    return !surface.isConstrained && !isHeld(x) && Math.abs(this.rise(surface.value(x)) - 1) < STRAIGHT;
  }

  /** x with parameter j at `value`, and the others moved as their covariance with it suggests. */
  private along(j: number, from: Float64Array, value: number): Float64Array {
    const row = this.uncertainty.covariance?.[j];
    const x = from.map((each, k) => each + (row?.[j] ? ((row[k] ?? 0) / row[j]) * (value - from[j]) : 0));
    x[j] = value;
    return inBox(x, this.variables.bounds);
  }

  /** In standard errors. A point without a value is beyond any. */
  private rise(f: number): number {
    return Number.isNaN(f) ? Infinity : Math.sqrt(Math.max(0, f - this.minimum.f) / this.surface.unit);
  }

  private limit(j: number, sign: number): number {
    return this.variables.bounds?.[sign > 0 ? 'upper' : 'lower'][j] ?? sign * Infinity;
  }

  private room(j: number, sign: number): number {
    return Math.abs(this.limit(j, sign) - this.minimum.x[j]);
  }

  /** How far j can move before the rise is `target`: outwards until it is passed, and then by false position. */
  private reach(j: number, sign: number, target: number, tolerance: number): number | null {
    const { minimum } = this;
    const error = this.uncertainty.standardErrors[j];
    const room = this.room(j, sign);
    let near = { distance: 0, rise: 0, x: minimum.x };
    let far: { distance: number; rise: number } | undefined;
    let distance = Math.min(room, error ? target * error : BLIND_STEP * this.sizes[j]);
    let width = Infinity;
    for (let trial = 0; trial < MOST_TRIALS && distance > 0; trial++) {
      // A model often has a pole where a parameter is 0. One stride must not miss the rise before it.
      const short = NEAR_ZERO * -sign * minimum.x[j];
      if (!far && near.distance < short) distance = Math.min(distance, short);
      const { x, f } = this.leastAt(
        j,
        distance === room ? this.limit(j, sign) : minimum.x[j] + sign * distance,
        near.x,
      );
      const rise = this.rise(f);
      if (Math.abs(rise - target) <= tolerance * target) return distance;
      if (rise < target) near = { distance, rise, x };
      else far = { distance, rise };
      if (!far) {
        if (distance === room) return room;
        if (distance > OPEN * (this.sizes[j] + (error ?? 0))) return null;
        distance = Math.min(room, distance * Math.min(4, Math.max(1 + 0.02 * 3 ** trial, target / rise)));
        continue;
      }
      const gap = far.distance - near.distance;
      if (gap <= tolerance * far.distance) break;
      const share = (target - near.rise) / (far.rise - near.rise);
      // False position crawls where one end stays, so every other step must halve the gap.
      const isSlow = trial % 2 === 1 && gap > width / 2;
      if (trial % 2 === 1) width = gap;
      distance = near.distance + gap * (isSlow || !(share > 0) ? 0.5 : share);
    }
    return far || distance === 0 ? distance : null;
  }

  private leastAt(j: number, value: number, from: Float64Array): Point {
    const { surface, minimum } = this;
    const [moved, alone] = [this.along(j, from, value), from.with(j, value)];
    const start =
      surface.isConstrained || surface.value(moved) <= (surface.value(alone) || Infinity) ? moved : alone;
    const least = surface.minimize(start, holding([j], start, this.variables.bounds));
    this.hasMetLower ||= least.f < minimum.f - surface.unit / 100;
    return least;
  }
}

/** Indices into x. */
export interface Wanted {
  /** Those that get an interval: by default, all. */
  profiled?: number[];
  checked: number[];
  /** Those of the checked that have no standard error, though the profile may give one. */
  blind?: number[];
}

/** The checks of the standard errors, and the intervals that the options ask for. */
export function describeProfiles(
  profiles: Profiles,
  wanted: Wanted,
  degreesOfFreedom: number,
  { options, budget }: SolveSeries,
): Described {
  const { x0, names } = profiles.variables;
  const { intervals: level } = options;
  const profileErrors = wanted.checked.flatMap((j) => {
    if (!wanted.blind?.includes(j)) return profiles.check(j) ?? [];
    const sides = profiles.sides(j);
    return sides.below && sides.above && !profiles.endsOnBound(sides) ? sides : [];
  });
  const errors = level === undefined ? undefined : studentQuantile(level, degreesOfFreedom);
  const intervals =
    errors === undefined
      ? undefined
      : Array.from(x0, (_, j): Interval =>
          wanted.profiled?.includes(j) === false ? [null, null] : profiles.interval(j, errors),
        );
  // A profile that was cut short is too narrow.
  if (budget.exhausted)
    return { warnings: intervals ? ['There are no intervals: the run ended before they were found.'] : [] };

  const side = (sign: string, size: number | null): string => sign + (size === null ? '∞' : brief(size));
  const sides = profileErrors.map(
    ({ index, below, above }) => `${side('−', below)} ${side('+', above)} for ${parameterName(names, index)}`,
  );
  const warnings: string[] = [];
  if (sides.length > 0)
    warnings.push(
      `A standard error misleads beside a bound, a corner or a bend. By the profile, the error is ${joined(sides)}.`,
    );
  if (profiles.hasMetLower)
    warnings.push('A profile has met a better minimum than this one. Try more restarts, or another x0.');
  return {
    ...(intervals && { intervals }),
    fit: { ...(sides.length > 0 && { profileErrors }), ...(intervals && { level }) },
    warnings,
  };
}
