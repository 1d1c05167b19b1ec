// What the parts of an objective share while it is defined and run.
import type { Operators } from '../autodiff/operators';
import type { SourceLocation } from '../base/errors';
import type { Options } from '../base/options';
import type { Members } from '../loader/module/instantiate';
import type { Problem } from '../solver/types';
import type { AutomaticGradient, TracedFunction } from './automatic-gradient';
import type { DataPlace } from '../fit/read-data';
import type { Layout } from './layout';
import type { Signature, Trial } from './signature';
import type { CallLog, LoadedObjective, ObjectiveFunctions } from './types';

/** The copy of a file that records on a tape. */
export interface Tracer extends Omit<TracedFunction, 'call'> {
  /** Its exports, ready to repeat the last call of the plain ones. */
  members(): Members;
  /** For arithmetic of our own on its tape. */
  operators(): Operators;
}

/** The surroundings of one run's calls. */
export interface Session {
  /** Comes before each call of the user's code. */
  prepare(isQuiet: boolean): void;
  tracer?: Tracer;
}

/** Where an objective comes from. Bare functions have only their members. */
export interface Source {
  members: Members;
  /** The value of x0, after any function has been called. */
  x0: unknown;
  options: Options;
  exportName: string;
  /** The file's text. */
  text?: string;
  /** The exports that the file's own code reads. */
  usedExports?: string[];
  dataPlace?: DataPlace;
  /** Its gradient is known to be right, as that of a built-in problem is, and is not checked. */
  isTrusted?: boolean;
  /** The line that threw, or else where the export is declared. */
  locate?(name: string, thrown?: unknown): SourceLocation | undefined;
  session?(seed?: number): Session;
  /** Goes around the calls that are made while the objective is read. */
  trial?: <T>(call: () => T) => T;
}

/** What is known of an objective before any of its functions is called. */
export interface Context {
  source: Source;
  layout: Layout;
  x0: Float64Array;
  log: CallLog;
  warnings: string[];
  /** Counts as a call. */
  trial: Trial;
  locate: (name: string, thrown?: unknown) => SourceLocation | undefined;
  session: (seed?: number) => Session;
  problemOf: (form: Form, options: Options, isQuiet?: boolean) => Problem;
}

/** One way in which the user's code gives f. */
export interface Form {
  functions: Partial<Record<keyof ObjectiveFunctions, unknown>>;
  signatures: { f?: Signature; gradient?: Signature };
  automatic(tracer: Tracer): AutomaticGradient;
}

export interface Definition extends Pick<LoadedObjective, 'strategy' | 'data' | 'callEach'> {
  form: Form;
  /** Of the chosen export. */
  signature?: Signature;
}
