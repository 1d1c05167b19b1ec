// The settings around a user's file: its tsconfig.json or jsconfig.json, and its package.json.
import { existsSync } from 'node:fs';
import { dirname, extname, join, relative, resolve, sep } from 'node:path';
import { isInstalled } from '../module/installed';
import type { SourceFiles } from './source-files';

/** Those that bear on what code means. Paths are absolute. */
export interface CompilerOptions {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  target?: string;
  module?: string;
  useDefineForClassFields?: boolean;
  experimentalDecorators?: boolean;
  emitDecoratorMetadata?: boolean;
  verbatimModuleSyntax?: boolean;
  jsx?: string;
  jsxFactory?: string;
  jsxFragmentFactory?: string;
  jsxImportSource?: string;
}

interface Config {
  extends?: string | string[];
  compilerOptions?: CompilerOptions;
  files?: string[];
  include?: string[];
  references?: { path: string }[];
  type?: string;
}

/** Reads each file when it is first needed. One that is broken counts as empty, and stops no run. */
export class Project {
  private readonly byFile = new Map<string, CompilerOptions>();

  /** `findConfig` resolves the `extends` of a config in a folder. */
  constructor(
    private readonly files: SourceFiles,
    private readonly findConfig: (folder: string, request: string) => string | undefined,
  ) {}

  optionsOf(file: string): CompilerOptions {
    const options = this.byFile.get(file) ?? (isInstalled(file) ? {} : this.read(file));
    this.byFile.set(file, options);
    return options;
  }

  /** Whether a file's default import of CommonJS is all of `module.exports`, even where that has a `default`. */
  importsAsNode(file: string): boolean {
    const ending = extname(file);
    if (/^\.[cm]/.test(ending)) return ending.startsWith('.m');
    const manifest = nearest(dirname(file), ['package.json']);
    if (!manifest || this.json(manifest).type !== 'module') return false;
    return ending === '.js' || /^node/i.test(this.optionsOf(file).module ?? 'node');
  }

  private read(file: string): CompilerOptions {
    const path = nearest(dirname(file), ['tsconfig.json', 'jsconfig.json']);
    if (!path) return {};
    try {
      const references = (this.json(path).references ?? []).map((reference) => {
        const target = resolve(dirname(path), reference.path);
        return target.endsWith('.json') ? target : join(target, 'tsconfig.json');
      });
      const owner = [path, ...references].find((config) => this.includes(config, file)) ?? path;
      const { options, pathsFolder } = this.inherited(owner, dirname(owner), []);
      const paths = Object.entries(options.paths ?? {}).map(([pattern, targets]): [string, string[]] => [
        pattern,
        targets.map((target) => placed(options.baseUrl ?? pathsFolder!, target, dirname(owner))),
      ]);
      return { ...options, paths: Object.fromEntries(paths) };
    } catch {
      return {};
    }
  }

  /** A config's options over those that it extends, and the folder of the one that gives `paths`. */
  private inherited(
    path: string,
    root: string,
    children: string[],
  ): { options: CompilerOptions; pathsFolder?: string } {
    const folder = dirname(path);
    const { extends: requests = [], compilerOptions: own = {} } = this.json(path);
    const layers = [requests]
      .flat()
      .map((request) => this.findConfig(folder, request))
      .flatMap((base) =>
        base && !children.includes(base) ? this.inherited(base, root, [...children, path]) : [],
      );
    const baseUrl = own.baseUrl && { baseUrl: placed(folder, own.baseUrl, root) };
    layers.push({ options: { ...own, ...baseUrl }, pathsFolder: own.paths && folder });
    return layers.reduce((base, next) => ({
      options: { ...base.options, ...next.options },
      pathsFolder: next.pathsFolder ?? base.pathsFolder,
    }));
  }

  /** Judged by the folders that a config names, up to their first wildcard. */
  private includes(path: string, file: string): boolean {
    const { files, include = files ? [] : ['.'] } = this.json(path);
    return [...(files ?? []), ...include].some(
      (pattern) =>
        relative(resolve(dirname(path), pattern.replace(/[^/]*[*?].*/, '')), file).split(sep)[0] !== '..',
    );
  }

  /** JSON that may have comments and trailing commas. */
  private json(path: string): Config {
    try {
      const text = this.files
        .settings(path)
        .replace(/("(?:\\.|[^"\\])*")|\/\/.*|\/\*[^]*?\*\//g, '$1')
        .replace(/("(?:\\.|[^"\\])*")|,(?=\s*[}\]])/g, '$1');
      return Object(JSON.parse(text)) as Config;
    } catch {
      return {};
    }
  }
}

/** Whether a class's fields are defined on each instance, as in JavaScript, rather than assigned. */
export function definesFields({ useDefineForClassFields, target = '' }: CompilerOptions): boolean {
  return useDefineForClassFields ?? !/^es([356]|201\d|202[01])$/i.test(target);
}

function placed(folder: string, path: string, root: string): string {
  return resolve(
    folder,
    path.replace('${configDir}', () => root),
  );
}

function nearest(folder: string, names: string[]): string | undefined {
  const here = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  return here ?? (dirname(folder) === folder ? undefined : nearest(dirname(folder), names));
}
