import { basename } from 'node:path';
import { checkOptions } from '../base/check-options';
import { describe, describeThrown, isList } from '../base/describe';
import { EvaluationError, InputError, UserError, type SourceLocation } from '../base/errors';
import { counted, joined } from '../base/format';
import type { Options } from '../base/options';
import { Halt } from '../solver/budget';
import { Journal } from './journal';

const ROLES = ['method', 'lineSearch', 'secant', 'scaling'] as const;
export type Role = (typeof ROLES)[number];

/** A method file that has been loaded. */
export interface MethodSource {
  /** What messages call the file. */
  name: string;
  members: Record<string, unknown>;
  /** The file's line in the stack of what was thrown, or the `yield` of a generator; else where `name` is exported. */
  locate: (name: string, clue?: unknown) => SourceLocation;
  /** Comes before the file's code runs on, and gives it back its own random numbers. */
  resume(): void;
  /** Rejects with `never()` once nothing is left that could settle the promise. */
  settled<T>(promise: PromiseLike<T>, never: () => Error): Promise<T>;
}

/** The exports of a method file, for one run. A fault in them fails the run, with the file's line. */
export class OwnMethod {
  readonly options: Options;
  readonly warnings: string[] = [];
  readonly journal = new Journal();
  /** The functions that the file exports. */
  readonly roles: Role[];

  constructor(readonly source: MethodSource) {
    const { name, members } = source;
    this.options = checkOptions(members.options, "the method file's options", source.locate('options'));
    this.roles = ROLES.filter((role) => members[role] !== undefined);
    for (const role of this.roles) {
      if (typeof members[role] === 'function') continue;
      const advice =
        typeof members[role] === 'string' ? ' To choose one of ours, name it in the export options.' : '';
      throw this.refusal(role, `${role} must be a function, not ${describe(members[role])}.${advice}`);
    }
    const others = Object.keys(members).filter(
      (key) => typeof members[key] === 'function' && !this.has(key as Role),
    );
    if (this.roles.length === 0 && (members.options === undefined || others.length > 0)) {
      const found = others.length > 0 ? ` It exports ${joined(others)}.` : '';
      throw new InputError(
        `${name} is no method file: it must export a function ${ROLES.slice(0, -1).join(', ')} or scaling, or options alone.${found}`,
        { location: source.locate(others[0] ?? 'method') },
      );
    }
    for (const other of others) {
      const meant = ROLES.find((role) => role.toLowerCase() === other.toLowerCase().replaceAll('_', ''));
      if (meant) this.warnings.push(`The export ${other} of ${name} has no effect. Did you mean ${meant}?`);
    }
    if (this.isWhole) this.ignore(['secant', 'scaling'], 'the file exports a whole method');
  }

  /** Below all other options. Only the paper's rule can judge a method by its own iterates alone. */
  get defaults(): Options {
    return this.isWhole ? { stop: 'paper' } : {};
  }

  get isWhole(): boolean {
    return this.has('method');
  }

  /** Those of a run's options that the file's functions leave in use. */
  inUse(options: Options): Options {
    return Object.fromEntries(Object.entries(options).filter(([name]) => !this.replacerOf(name)));
  }

  /** Warnings for the rest of those that were `chosen` for the run. */
  idleOptions(chosen: Options = {}): string[] {
    return Object.keys(chosen).flatMap((name) => {
      const part = this.replacerOf(name);
      const advice = 'To change a constant of that file, use --set.';
      return part ? `The option ${name} has no effect: ${this.source.name} has ${part}. ${advice}` : [];
    });
  }

  has(role: Role): boolean {
    return this.roles.includes(role);
  }

  /** For a matrix: the options with a line search that the file's functions can work with. */
  onMatrix(options: Options): Options {
    const [role] = this.roles;
    if (!role) return options;
    const choice =
      options.method === 'krylov' ? 'method krylov' : options.lineSearch === 'exact' && 'exact line search';
    if (choice) throw this.refusal(role, `${role} does not go with the ${choice}. Choose another.`);
    return options.recipe === 'paper' ? options : { lineSearch: 'wolfe', ...options };
  }

  /** The driver for constraints keeps only the memory and its W₀. */
  meetConstraints(): void {
    this.ignore(['lineSearch', 'secant'], 'with constraints the solver takes its own steps');
    if (!this.isWhole) return;
    throw this.refusal(
      'method',
      'a whole method cannot run on a problem with constraints: it is not given them, and could not keep them. Use a built-in method.',
    );
  }

  /** Warns of those of `roles` that the file exports. */
  ignore(roles: Role[], reason: string): void {
    for (const role of roles.filter((each) => this.has(each))) {
      const warning = `The export ${role} of ${this.source.name} has no effect: ${reason}.`;
      if (!this.warnings.includes(warning)) this.warnings.push(warning);
    }
  }

  call(role: Role, input: object): unknown {
    this.source.resume();
    try {
      return (this.source.members[role] as (input: object) => unknown)(input);
    } catch (thrown) {
      throw this.blame(role, thrown);
    }
  }

  /** What came out of the file's code. Our own errors only pass through it, from f. */
  blame(role: Role, thrown: unknown): Error {
    if (thrown instanceof Halt || thrown instanceof UserError) return thrown;
    return this.fault(role, `threw ${describeThrown(thrown)}`, thrown);
  }

  /** `clue` shows the line. By default that is the file's call which is under way, if one is. */
  fault(role: Role, cause: string, clue: unknown = new Error()): EvaluationError {
    const location = this.source.locate(role, clue);
    return new EvaluationError(`${placeOf(location)}: ${role} ${cause}`, { location });
  }

  private refusal(role: Role, cause: string): InputError {
    const location = this.source.locate(role);
    return new InputError(`${placeOf(location)}: ${cause}`, { location });
  }

  private replacerOf(option: string): string | undefined {
    if (this.isWhole && ['method', 'memory'].includes(option)) return 'a whole method';
    const isOfSearch = ['lineSearch', 'sigma', 'mu', 'backtrack', 'lipschitz0'].includes(option);
    return isOfSearch && this.has('lineSearch') ? 'a line search of its own' : undefined;
  }
}

/** "mine.ts, line 3". A table of runs shows only their messages. */
export function placeOf({ file, line }: SourceLocation): string {
  return `${basename(file)}, line ${line}`;
}

/** Copies a vector that the user's code gave. If it is not as many finite numbers, says what it is. */
export function copyVector(target: Float64Array, given: unknown): string | undefined {
  if (!isList(given) || given.length !== target.length)
    return `${describe(given)}, where ${counted(target.length, 'number')} ${target.length > 1 ? 'were' : 'was'} expected`;
  for (let i = 0; i < target.length; i++) {
    const value = given[i];
    if (!Number.isFinite(value)) return `a vector whose entry ${i} is ${describe(value)}`;
    target[i] = value as number;
  }
  return undefined;
}
