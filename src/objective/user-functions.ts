import { EvaluationError, InputError, type SourceLocation } from '../base/errors';
import { describe, describeThrown, isList } from '../base/describe';
import type { AutomaticGradient } from './automatic-gradient';
import type { Tracer, UserCode } from './user-code';
import type { Signature, UserFunction } from './signature';
import type { ObjectiveFunctions } from './types';

export type Role = keyof ObjectiveFunctions;

/** One way in which the user's code gives f. */
export interface Functions {
  given: Partial<Record<Role, unknown>>;
  signatures: { f?: Signature; gradient?: Signature };
  automatic(tracer: Tracer): AutomaticGradient;
}

/** Values below this may be nothing but rounding. */
const NEAR_ZERO = 1e-9;

/** Calls the user's functions on copies of x, and checks what they return. */
export class UserFunctions {
  /** There only where the source of f is. */
  readonly automatic?: AutomaticGradient;
  /** The function that supplies a gradient, if any. */
  readonly gradientRole?: 'gradient' | 'valueAndGradient';
  /** A fault in a function's first answer is bad input; a later one fails the run and keeps its best point. */
  private readonly proven = new Set<Role>();
  private readonly point: Float64Array;
  private readonly filled: Float64Array;

  /** A quiet one drops all console output, and records no fault: it does not serve the user's own start. */
  constructor(
    private readonly functions: Functions,
    readonly code: UserCode,
    private readonly calls: UserCode['reading'],
    private readonly isQuiet = false,
  ) {
    const { given } = functions;
    for (const role of ['f', 'gradient', 'valueAndGradient'] as const) {
      if (given[role] === undefined || typeof given[role] === 'function') continue;
      throw this.misshapen(role, `must be a function, not ${describe(given[role])}.`);
    }
    if (!given.f && !given.valueAndGradient) {
      throw new InputError('The objective needs a function f or valueAndGradient.');
    }
    if (given.valueAndGradient) this.gradientRole = 'valueAndGradient';
    else if (given.gradient) this.gradientRole = 'gradient';
    this.point = new Float64Array(given.valueAndGradient ? code.shape.size : 0);
    this.automatic = calls.tracer && functions.automatic(calls.tracer);
    this.filled = new Float64Array(this.point.length);
  }

  /** The function that gives values. */
  get valueRole(): Role {
    return this.functions.given.valueAndGradient ? 'valueAndGradient' : 'f';
  }

  /** `isExploring` marks a look around, which may well be outside f's domain. */
  value(x: Float64Array, isProbe = false, isExploring = false): number {
    const role = this.valueRole;
    const isAsked = !isProbe && !isExploring;
    const value = this.call(role, x, isProbe, isAsked);
    if (typeof value !== 'number') throw this.wrongValue(role, value);
    if (isAsked && !this.isQuiet && Number.isNaN(value)) this.code.log.faultPoint ??= Array.from(x);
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
    const given = this.call('gradient', x, isProbe, !isProbe);
    const fault = this.code.shape.flatten(given, g);
    if (fault) throw this.misshapen('gradient', fault, given);
    this.proven.add('gradient');
  }

  /** f and any supplied gradient, with no call besides, for a debugger. */
  callOnce(x: Float64Array): number {
    const value = this.call(this.valueRole, x, false);
    if (typeof value !== 'number') throw this.wrongValue(this.valueRole, value);
    if (this.gradientRole) this.gradient(x, new Float64Array(x.length));
    return value;
  }

  /** The line that threw, or else where the function is declared. */
  locate(role: Role, thrown?: unknown): SourceLocation | undefined {
    return this.code.locate(role === 'f' ? this.code.exportName : role, thrown);
  }

  private nameOf(role: Role): string {
    return role === 'f' ? this.code.exportName.replace(/^default$/, 'The default export') : role;
  }

  private call(role: Role, x: Float64Array, isProbe: boolean, isAsked = false): unknown {
    const { log } = this.code;
    const callee = this.functions.given[role] as UserFunction;
    this.calls.prepare(isProbe || this.isQuiet);
    if (role !== 'gradient') log.calls++;
    try {
      if (role !== 'valueAndGradient')
        return callee.apply(this.functions.given, this.functions.signatures[role]?.passing(x) ?? []);
      this.point.set(x);
      return callee.call(this.functions.given, this.point, this.filled.fill(0));
    } catch (thrown) {
      if (isAsked && !this.isQuiet) log.faultPoint = Array.from(x);
      const location = this.locate(role, thrown);
      throw new EvaluationError(`${this.nameOf(role)} threw ${describeThrown(thrown)}`, { location });
    }
  }

  private wrongValue(role: Role, value: unknown): Error {
    let hint = '';
    if (value === undefined) hint = ' Is a return missing?';
    else if (role === 'valueAndGradient') hint = ' It takes (x, g), fills g and returns f.';
    else if (isList(value)) hint = ' To minimise the sum of their squares, export it as residuals.';
    return this.misshapen(role, `must return a number, but returned ${describe(value)}.${hint}`, value);
  }

  private misshapen(role: Role, fault: string, returned?: unknown): Error {
    if (returned instanceof Promise) {
      // Nobody awaits it, and its failure must not end the thread.
      returned.catch(() => undefined);
      fault = 'returned a promise. It cannot be async: await its data at the top level of the file.';
    }
    const Fault = this.proven.has(role) ? EvaluationError : InputError;
    return new Fault(`${this.nameOf(role)} ${fault}`, { location: this.locate(role) });
  }

  /** Looks at the first value for signs that the functions and x0 do not fit together. */
  private checkFirst(x: Float64Array, value: number): void {
    const role = this.valueRole;
    const f = this.functions.given.f as UserFunction | undefined;
    if (Number.isNaN(value)) {
      if (role === 'f' ? this.functions.signatures.f?.kind !== 'whole' : !this.code.shape.isFlat) return;
      const parameters = role === 'f' ? (f?.length ?? 1) : 1;
      const callee = this.functions.given[role] as UserFunction;
      const filled = role === 'f' ? [] : [new Float64Array(x.length)];
      const cause = this.code.misreading((variables) => callee(variables, ...filled), parameters, x);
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
          `returns ${value} at the start, but ${this.nameOf('f')} returns ${other}.`,
        );
      }
    }
  }
}
