import { basename, extname } from 'node:path';
import {
  build,
  type BuildFailure,
  type Loader,
  type Message,
  type Plugin,
} from 'esbuild-wasm/esm/browser.js';
import { InputError } from '../../base/errors';
import type { CompiledObjective, ObjectiveSource } from '../types';
import { attachJson, rewritePackageFile } from './attachments';
import { resolveImport } from './resolve';
import { SourceFiles } from './source-files';

const LOADERS: Record<string, Loader> = {
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.jsx': 'jsx',
  '.tsx': 'tsx',
  '.json': 'json',
  '.txt': 'text',
  '.csv': 'text',
  '.tsv': 'text',
};

/** What a module knows of its own place. Each file that asks gets its own `__place`. */
const PLACE = {
  __dirname: '__place.dirname',
  __filename: '__place.filename',
  'import.meta': '__place',
  'require.main': '__host.main',
};
const ASKS_FOR_PLACE = /__dirname|__filename|import\s*\.\s*meta/;

/** The namespace of our paths, which esbuild puts before them in messages and source maps. */
const OWN = 'own';

/**
 * Compiles a file and its imports to one script with neither imports nor exports. It is an ES module
 * by format, since only that allows `await` at the top level.
 */
export async function bundle(source: ObjectiveSource, distFolder: string): Promise<CompiledObjective> {
  const { path } = source;
  const files = new SourceFiles(source);
  const text = files.text(path);
  const modules = new Modules(path, files, distFolder);
  const { outputFiles } = await build({
    stdin: { contents: 'import * as members from "objective"; __host.deliver(members);' },
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    outfile: '/objective.js',
    sourcemap: 'external',
    sourcesContent: false,
    charset: 'utf8',
    logLevel: 'silent',
    logOverride: { 'import-is-undefined': 'silent' },
    define: PLACE,
    plugins: [modules.plugin()],
  }).catch((failure: BuildFailure) => {
    throw failure.errors?.length ? modules.refusal(failure.errors[0]) : failure;
  });
  const [map, script] = ['.map', '.js'].map(
    (ending) => outputFiles.find((file) => file.path.endsWith(ending))!.text,
  );
  const sourceMap = JSON.parse(map) as { sources: string[] };
  sourceMap.sources = sourceMap.sources.map((name) => modules.pathOf(name) ?? '');
  const rewritten = Object.fromEntries([...modules.required].map((file) => [file, rewritePackageFile(file)]));
  return {
    path,
    text,
    hash: files.hash(),
    code: script,
    sourceMap: JSON.stringify(sourceMap),
    data: modules.data,
    rewritten,
  };
}

/** Feeds files to esbuild, which has no file system here. It knows them by number, so no path is mangled. */
class Modules {
  readonly data: string[] = [];
  /** The ids that are left to `require`. */
  readonly required = new Set<string>();
  private readonly paths: string[] = [];
  /** The files that some `require` call asks for. */
  private readonly called = new Set<string>();

  constructor(
    private readonly entry: string,
    private readonly files: SourceFiles,
    private readonly distFolder: string,
  ) {}

  plugin(): Plugin {
    return {
      name: 'objective',
      setup: (hooks) => {
        hooks.onResolve({ filter: /.*/ }, ({ path: specifier, importer, namespace, kind }) => {
          if (namespace !== OWN) return this.enrol(this.entry);
          const from = this.paths[Number(importer)];
          const found = resolveImport(specifier, from, this.files, this.distFolder);
          if (found && kind === 'require-call') this.called.add(found.path);
          if (found?.kind === 'required') this.required.add(found.path);
          if (found?.kind === 'bundled') return this.enrol(found.path);
          // Left to esbuild, which fails except in a `try`, where an import is optional.
          return found && { path: found.path, namespace: 'required' };
        });
        hooks.onLoad({ filter: /.*/, namespace: 'required' }, ({ path }) => ({
          contents: `module.exports = __host.require(${JSON.stringify(path)});`,
        }));
        hooks.onLoad({ filter: /.*/, namespace: OWN }, ({ path }) => this.load(this.paths[Number(path)]));
      },
    };
  }

  pathOf(name: string): string | undefined {
    return name.startsWith(`${OWN}:`) ? this.paths[Number(name.slice(OWN.length + 1))] : undefined;
  }

  refusal({ text, location, detail }: Message): InputError {
    const file = location && this.pathOf(location.file);
    const message = detail instanceof InputError ? detail.message : this.explain(text);
    if (!file) return new InputError(message);
    // esbuild counts columns in bytes.
    const before = Buffer.from(location.lineText).subarray(0, location.column).toString();
    const column = before.replace(/^var __place = __host\.place\(".*?"\);/, '').length + 1;
    return new InputError(message, { location: { file, line: location.line, column } });
  }

  private explain(text: string): string {
    const missing = /^Could not resolve "(.*)"$/.exec(text)?.[1];
    if (missing === undefined) {
      const named = text.replace(new RegExp(`${OWN}:\\d+`, 'g'), (name) =>
        basename(this.pathOf(name) ?? name),
      );
      return `The code does not compile: ${named}.`;
    }
    const name = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(missing)?.[0];
    return `Cannot find "${missing}". ${name ? `Install it with: npm install ${name}` : 'Check its path.'}`;
  }

  private enrol(path: string): { path: string; namespace: string } {
    if (!this.paths.includes(path)) this.paths.push(path);
    return { path: String(this.paths.indexOf(path)), namespace: OWN };
  }

  private load(path: string): { contents: string; loader: Loader } {
    const loader = LOADERS[extname(path).toLowerCase()] ?? 'ts';
    const text = this.files.text(path);
    const standIn = loader === 'json' && attachJson(text, this.called.has(path), this.data);
    if (standIn) return { contents: standIn, loader: 'js' };
    if (loader === 'json' || loader === 'text' || !ASKS_FOR_PLACE.test(text))
      return { contents: text, loader };
    // On the first line, so that line numbers stay.
    return {
      contents: `var __place = __host.place(${JSON.stringify(path)});${text.replace(/^#!/, '//')}`,
      loader,
    };
  }
}
