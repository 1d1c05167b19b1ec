import * as fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as EnhancedResolve from 'enhanced-resolve';
import { isInstalled } from '../module/installed';
import type { ImportKind } from '../types';
import { requireBuilt } from './built';
import { Project, type CompilerOptions } from './project';
import type { SourceFiles } from './source-files';

/**
 * `bundled` files are compiled. `required` ones are left to Node's `require` at run time: built-in
 * modules, and CommonJS packages, which need no compiling and would take most of its time.
 */
export interface Import {
  kind: 'bundled' | 'required';
  path: string;
}

type Rules = Omit<EnhancedResolve.ResolveOptions, 'fileSystem'>;
type Found = EnhancedResolve.ResolveRequest & { path: string };

/** Node's rules. What only TypeScript or a bundler would find comes after all that Node would. */
const asNode = (kind: ImportKind): Rules => ({
  conditionNames: ['node', 'module-sync', kind],
  mainFields: ['main', 'module'],
  extensions: ['.js', '.json', '.node', '.ts', '.tsx', '.jsx', '.mts', '.mjs', '.cts', '.cjs'],
  extensionAlias: {
    '.js': ['.js', '.ts', '.tsx'],
    '.jsx': ['.jsx', '.tsx'],
    '.mjs': ['.mjs', '.mts'],
    '.cjs': ['.cjs', '.cts'],
  },
});

const RULES = {
  import: asNode('import'),
  require: asNode('require'),
  /** For a path in a TypeScript file. The source comes before any build of it. */
  source: {
    mainFields: ['main', 'module'],
    extensions: ['.ts', '.tsx', '.js', '.jsx'],
    extensionAlias: {
      '.ts': ['.ts', '.tsx', '.js', '.jsx'],
      '.js': ['.ts', '.tsx', '.js', '.jsx'],
      '.jsx': ['.tsx', '.ts', '.jsx', '.js'],
      '.mjs': ['.mts', '.mjs'],
      '.cjs': ['.cts', '.cjs'],
    },
  },
  config: {
    conditionNames: ['node', 'require'],
    mainFields: ['tsconfig'],
    mainFiles: ['tsconfig'],
    extensions: ['.json'],
  },
} satisfies Record<string, Rules>;

/** Finds the imports of one compilation. It remembers nothing longer: the user may install a package between runs. */
export class ImportResolver {
  readonly project: Project;
  private readonly resolvers = new Map<string, EnhancedResolve.Resolver>();

  constructor(
    private readonly files: SourceFiles,
    private readonly distFolder: string,
  ) {
    this.project = new Project(files, (folder, request) => this.lookUp(folder, request, 'config')?.path);
  }

  resolve(specifier: string, importer: string, kind: ImportKind): Import | undefined {
    if (isBuiltin(specifier)) return { kind: 'required', path: specifier };
    const request = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
    const folder = dirname(importer);
    if (request.startsWith('.') || isAbsolute(request)) {
      const source = /\.[cm]?js$/.test(importer) ? undefined : this.find(folder, request, 'source');
      return source ?? this.find(folder, request, kind) ?? this.findUnsaved(folder, request);
    }
    const targets = mapped(request, this.project.optionsOf(importer));
    const amongTargets = (rules: keyof typeof RULES): Import | undefined =>
      targets
        .map((path) => this.find(folder, path, rules))
        .find((found) => found && !/\.d\.[cm]?ts$/.test(found.path));
    const own = kind === 'import' && !importer.endsWith('.cts') ? 'import' : 'require';
    return (
      amongTargets('source') ??
      this.find(folder, request, own) ??
      this.find(folder, request, own === 'import' ? 'require' : 'import') ??
      amongTargets(kind) ??
      (request === 'ml-matrix'
        ? { kind: 'required', path: join(this.distFolder, 'ml-matrix.js') }
        : undefined)
    );
  }

  /** Such a file need not be on the disk at all. */
  private findUnsaved(folder: string, request: string): Import | undefined {
    const stem = resolve(folder, request);
    const candidates = [
      stem,
      ...RULES.import.extensions!.map((ending) => stem + ending),
      stem.replace(/js$/, 'ts'),
    ];
    const path = candidates.find((candidate) => this.files.isUnsaved(candidate));
    return path === undefined ? undefined : { kind: 'bundled', path };
  }

  private find(folder: string, request: string, rules: keyof typeof RULES): Import | undefined {
    const found = this.lookUp(folder, request, rules);
    if (found?.descriptionFilePath) this.files.note(found.descriptionFilePath);
    return found && { kind: isRequired(found) ? 'required' : 'bundled', path: found.path };
  }

  private lookUp(folder: string, request: string, rules: keyof typeof RULES): Found | undefined {
    const resolver = this.resolvers.get(rules) ?? this.createResolver(RULES[rules]);
    this.resolvers.set(rules, resolver);
    let found: EnhancedResolve.ResolveRequest | undefined;
    // With synchronous file calls, the callback runs before `resolve` returns.
    resolver.resolve({}, folder, request, {}, (_error, _path, result) => (found = result));
    return found?.path ? { ...found, path: found.path } : undefined;
  }

  private createResolver(rules: Rules): EnhancedResolve.Resolver {
    // A file without imports does not wait for it to load.
    const { ResolverFactory, CachedInputFileSystem } = requireBuilt<typeof EnhancedResolve>(
      this.distFolder,
      'enhanced-resolve',
    );
    const fileSystem = new CachedInputFileSystem(fs, Infinity);
    return ResolverFactory.createResolver({ ...rules, fileSystem, useSyncFileSystemCalls: true });
  }
}

/** Where `paths` or `baseUrl` put a name. An exact pattern wins, and then the one with the longest start. */
function mapped(request: string, { paths = {}, baseUrl }: CompilerOptions): string[] {
  if (Object.hasOwn(paths, request)) return paths[request];
  const [match] = Object.keys(paths)
    .map((pattern) => pattern.split('*'))
    .filter(
      ([start, end]) =>
        end !== undefined && request.startsWith(start) && request.slice(start.length).endsWith(end),
    )
    .sort(([a], [b]) => b.length - a.length);
  if (!match) return baseUrl ? [join(baseUrl, request)] : [];
  const middle = request.slice(match[0].length, request.length - match[1].length);
  return paths[match.join('*')].map((target) => target.replace('*', () => middle));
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
