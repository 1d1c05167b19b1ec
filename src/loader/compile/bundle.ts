import { basename, extname, join } from 'node:path';
import { encodedMappings, presortedDecodedMap, type SourceMapSegment } from '@jridgewell/trace-mapping';
import { InputError } from '../../base/errors';
import { remember } from '../cache';
import { isInstalled } from '../module/installed';
import { notFound, type ModuleRecord } from '../module/registry';
import { TEXT_IMPORT } from '../text-import';
import type { CompiledFile, FileSource } from '../types';
import { jsonNames } from './json';
import { moduleFunction, type ModuleFunction } from './module-function';
import { ImportResolver } from './resolve';
import { SourceFiles } from './source-files';
import { rewritePackageFile } from './traced-package';
import { compileFault, translate } from './translate';
import { canonicalPath } from './unsaved';

/** Compiles a file and its imports to one script, which defines each of them for module/registry.ts. */
export function bundle(source: FileSource, distFolder: string): CompiledFile {
  const { path, unsaved } = source;
  const files = new SourceFiles(source);
  const graph = new ModuleGraph(files, distFolder);
  graph.add(path);
  graph.checkImportedNames();
  const { modules, data, required } = graph;
  const { exportsNothing = false, usedExports = [], constants = [] } = modules.get(path)?.body ?? {};
  return {
    path,
    text: files.text(path),
    hash: files.hash(),
    files: files.local(),
    packageFiles: [...modules.keys(), ...required].filter(isInstalled),
    unsaved,
    exportsNothing,
    usedExports,
    constants,
    ...script([...modules.values()]),
    data,
    rewritten: Object.fromEntries([...required].map((file) => [file, rewritePackageFile(file)])),
    compilerPath: join(distFolder, 'compiler-thread.js'),
  };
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
  /** By path, starting with the objective. */
  readonly modules = new Map<string, Module>();
  readonly data: Record<string, string> = {};
  /** The ids that are left to Node's `require`. */
  readonly required = new Set<string>();
  /** The path by which each file was first met, by its canonical one. */
  private readonly paths = new Map<string, string>();
  private readonly resolver: ImportResolver;

  constructor(
    private readonly files: SourceFiles,
    private readonly distFolder: string,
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

  checkImportedNames(): void {
    for (const { record, body } of this.modules.values()) {
      const resolved = new Map(record.resolved);
      for (const { specifier, name, start } of body?.needed ?? []) {
        const path = resolved.get(specifier)!;
        if (name !== '*' && !this.mayExport(path, name))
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
    if (!module?.names || module.names.includes(name)) return true;
    const { resolved, stars } = module.record;
    visited.add(path);
    return (
      name !== 'default' &&
      resolved.some(([specifier, id]) => stars.includes(specifier) && this.mayExport(id, name, visited))
    );
  }

  private addImports(body: ModuleFunction, importer: string): ModuleRecord['resolved'] {
    const resolved: ModuleRecord['resolved'] = [];
    for (const specifier of new Set([...body.dependencies.keys(), ...body.called])) {
      const offset = body.dependencies.get(specifier);
      try {
        const found = this.resolver.resolve(specifier, importer);
        if (found?.kind === 'required') this.required.add(found.path);
        if (found) resolved.push([specifier, found.kind === 'bundled' ? this.add(found.path) : found.path]);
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
    const record: ModuleRecord = { path, resolved: [], dependencies: [], stars: [] };
    const isJson = ending === '.json';
    if (isJson || TEXT_IMPORT.test(ending)) {
      const names = ['default', ...(isJson ? jsonNames(path, text) : [])];
      this.data[path] = text;
      return { record: { ...record, data: isJson ? 'json' : 'text' }, names };
    }
    const isObjective = this.modules.size === 0;
    const write = (): ModuleFunction => moduleFunction(translate(path, text, this.distFolder), isObjective);
    const body = isInstalled(path) && !isObjective ? remember(`module ${path}`, text, write) : write();
    const { dependencies, stars, exported } = body;
    return {
      record: { ...record, dependencies: [...dependencies.keys()], stars, exported },
      body,
      names: exported,
    };
  }
}

function script(modules: Module[]): Pick<CompiledFile, 'code' | 'sourceMap'> {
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
