import { basename, extname, isAbsolute, join } from 'node:path';
import { encodedMappings, presortedDecodedMap, type SourceMapSegment } from '@jridgewell/trace-mapping';
import { InputError } from '../../base/errors';
import { remember } from '../cache';
import { isInstalled } from '../module/installed';
import { notFound, type ModuleRecord } from '../module/registry';
import { TEXT_IMPORT } from '../text-import';
import type { CompiledFile, FileSource, ImportKind, Script } from '../types';
import { jsonNames } from './json';
import { moduleFunction, type ModuleFunction } from './module-function';
import { ImportResolver } from './resolve';
import { SourceFiles } from './source-files';
import type { ImportedName } from './survey';
import { rewritePackageFile } from './traced-package';
import { compileFault, translate } from './translate';
import { canonicalPath } from './unsaved';

/** Compiles a file and its imports to one script, which defines each of them for module/registry.ts. */
export function bundle(source: FileSource, distFolder: string): CompiledFile {
  const { path, unsaved } = source;
  const files = new SourceFiles(source);
  const graph = new ModuleGraph(files, distFolder, path);
  graph.add(path);
  const { exportsNothing = false, usedExports = [], constants = [] } = graph.modules.get(path)?.body ?? {};
  const required = [...graph.required].filter((id) => isAbsolute(id));
  return {
    path,
    unsaved,
    ...graph.script(),
    text: files.text(path),
    hash: files.hash(),
    files: files.all().filter((file) => file === path || !isInstalled(file)),
    constants,
    exportsNothing,
    usedExports,
    rewritten: Object.fromEntries(required.map((file) => [file, rewritePackageFile(file)])),
    compilerPath: join(distFolder, 'compiler-thread.js'),
  };
}

/** Compiles what a specifier names that was computed while `importer` ran. Undefined if there is no such thing. */
export function bundleImport(
  importer: FileSource,
  specifier: string,
  kind: ImportKind,
  distFolder: string,
): (Script & { id: string }) | undefined {
  const graph = new ModuleGraph(new SourceFiles(importer), distFolder);
  const id = graph.follow(specifier, importer.path, kind);
  return id === undefined ? undefined : { id, ...graph.script() };
}

interface Module {
  record: ModuleRecord;
  /** A data file has none. */
  body?: ModuleFunction;
  /** Undefined for CommonJS. */
  names?: string[];
}

/** The files that a file imports, directly or not. */
class ModuleGraph {
  /** By path, starting with the file that is run. */
  readonly modules = new Map<string, Module>();
  private readonly data: Record<string, string> = {};
  /** The ids that are left to Node's `require`. */
  readonly required = new Set<string>();
  /** The path by which each file was first met, by its canonical one. */
  private readonly paths = new Map<string, string>();
  private readonly resolver: ImportResolver;

  constructor(
    private readonly files: SourceFiles,
    private readonly distFolder: string,
    private readonly entry?: string,
  ) {
    this.resolver = new ImportResolver(files, distFolder);
  }

  /** Returns the path under which the file is kept. */
  add(path: string): string {
    const canonical = canonicalPath(path);
    const known = this.paths.get(canonical);
    if (known) return known;
    this.paths.set(canonical, path);
    const module = this.read(path);
    this.modules.set(path, module);
    if (module.body) module.record.resolved = this.addImports(module.body, path);
    return path;
  }

  /** Adds what a specifier names, and returns its id. */
  follow(specifier: string, importer: string, kind: ImportKind): string | undefined {
    const found = this.resolver.resolve(specifier, importer, kind);
    if (found?.kind === 'required') this.required.add(found.path);
    return found?.kind === 'bundled' ? this.add(found.path) : found?.path;
  }

  script(): Script {
    this.checkImportedNames();
    return { ...joined([...this.modules.values()]), data: this.data };
  }

