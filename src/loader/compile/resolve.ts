import * as fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as EnhancedResolve from 'enhanced-resolve';
import { isInstalled } from '../module/installed';
import { requireBuilt } from './built';
import type { SourceFiles } from './source-files';

/**
 * `bundled` files are compiled. `required` ones are left to Node's `require` at run time: built-in
 * modules, and CommonJS packages, which need no compiling and would take most of its time.
 */
export interface Import {
  kind: 'bundled' | 'required';
  path: string;
}

const EXTENSIONS = ['.ts', '.tsx', '.js', '.mts', '.mjs', '.cts', '.cjs', '.json'];

type Found = EnhancedResolve.ResolveRequest & { path: string };

/** A CommonJS file that only hands on another. */
const FORWARDING = /^module\.exports\s*=\s*require\(\s*['"](\.[^'"]+)['"]\s*\);?\s*$/m;

/** Finds the imports of one compilation. It remembers nothing longer: the user may install a package between runs. */
export class ImportResolver {
  private readonly resolvers = new Map<string, EnhancedResolve.Resolver>();
  private readonly known = new Map<string, Import | undefined>();

  constructor(
    private readonly files: SourceFiles,
    private readonly distFolder: string,
  ) {}

  resolve(specifier: string, importer: string): Import | undefined {
    if (isBuiltin(specifier)) return { kind: 'required', path: specifier };
    const request = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
    const folder = dirname(importer);
    const key = `${folder}\0${request}`;
    if (!this.known.has(key))
      this.known.set(key, this.findUnsaved(folder, request) ?? this.find(folder, request));
    return this.known.get(key);
  }

  /** Such a file need not be on the disk at all. */
  private findUnsaved(folder: string, request: string): Import | undefined {
    if (!request.startsWith('.')) return undefined;
    const stem = resolve(folder, request);
    if (isInstalled(stem)) return undefined;
    const candidates = [stem, ...EXTENSIONS.map((ending) => stem + ending), stem.replace(/js$/, 'ts')];
    const path = candidates.find((candidate) => this.files.isUnsaved(candidate));
    return path === undefined ? undefined : { kind: 'bundled', path };
  }

  private find(folder: string, request: string): Import | undefined {
    const found =
      this.lookUp(folder, request, 'require') ??
      this.lookUp(folder, request, 'import') ??
      // The project file has its say last: reading it takes time, and a fault in it should not stop a run.
      this.lookUp(folder, request, 'import', projectFile(folder));
    if (!found)
      return request === 'ml-matrix'
        ? { kind: 'required', path: join(this.distFolder, 'ml-matrix.js') }
        : undefined;
    const entry = (this.isShim(found) && this.lookUp(folder, request, 'import')) || found;
    return { kind: isRequired(entry) ? 'required' : 'bundled', path: entry.path };
  }

  /** Whether a package's CommonJS entry only hands on an ES module, which older releases of Node cannot require. */
  private isShim(entry: Found): boolean {
    if (!/\.c?js$/.test(entry.path) || !isRequired(entry)) return false;
    const target = FORWARDING.exec(fs.readFileSync(entry.path, 'utf8'))?.[1];
    const found = target && this.lookUp(dirname(entry.path), target, 'require');
    return found ? /\.m?js$/.test(found.path) && !isRequired(found) : false;
  }

  private lookUp(folder: string, request: string, condition: string, tsconfig?: string): Found | undefined {
    const key = `${condition} ${tsconfig}`;
    const resolver = this.resolvers.get(key) ?? this.createResolver(condition, tsconfig);
    this.resolvers.set(key, resolver);
    let found: EnhancedResolve.ResolveRequest | undefined;
    // With synchronous file calls, the callback runs before `resolve` returns.
    resolver.resolve({}, folder, request, {}, (_error, _path, result) => (found = result));
    return found?.path ? { ...found, path: found.path } : undefined;
  }

  private createResolver(condition: string, tsconfig?: string): EnhancedResolve.Resolver {
    // A file without imports does not wait for it to load.
    const { ResolverFactory, CachedInputFileSystem } = requireBuilt<typeof EnhancedResolve>(
      this.distFolder,
      'enhanced-resolve',
    );
    return ResolverFactory.createResolver({
      fileSystem: new CachedInputFileSystem(fs, Infinity),
      tsconfig,
      useSyncFileSystemCalls: true,
      conditionNames: ['node', condition],
      mainFields: ['main', 'module'],
      extensions: EXTENSIONS,
      extensionAlias: { '.js': ['.js', '.ts'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
    });
  }
}

function projectFile(folder: string): string | undefined {
  const here = ['tsconfig.json', 'jsconfig.json'].map((name) => join(folder, name)).find(fs.existsSync);
  return here ?? (dirname(folder) === folder ? undefined : projectFile(dirname(folder)));
}

function isRequired({ path, descriptionFileData: manifest }: Found): boolean {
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
