// What a file exports, or what the library is given, with its variables read. Every part of an objective is made from it.
import type { Operators } from '../autodiff/operators';
import { InputError, type SourceLocation } from '../base/errors';
import type { DataPlace } from '../fit/read-data';
import type { Members } from '../loader/types';
import type { Bounds } from '../solver/types';
import type { TracedFunction } from './automatic-gradient';
import { readBounds } from './bounds';
import { causeOfNaN } from './cause-of-nan';
import { ignoredExports } from './ignored-exports';
import { clamped, type Layout } from './layout';
import type { TypedStart } from './parse-start';
import type { Shape } from './shape';
import { parameterNames, signatureOf, type Signature, type Trial, type UserFunction } from './signature';
import { assignNamed, readStart } from './start';

/** The copy of a file that records on a tape. */
export interface Tracer extends Omit<TracedFunction, 'call'> {
  /** Its exports, ready to repeat the last call of the plain ones. */
  members(): Members;
  /** For arithmetic of our own on its tape. */
  operators(): Operators;
}

/** What only a file has. */
export interface FileDetails {
  text: string;
  /** The exports that the file's own code reads. */
  usedExports?: string[];
  dataPlace: DataPlace;
  /** The line that threw, or else where the export is declared. */
  locate(name: string, thrown?: unknown): SourceLocation | undefined;
  /** Begins a series of calls with its own random numbers. `prepare` comes before each. */
  calls(seed?: number): { prepare(isQuiet: boolean): void; tracer?: Tracer };
  /** Goes around the calls that are made while the objective is read. */
  trial?: <T>(call: () => T) => T;
}

export class UserCode implements Layout {
  readonly shape: Shape;
  names?: string[];
  readonly bounds?: Bounds;
  readonly x0: Float64Array;
  /** What reading the objective gave cause for. */
  readonly warnings: string[];
  /**
   * Over all solves: the calls of the function that gives values and, on the way from the user's start, the point at
   * which a function threw or else the first NaN.
   */
  readonly log: { calls: number; faultPoint?: number[] } = { calls: 0 };
  readonly reading: ReturnType<FileDetails['calls']>;

  /** `start` is the value of x0, after any function has been called. `typed` takes its place. */
  constructor(
    readonly members: Members,
    readonly exportName: string,
    start: unknown,
    typed: TypedStart = {},
    readonly file?: FileDetails,
  ) {
    this.reading = this.calls();
    ({ shape: this.shape, x0: this.x0 } = readStart(start, typed, this.locate('x0')));
    // Until a call has shown otherwise, a function with a parameter for each variable lends them its names.
    const isModel = exportName === 'model' && members.data !== undefined;
    const lent = parameterNames(members[exportName] as UserFunction)?.slice(isModel ? 1 : 0);
    this.names = this.shape.names() ?? (lent?.length === this.shape.size ? lent : undefined);
    if (typed.named) assignNamed(this.x0, typed.named, this);
    const { bounds, warnings } = readBounds(members, this, this.x0, this.locate, file?.usedExports);
    this.bounds = bounds;
    this.warnings = [...warnings, ...ignoredExports(members, exportName, file?.text)];
  }

  /** x0, within the bounds. */
  get start(): Float64Array {
    return clamped(this.x0, this.bounds);
  }

  readonly locate: FileDetails['locate'] = (name, thrown) => this.file?.locate(name, thrown);

  calls(seed?: number): ReturnType<FileDetails['calls']> {
    return this.file?.calls(seed) ?? { prepare: () => undefined };
  }

  /** A quiet call while the objective is read. It counts as a call. */
  attempt(call: () => unknown): { value?: unknown; thrown?: unknown } {
    this.reading.prepare(true);
    this.log.calls++;
    try {
      const value = this.file?.trial ? this.file.trial(call) : call();
      // Nobody awaits it, and its failure must not end the thread.
      if (value instanceof Promise) value.catch(() => undefined);
      return { value };
    } catch (thrown) {
      return { thrown: thrown ?? String(thrown) };
    }
  }

  readonly trial: Trial = (call) => this.attempt(call).value;

  /** How a function takes the variables, after any `leading` arguments. */
  signatureOf(callee: UserFunction, leading?: unknown[]): Signature {
    return signatureOf(callee, this.shape, this.start, this.trial, leading);
  }

  /** How a function that is NaN at x misreads its variables, if that is the reason rather than its domain. */
  misreading(value: (variables: unknown) => unknown, parameters: number, x = this.start): string | undefined {
    return causeOfNaN((variables) => Number(this.trial(() => value(variables))), x, parameters, this);
  }

  refusal(name: string, fault: string): InputError {
    return new InputError(`${name} ${fault}`, { location: this.locate(name) });
  }
}
