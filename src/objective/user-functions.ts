import { EvaluationError, InputError, type SourceLocation } from '../base/errors';
import { counted } from '../base/format';
import type { Bounds } from '../solver/types';
import { causeOfNaN } from './cause-of-nan';
import { describe, describeThrown, isList } from './describe';
import type { ObjectiveFunctions } from './types';

export type Role = keyof ObjectiveFunctions;

/** What a file adds to bare functions: their names and places, and control of their logs and random numbers. */
export interface Origin {
  nameOf(role: Role): string;
  /** The line that threw, or else where the function is declared. */
  locate(role: Role, thrown?: unknown): SourceLocation | undefined;
  /** Comes before each call. A probe is a call of our own, which the solver did not ask for. */
  prepare(isProbe: boolean): void;
}

const BARE: Origin = { nameOf: (role) => role, locate: () => undefined, prepare: () => undefined };

/** Values below this may be nothing but rounding. */
const NEAR_ZERO = 1e-9;

/** Calls the user's functions on copies of x, and checks what they return. */
export class UserFunctions {
  /** No function may be called outside them. */
  readonly bounds?: Bounds;
  readonly names?: readonly string[];
  /** The function that supplies a gradient, if any. */
  readonly gradientRole?: 'gradient' | 'valueAndGradient';
  /** A fault in a function's first answer is bad input; a later one fails the run and keeps its best point. */
  private readonly proven = new Set<Role>();
  private readonly template: number[] = [];
  private readonly point: Float64Array;
  private readonly filled: Float64Array;

  constructor(
    private readonly functions: ObjectiveFunctions,
    readonly size: number,
    readonly origin: Origin = BARE,
  ) {
    for (const role of ['f', 'gradient', 'valueAndGradient'] as const) {
      const given = functions[role];
      if (given === undefined || typeof given === 'function') continue;
      throw this.misshapen(role, `must be a function, not ${describe(given)}.`);
    }
    if (!functions.f && !functions.valueAndGradient) {
      throw new InputError('The objective needs a function f or valueAndGradient.');
    }
    if (functions.valueAndGradient) this.gradientRole = 'valueAndGradient';
    else if (functions.gradient) this.gradientRole = 'gradient';
    this.point = new Float64Array(functions.valueAndGradient ? size : 0);
    this.filled = new Float64Array(this.point.length);
    // Fractions make it an array of unboxed doubles with no holes, and so are its slices.
    if (functions.f) for (let i = 0; i < size; i++) this.template.push(0.5);
  }

  /** The function that gives values. */
  get valueRole(): Role {
    return this.functions.valueAndGradient ? 'valueAndGradient' : 'f';
  }

  value(x: Float64Array, isProbe = false): number {
    const role = this.valueRole;
    const value = this.call(role, x, isProbe);
    if (typeof value !== 'number') throw this.wrongValue(role, value);
    if (!isProbe && !this.proven.has(role)) this.checkFirst(x, value);
    this.proven.add(role);
    return value;
  }

  /** f at a point of our own choosing. It may lie outside f's domain, so a fault there counts as NaN. */
  probe(x: Float64Array): number {
    try {
      return this.value(x, true);
    } catch (error) {
      if (error instanceof EvaluationError) return NaN;
      throw error;
    }
  }

  /** The supplied gradient. Follows `value` or `probe` at the same x. */
  gradient(x: Float64Array, g: Float64Array, isProbe = false): void {
    if (this.gradientRole === 'valueAndGradient') return g.set(this.filled);
    const given = this.call('gradient', x, isProbe);
    if (!isList(given) || given.length !== this.size) {
      const expected = `an array of ${counted(this.size, 'number')}, like x0`;
      throw this.misshapen('gradient', `must return ${expected}, but returned ${describe(given)}.`, given);
    }
    for (let i = 0; i < this.size; i++) {
      const component = given[i];
      if (typeof component === 'number') g[i] = component;
      else
        throw this.misshapen(
          'gradient',
          `must return numbers, but component ${i} is ${describe(component)}.`,
        );
    }
    this.proven.add('gradient');
  }

  private call(role: Role, x: Float64Array, isProbe: boolean): unknown {
    this.origin.prepare(isProbe);
    try {
      if (role !== 'valueAndGradient') return this.functions[role]?.(this.arrayOf(x));
      this.point.set(x);
      return this.functions.valueAndGradient?.(this.point, this.filled.fill(0));
    } catch (thrown) {
      const location = this.origin.locate(role, thrown);
      throw new EvaluationError(`${this.origin.nameOf(role)} threw ${describeThrown(thrown)}`, { location });
    }
  }

  private arrayOf(x: Float64Array): number[] {
    const array = this.template.slice();
    for (let i = 0; i < array.length; i++) array[i] = x[i];
    return array;
  }

  private wrongValue(role: Role, value: unknown): Error {
    let hint = '';
    if (value === undefined) hint = ' Is a return missing?';
    else if (role === 'valueAndGradient') hint = ' It takes (x, g), fills g and returns f.';
    else if (isList(value)) hint = ' To fit residuals, return the sum of their squares.';
    return this.misshapen(role, `must return a number, but returned ${describe(value)}.${hint}`, value);
  }

  private misshapen(role: Role, fault: string, returned?: unknown): Error {
    if (returned instanceof Promise) {
      // Nobody awaits it, and its failure must not end the thread.
      returned.catch(() => undefined);
      fault = 'returned a promise. It cannot be async: await its data at the top level of the file.';
    }
    const Fault = this.proven.has(role) ? EvaluationError : InputError;
    return new Fault(`${this.origin.nameOf(role)} ${fault}`, { location: this.origin.locate(role) });
  }

  /** Looks at the first value for signs that the functions and x0 do not fit together. */
  private checkFirst(x: Float64Array, value: number): void {
    const role = this.valueRole;
    const { f } = this.functions;
    if (Number.isNaN(value)) {
      const parameters = role === 'f' ? (f?.length ?? 1) : 1;
      const cause = causeOfNaN((trial) => this.attempt(trial), [...x], parameters);
      if (cause) throw this.misshapen(role, `is NaN at the start: ${cause}.`);
    } else if (role === 'valueAndGradient' && f) {
      const other = this.call('f', x, true);
      // Loose, since the two may round or be noisy in their own ways.
      if (
        typeof other === 'number' &&
        Math.abs(other - value) > 1e-3 * Math.max(Math.abs(value), NEAR_ZERO)
      ) {
        throw this.misshapen(
          role,
          `returns ${value} at the start, but ${this.origin.nameOf('f')} returns ${other}.`,
        );
      }
    }
  }

  private attempt(x: number[]): number {
    const { f, valueAndGradient } = this.functions;
    this.origin.prepare(true);
    try {
      return Number(
        valueAndGradient
          ? valueAndGradient(x as unknown as Float64Array, new Float64Array(x.length))
          : f?.(x),
      );
    } catch {
      return NaN;
    }
  }
}
