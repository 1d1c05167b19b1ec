import { EvaluationError, InputError, type SourceLocation } from '../base/errors';
import type { Bounds } from '../solver/types';
import { causeOfNaN } from './cause-of-nan';
import { describe, describeThrown, isList } from '../base/describe';
import type { Context, Form, Session } from './context';
import type { Layout } from './layout';
import type { UserFunction } from './signature';
import type { ObjectiveFunctions } from './types';

export type Role = keyof ObjectiveFunctions;

/** Values below this may be nothing but rounding. */
const NEAR_ZERO = 1e-9;

/** Calls the user's functions on copies of x, and checks what they return. */
export class UserFunctions {
  readonly size: number;
  /** No function may be called outside them. */
  readonly bounds?: Bounds;
  readonly names?: readonly string[];
  /** The gradient needs no check. */
  readonly isTrusted?: boolean;
  /** The function that supplies a gradient, if any. */
  readonly gradientRole?: 'gradient' | 'valueAndGradient';
  /** A fault in a function's first answer is bad input; a later one fails the run and keeps its best point. */
  private readonly proven = new Set<Role>();
  private readonly point: Float64Array;
  private readonly filled: Float64Array;

  private readonly functions: Form['functions'];
  private readonly layout: Layout;

  /** A quiet one drops all console output, and records no fault: it does not serve the user's own start. */
  constructor(
    private readonly form: Form,
    private readonly context: Context,
    private readonly session: Session,
    private readonly isQuiet = false,
  ) {
    const functions = (this.functions = form.functions);
    const layout = (this.layout = context.layout);
    this.size = layout.shape.size;
    this.bounds = layout.bounds;
    this.names = layout.names;
    this.isTrusted = context.source.isTrusted;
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
    this.point = new Float64Array(functions.valueAndGradient ? this.size : 0);
    this.filled = new Float64Array(this.point.length);
  }

  /** The function that gives values. */
  get valueRole(): Role {
    return this.functions.valueAndGradient ? 'valueAndGradient' : 'f';
  }

  /** `isExploring` marks a look around, which may well be outside f's domain. */
  value(x: Float64Array, isProbe = false, isExploring = false): number {
    const role = this.valueRole;
    const isAsked = !isProbe && !isExploring;
    const value = this.call(role, x, isProbe, isAsked);
    if (typeof value !== 'number') throw this.wrongValue(role, value);
    if (isAsked && !this.isQuiet && Number.isNaN(value)) this.context.log.faultPoint ??= Array.from(x);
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
    const fault = this.layout.shape.flatten(given, g);
    if (fault) throw this.misshapen('gradient', fault, given);
    this.proven.add('gradient');
  }

  /** f and any supplied gradient, with no call besides, for a debugger. */
  callOnce(x: Float64Array): number {
    const value = this.call(this.valueRole, x, false);
    if (typeof value !== 'number') throw this.wrongValue(this.valueRole, value);
    if (this.gradientRole) this.gradient(x, new Float64Array(this.size));
    return value;
  }

  /** The line that threw, or else where the function is declared. */
  locate(role: Role, thrown?: unknown): SourceLocation | undefined {
    return this.context.locate(role === 'f' ? this.context.source.exportName : role, thrown);
  }

  private nameOf(role: Role): string {
    return role === 'f' ? this.context.source.exportName.replace(/^default$/, 'The default export') : role;
  }

  private call(role: Role, x: Float64Array, isProbe: boolean, isAsked = false): unknown {
    const { log } = this.context;
    const callee = this.functions[role] as UserFunction;
    this.session.prepare(isProbe || this.isQuiet);
    if (role !== 'gradient') log.calls++;
    try {
      if (role !== 'valueAndGradient')
        return callee.apply(this.functions, this.form.signatures[role]?.passing(x) ?? []);
      this.point.set(x);
      return callee.call(this.functions, this.point, this.filled.fill(0));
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
    const f = this.functions.f as UserFunction | undefined;
    if (Number.isNaN(value)) {
      if (role === 'f' ? this.form.signatures.f?.kind !== 'whole' : !this.layout.shape.isFlat) return;
      const parameters = role === 'f' ? (f?.length ?? 1) : 1;
      const cause = causeOfNaN((variables) => this.attempt(variables), x, parameters, this.layout);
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

  private attempt(variables: unknown): number {
    const role = this.valueRole;
    const callee = this.functions[role] as UserFunction;
    this.session.prepare(true);
    this.context.log.calls++;
    try {
      return Number(role === 'f' ? callee(variables) : callee(variables, new Float64Array(this.size)));
    } catch {
      return NaN;
    }
  }
}
