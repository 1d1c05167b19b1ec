// Links and runs the modules of one copy of the user's code. compile/module-function.ts writes them.
import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ImportKind, Members } from '../types';
import { LinkedModule } from './linked-module';

export interface ModuleRecord {
  path: string;
  /** For each constant specifier that was found, the path of its file or the name of its built-in module. */
  resolved: Record<`${ImportKind} ${string}`, string>;
  /** The specifiers of the modules that must run first. */
  dependencies: string[];
  /** Those of `export * from`. */
  stars: string[];
  /** Its own names, if it is an ES module. */
  exported?: string[];
  /** Its default import of CommonJS is all of `module.exports`, whatever `__esModule` says. */
  importsAsNode?: boolean;
  /** For a file whose text is in the compiled file's `data`. */
  data?: 'json' | 'text';
}

/** What lies outside the compiled modules. */
export interface Outside {
  /** Loads a built-in module by name, or a CommonJS package's file by its path. */
  require(id: string): unknown;
  /** Defines what a computed specifier names, and returns its id. */
  compile(specifier: string, importer: string, kind: ImportKind): string | undefined;
}

type ModuleFunction = (this: unknown, ...variables: unknown[]) => Generator | AsyncGenerator;

class Module extends LinkedModule {
  /** The `module` of CommonJS. An ES module has none. */
  commonJs?: { exports: unknown };
  /** It is a CommonJS module as Node imports it. */
  asNode = false;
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

  /** The text of JSON and text files, by path. */
  readonly data: Record<string, string> = {};

  constructor(readonly outside: Outside) {}

  define(record: ModuleRecord, body?: ModuleFunction): void {
    if (!this.definitions.has(record.path)) this.definitions.set(record.path, { record, body });
  }

  /** Runs a module after those that it imports, and returns its namespace: at once, unless one of them awaits. */
  load(id: string, asNode = false): Members | Promise<Members> {
    const module = this.imported(id, asNode);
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
    if (module.commonJs) module.publishCommonJs(module.commonJs.exports, module.asNode);
  }

  private imported(id: string, asNode: boolean): Module {
    const module = this.link(id);
    const { commonJs } = module;
    // The ml-matrix that comes with us stands for that package's ES module too.
    if (!asNode || !commonJs || basename(id) === 'ml-matrix.js') return module;
    const view =
      this.modules.get(`as Node ${id}`) ??
      Object.assign(new Module(), { commonJs, asNode, dependencies: [module], start() {} });
    this.modules.set(`as Node ${id}`, view);
    return view;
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
        void (commonJs.exports = record?.data ? this.parse(record) : this.outside.require(id));
      return module;
    }

    const { path, resolved, dependencies, stars, importsAsNode = false } = record;
    const resolve = (kind: ImportKind, specifier: string): string => {
      const found = (resolved[`${kind} ${specifier}`] ??= this.outside.compile(specifier, path, kind)!);
      if (found) return found;
      throw Object.assign(new Error(notFound(specifier)), { code: 'MODULE_NOT_FOUND' });
    };
    const linked = (specifier: string): Module => this.imported(resolve('import', specifier), importsAsNode);
    module.dependencies = dependencies.map(linked);
    for (const specifier of stars) module.reexport(linked(specifier));
    const link = {
      meta: { filename: path, dirname: dirname(path), url: pathToFileURL(path).href },
      bind: (specifier: string, name: string, setter: (value: unknown) => void) =>
        linked(specifier).bind(name, setter),
      publish: (name: string, value: unknown) => module.publish(name, value),
      import: (specifier: string | URL) =>
        Promise.resolve().then(() => this.load(resolve('import', String(specifier)), importsAsNode)),
    };
    const require = Object.assign((specifier: string) => this.require(resolve('require', specifier)), {
      resolve: (specifier: string, options?: { paths?: string[] }) =>
        createRequire(path).resolve(specifier, options),
      // Equal to no module, so that a block under `require.main === module` stays out of a run.
      main: {},
    });
    const steps = body.call(
      module.commonJs?.exports,
      link,
      require,
      path,
      dirname(path),
      commonJs,
      commonJs.exports,
    );
    void steps.next();
    module.start = () => steps.next();
    return module;
  }

  require(id: string): unknown {
    if (!this.definitions.has(id)) return this.outside.require(id);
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