  private checkImportedNames(): void {
    for (const { record, body } of this.modules.values()) {
      for (const { specifier, name, start } of body?.needed ?? []) {
        const path = record.resolved[`import ${specifier}`];
        if (!this.mayExport(path, name))
          throw compileFault(
            `No matching export in "${basename(path)}" for import "${name}"`,
            body?.locate(start),
          );
      }
    }
  }

  private mayExport(path: string, name: string, visited = new Set<string>()): boolean {
    if (visited.has(path)) return false;
    const module = this.modules.get(path);
    if (name === '*' || !module?.names || module.names.includes(name)) return true;
    const { resolved, stars } = module.record;
    visited.add(path);
    return (
      name !== 'default' &&
      stars.some((specifier) => this.mayExport(resolved[`import ${specifier}`], name, visited))
    );
  }

  private addImports(body: ModuleFunction, importer: string): ModuleRecord['resolved'] {
    const resolved: ModuleRecord['resolved'] = {};
    const statements = [...body.dependencies.keys()].map((specifier) => ['import', specifier] as const);
    for (const [kind, specifier] of [...statements, ...body.called]) {
      const offset = kind === 'import' ? body.dependencies.get(specifier) : undefined;
      try {
        let id = this.follow(specifier, importer, kind);
        // Where a package's ES module lacks a name, such as `default`, its CommonJS build may have it.
        const lacks = ({ specifier: from, name }: ImportedName): boolean =>
          from === specifier && !this.mayExport(id!, name);
        if (id && isInstalled(id) && !isInstalled(importer) && body.needed.some(lacks))
          id = this.follow(specifier, importer, 'require');
        if (id) resolved[`${kind} ${specifier}`] = id;
        // Only an import statement fails here: a call may be caught, or never be made.
        else if (offset !== undefined) throw new InputError(notFound(specifier));
      } catch (error) {
        if (!(error instanceof InputError) || error.location || offset === undefined) throw error;
        throw new InputError(error.message, { location: body.locate(offset) });
      }
    }
    return resolved;
  }

  private read(path: string): Module {
    const text = this.files.text(path);
    const ending = extname(path).toLowerCase();
    const record: ModuleRecord = { path, resolved: {}, dependencies: [], stars: [] };
    const isJson = ending === '.json';
    if (isJson || TEXT_IMPORT.test(ending)) {
      const names = ['default', ...(isJson ? jsonNames(path, text) : [])];
      this.data[path] = text;
      return { record: { ...record, data: isJson ? 'json' : 'text' }, names };
    }
    const { project } = this.resolver;
    const isEntry = path === this.entry;
    const write = (): ModuleFunction =>
      moduleFunction(
        translate(path, text, () => project.optionsOf(path), this.distFolder),
        isEntry,
      );
    const body = isInstalled(path) && !isEntry ? remember(`module ${path}`, text, write) : write();
    const { dependencies, called, stars, exported } = body;
    const importsAsNode = dependencies.size + called.length > 0 && project.importsAsNode(path);
    return {
      record: { ...record, dependencies: [...dependencies.keys()], stars, exported, importsAsNode },
      body,
      names: exported,
    };
  }
}

function joined(modules: Module[]): Pick<Script, 'code' | 'sourceMap'> {
  const parts = modules.map(({ record, body }) => `__host.define(${JSON.stringify(record)}, ${body?.code});`);
  const mappings = parts.flatMap((part, source) =>
    part.split('\n').map((_, line) => {
      const segments = modules[source].body?.mappings[line] ?? [];
      return segments.map(([column, , fromLine = 0, fromColumn = 0]): SourceMapSegment => [
        column,
        source,
        fromLine,
        fromColumn,
      ]);
    }),
  );
  const map = { version: 3 as const, names: [], sources: modules.map(({ record }) => record.path) };
  return {
    code: parts.join('\n'),
    sourceMap: JSON.stringify({
      ...map,
      mappings: encodedMappings(presortedDecodedMap({ ...map, mappings })),
    }),
  };
}
