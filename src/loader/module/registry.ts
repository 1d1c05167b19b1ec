// Links and runs the modules of one copy of the user's code. compile/module-function.ts writes them.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Members } from '../types';
import { LinkedModule } from './linked-module';

export interface ModuleRecord {
  path: string;
  /** Each constant specifier that was found, with the path of its file or the name of its built-in module. */
  resolved: [specifier: string, id: string][];
  /** The specifiers of the modules that must run first. */
  dependencies: string[];
  /** Those of `export * from`. */
  stars: string[];
  /** Its own names, if it is an ES module. */
  exported?: string[];
  /** For a file whose text is in the compiled file's `data`. */
  data?: 'json' | 'text';
}

type ModuleFunction = (this: unknown, ...variables: unknown[]) => Generator | AsyncGenerator;

class Module extends LinkedModule {
  /** The `module` of CommonJS. An ES module has none. */
  commonJs?: { exports: unknown };
  dependencies: Module[] = [];
  /** Runs its own code, unless that has begun. */
  start?: () => unknown;
  /** Its code, where that awaits at the top level. */
  pending?: Promise<unknown>;
  failure?: { error: unknown };
}

export function notFound(specifier: string): string {
  const name = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
  return `Cannot find "${specifier}". ${name ? `Install it with: npm install ${name}` : 'Check its path.'}`;
}

export class Registry {
  private readonly definitions = new Map<string, { record: ModuleRecord; body?: ModuleFunction }>();
  private readonly modules = new Map<string, Module>();

  /** `requireNative` loads a built-in module by name, or a CommonJS package's file by its path. */
  constructor(
    private readonly data: Record<string, string>,
    private readonly requireNative: (id: string) => unknown,
  ) {}

  define(record: ModuleRecord, body?: ModuleFunction): void {
    this.definitions.set(record.path, { record, body });
  }

  /** Runs a module after those that it imports, and returns its namespace: at once, unless one of them awaits. */
  load(id: string): Members | Promise<Members> {
    const module = this.link(id);
    const steps = this.evaluate(module, new Set());
    const proceed = (): Members | Promise<Members> => {
      const step = steps.next();
      return step.done ? module.namespace : step.value.then(proceed);
    };
    return proceed();
  }

  /** What it yields must settle before it goes on. */
  private *evaluate(module: Module, visited: Set<Module>): Generator<Promise<unknown>, void> {
    if (visited.has(module)) return;
    visited.add(module);
    if (module.failure) throw module.failure.error;
    if (module.start) for (const dependency of module.dependencies) yield* this.evaluate(dependency, visited);
    const { start } = module;
    module.start = undefined;
    try {
      const step = start?.();
      if (step instanceof Promise) module.pending = step;
    } catch (error) {
      module.failure = { error };
      throw error;
    }
    if (module.pending) yield module.pending;
    if (module.commonJs) module.publishCommonJs(module.commonJs.exports);
  }

  /** Connects a module to all that it imports. None of their own code runs yet. */
  private link(id: string): Module {
    const known = this.modules.get(id);
    if (known) return known;
    const { record, body } = this.definitions.get(id) ?? {};
    const module = new Module(record?.exported);
    this.modules.set(id, module);
    const commonJs = { exports: {} as unknown };
    if (!record?.exported) module.commonJs = commonJs;
    if (!record || !body) {
      module.start = () =>
        void (commonJs.exports = record?.data ? this.parse(record) : this.requireNative(id));
      return module;
    }

    const { path, dependencies, stars } = record;
    const resolve = resolverOf(record);
    const linked = (specifier: string): Module => this.link(resolve(specifier));
    module.dependencies = dependencies.map(linked);
    for (const specifier of stars) module.reexport(linked(specifier));
    const link = {
      meta: { filename: path, dirname: dirname(path), url: pathToFileURL(path).href },
      bind: (specifier: string, name: string, setter: (value: unknown) => void) =>
        linked(specifier).bind(name, setter),
      publish: (name: string, value: unknown) => module.publish(name, value),
      import: (specifier: string) => Promise.resolve().then(() => this.load(resolve(specifier))),
    };
    const require = Object.assign((specifier: string) => this.require(resolve(specifier)), {
      resolve: (specifier: string, options?: { paths?: string[] }) =>
        createRequire(path).resolve(specifier, options),
      // Equal to no module, so that a block under `require.main === module` stays out of a run.
      main: {},
    });
    const steps = body.call(commonJs.exports, link, require, path, dirname(path), commonJs, commonJs.exports);
    void steps.next();
    module.start = () => steps.next();
    return module;
  }

  private require(id: string): unknown {
    if (!this.definitions.has(id)) return this.requireNative(id);
    const module = this.link(id);
    if (!this.evaluate(module, new Set()).next().done)
      throw new Error(`${id} awaits at its top level, so it must be imported, not required`);
    return module.commonJs
      ? module.commonJs.exports
      : Object.defineProperty(module.namespace, '__esModule', { value: true });
  }

  private parse({ path, data }: ModuleRecord): unknown {
    return data === 'json' ? JSON.parse(this.data[path]) : this.data[path];
  }
}

/** From a module's specifiers to ids. Node resolves those that are computed while it runs. */
function resolverOf({ path, resolved }: ModuleRecord): (specifier: string) => string {
  const ids = new Map(resolved);
  return (specifier) => {
    try {
      return ids.get(specifier) ?? createRequire(path).resolve(specifier);
    } catch (error) {
      throw Object.assign(new Error(notFound(specifier)), { code: (error as NodeJS.ErrnoException).code });
    }
  };
}
