import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { CompiledObjective } from '../types';

export type Members = Record<string, unknown>;

/** What one copy of the user's code sees around it. */
export interface Environment {
  /** Loads a built-in module by name, or a CommonJS file by its absolute path. */
  require(id: string): unknown;
  /** Variables that hide the globals of the same names. */
  globals: Members;
}

export interface Instance {
  /** There at once, unless the code threw or awaits at its top level. */
  readonly members?: Members;
  finished: Promise<Members>;
}

/** Runs `body` as a function of `variables`. */
export function runWith(body: string, filename: string, variables: Members, receiver?: unknown): unknown {
  const run = compileFunction(body, Object.keys(variables), { filename });
  return run.apply(receiver, Object.values(variables));
}

/** Runs the top level of compiled code. */
export function instantiate(
  { code, data, path }: CompiledObjective,
  scriptName: string,
  environment: Environment,
): Instance {
  let members: Members | undefined;
  const { resolve } = createRequire(path);
  const host = {
    // Equal to no module, so that a block under `require.main === module` stays out of a run.
    main: {},
    require: (id: string) => environment.require(id),
    data: (index: number): unknown => JSON.parse(data[index]),
    deliver: (exported: Members) => (members = exported),
    place: (filename: string) => ({
      filename,
      dirname: dirname(filename),
      url: pathToFileURL(filename).href,
    }),
  };
  const require = Object.assign((id: string) => environment.require(resolve(id)), { resolve });
  const variables = { ...environment.globals, require, __host: host };
  // The wrapper shares the code's first line, which is a comment or esbuild's own, so no position moves.
  const done = runWith(`return (async () => {${code}\n})();`, scriptName, variables) as Promise<void>;
  return { members, finished: done.then(() => members ?? {}) };
}
