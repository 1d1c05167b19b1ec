import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { remember } from '../cache';
import type * as Compiler from '../compile/thread';
import type { CompiledFile, Constants, Members, Script } from '../types';
import { Registry } from './registry';

export type { Members };

/** What one copy of the user's code sees around it. */
export interface Environment {
  /** Loads a built-in module by name, or a CommonJS file by its absolute path. */
  require(id: string): unknown;
  /** Variables that hide the globals of the same names. */
  globals: Members;
  /** Changes compiled code before it runs. */
  transform?(name: string, code: string): string;
  /** Comes before each `await` at the top level. */
  onAwait?: () => void;
}

/** Runs `body` as a function of `variables`. */
export function runWith(body: string, filename: string, variables: Members): unknown {
  const names = Object.keys(variables);
  const run = remember(`${filename}(${names.join()})`, body, () =>
    compileFunction(body, names, { filename }),
  );
  return Reflect.apply(run, undefined, Object.values(variables));
}

/** Defines the modules of a compiled file. None of them runs until it is loaded. */
export function instantiate(
  compiled: CompiledFile,
  scriptName: string,
  environment: Environment,
  constants: Constants = {},
): Registry {
  // Compiled decorators have their metadata only where this symbol exists.
  (Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');
  const { compilerPath, unsaved } = compiled;
  const registry = new Registry({
    require: (id) => environment.require(id),
    compile(specifier, path, kind) {
      const { compileImport } = createRequire(compilerPath)(compilerPath) as typeof Compiler;
      const script = compileImport({ path, unsaved }, specifier, kind);
      if (script) define(script, script.id);
      return script?.id;
    },
  });
  const variables = {
    ...environment.globals,
    __host: registry,
    __constants: Object.assign(Object.create(null) as Constants, constants),
    __awaiting: environment.onAwait ?? (() => {}),
  };
  const define = ({ code, data }: Script, name: string): void => {
    Object.assign(registry.data, data);
    runWith(environment.transform?.(name, code) ?? code, name, variables);
  };
  define(compiled, scriptName);
  return registry;
}
