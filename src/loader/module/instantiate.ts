import { compileFunction } from 'node:vm';
import { remember } from '../cache';
import type { CompiledFile, Constants, Members } from '../types';
import { Registry } from './registry';

export type { Members };

/** What one copy of the user's code sees around it. */
export interface Environment {
  /** Loads a built-in module by name, or a CommonJS file by its absolute path. */
  require(id: string): unknown;
  /** Variables that hide the globals of the same names. */
  globals: Members;
}

/** Runs `body` as a function of `variables`. */
export function runWith(body: string, filename: string, variables: Members): unknown {
  const names = Object.keys(variables);
  const run = remember(`${filename}(${names.join()})`, body, () =>
    compileFunction(body, names, { filename }),
  );
  return run.apply(undefined, Object.values(variables));
}

/** Runs the top level of compiled code, and returns its namespace: at once, unless it awaits. */
export function instantiate(
  { code, data, path }: CompiledFile,
  scriptName: string,
  environment: Environment,
  constants: Constants = {},
): Members | Promise<Members> {
  // Compiled decorators have their metadata only where this symbol exists.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
  const registry = new Registry(data, (id) => environment.require(id));
  const __constants = Object.assign(Object.create(null) as Constants, constants);
  runWith(code, scriptName, { ...environment.globals, __host: registry, __constants });
  return registry.load(path);
}
