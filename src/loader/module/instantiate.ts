import { compileFunction } from 'node:vm';
import type { CompiledObjective } from '../../objective/types';
import type { Members } from './linked-module';
import { Registry } from './registry';

export type { Members };

/** What one copy of the user's code sees around it. */
export interface Environment {
  /** Loads a built-in module by name, or a CommonJS file by its absolute path. */
  require(id: string): unknown;
  /** Variables that hide the globals of the same names. */
  globals: Members;
}

export interface Instance {
  /** There at once, unless the code awaits at its top level. */
  readonly members?: Members;
  finished: Promise<Members>;
}

/** Runs `body` as a function of `variables`. */
export function runWith(body: string, filename: string, variables: Members, receiver?: unknown): unknown {
  const run = compileFunction(body, Object.keys(variables), { filename });
  return run.apply(receiver, Object.values(variables));
}

/** Runs the top level of compiled code. What that throws before it first awaits is thrown here. */
export function instantiate(
  { code, data, path }: CompiledObjective,
  scriptName: string,
  environment: Environment,
): Instance {
  // Compiled decorators have their metadata only where this symbol exists.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
  const registry = new Registry(data, (id) => environment.require(id));
  runWith(code, scriptName, { ...environment.globals, __host: registry });
  const loaded = registry.load(path);
  return loaded instanceof Promise
    ? { finished: loaded }
    : { members: loaded, finished: Promise.resolve(loaded) };
}
