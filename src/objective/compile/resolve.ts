import * as fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ResolverFactory, type ResolveRequest, type Resolver } from 'enhanced-resolve';
import { isInstalled } from '../module/installed';
import type { SourceFiles } from './source-files';

/**
 * `bundled` files go through esbuild. `required` ones are left to Node's `require` at run time: built-in
 * modules, and CommonJS packages, which need no compiling and would take most of its time.
 */
export interface Import {
  kind: 'bundled' | 'required';
  path: string;
}

const EXTENSIONS = ['.ts', '.tsx', '.js', '.mts', '.mjs', '.cts', '.cjs', '.json'];

// They read the disk each time: the user may install a package between two runs.
const resolvers = [createResolver('require'), createResolver('import')];

function createResolver(condition: string, tsconfig?: string): Resolver {
  return ResolverFactory.createResolver({
    fileSystem: fs,
    tsconfig,
    useSyncFileSystemCalls: true,
    conditionNames: ['node', condition],
    mainFields: ['main', 'module'],
    extensions: EXTENSIONS,
    extensionAlias: { '.js': ['.js', '.ts'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
  });
}

/** The nearest project file has its say last: reading it takes time, and a fault in it should not stop a run. */
function* resolversFor(folder: string): Generator<Resolver> {
  yield* resolvers;
  for (let parent = folder; parent !== dirname(parent); parent = dirname(parent)) {
    const config = ['tsconfig.json', 'jsconfig.json'].map((name) => join(parent, name)).find(fs.existsSync);
    if (!config) continue;
    yield createResolver('import', config);
    return;
  }
}

export function resolveImport(
  specifier: string,
  importer: string,
  files: SourceFiles,
  distFolder: string,
): Import | undefined {
  if (isBuiltin(specifier)) return { kind: 'required', path: specifier };
  const request = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
  const folder = dirname(importer);
  if (request.startsWith('.')) {
    // The editor names unsaved files by the path that the user sees, with symbolic links unresolved.
    const stem = resolve(folder, request);
    const candidates = [stem, ...EXTENSIONS.map((ending) => stem + ending), stem.replace(/js$/, 'ts')];
    const path = candidates.find((candidate) => files.isUnsaved(candidate));
    if (path) return { kind: 'bundled', path };
  }
  for (const resolver of resolversFor(folder)) {
    const found = lookUp(resolver, folder, request);
    if (found?.path)
      return { kind: isRequired(found.path, found) ? 'required' : 'bundled', path: found.path };
  }
  return specifier === 'ml-matrix' ? { kind: 'required', path: join(distFolder, 'ml-matrix.js') } : undefined;
}

function lookUp(resolver: Resolver, folder: string, request: string): ResolveRequest | undefined {
  let found: ResolveRequest | undefined;
  // With synchronous file calls, the callback runs before `resolve` returns.
  resolver.resolve({}, folder, request, {}, (_error, _path, result) => (found = result));
  return found;
}

function isRequired(path: string, { descriptionFileData: manifest }: ResolveRequest): boolean {
  const ending = extname(path);
  if (ending === '.node') return true;
  if (!isInstalled(path)) return false;
  if (ending !== '.js') return ending === '.cjs';
  // Packages made for bundlers have ES modules in .js files without saying so.
  return (
    manifest?.type !== 'module' &&
    !/^(import\s*[\s{*"']|export\s*[\s{*])/m.test(fs.readFileSync(path, 'utf8'))
  );
}
