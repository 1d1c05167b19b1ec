import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { SourceLocation } from '../../base/errors';
import type { CompiledFile } from '../types';
import { placeOfGenerator } from './generator-place';
import { isInstalled } from './installed';

/** How the names of compiled code end. Both copies have the same lines. */
export const SCRIPT_NAMES = { plain: 'objective.plain.js', traced: 'objective.traced.js' };

const FRAME = /\w{8}\.objective\.(plain|traced)\.js(?=:(\d+):(\d+))/g;

/** The name under which a copy of a file appears in stacks. One run may load several files. */
export function scriptName({ hash }: CompiledFile, copy: keyof typeof SCRIPT_NAMES): string {
  return `${hash.slice(0, 8)}.${SCRIPT_NAMES[copy]}`;
}

/** Finds places in the user's own files. */
export class Locator {
  private map?: TraceMap;

  constructor(private readonly compiled: CompiledFile) {}

  /** The innermost line of the user's own code in an error's stack. */
  ofError(error: unknown): SourceLocation | undefined {
    const stack = (error as { stack?: unknown } | null | undefined)?.stack;
    if (typeof stack !== 'string') return undefined;
    for (const [name, copy, line, column] of stack.matchAll(FRAME)) {
      if (!this.compiled.hash.startsWith(name.slice(0, 8))) continue;
      // The rewrite moves columns, so there the line's start stands for them all.
      const location = this.original(Number(line), copy === 'plain' ? Number(column) - 1 : undefined);
      if (location && this.isOwn(location)) return location;
    }
    return undefined;
  }

  /** The `yield` at which a generator stands. */
  ofYield(generator: unknown): SourceLocation | undefined {
    const place = placeOfGenerator(generator);
    const location = place && this.original(place.lineNumber + 1, place.columnNumber);
    return location && this.isOwn(location) ? location : undefined;
  }

  /** Where the file declares an export. */
  ofExport(name: string): SourceLocation | undefined {
    const word = `${name.replace(/[^\w]/g, '\\$&')}(?![\\w$])`;
    const declaration = `(async\\s+)?(const|let|var|function\\s*\\*?)\\s*(?<![\\w$])${word}`;
    const patterns = [
      name === 'default' ? 'export\\s+default' : `export\\s+${declaration}`,
      `exports\\.${word}`,
      `^${declaration}`,
      `\\bexports?\\b.*\\b${word}`,
    ];
    const lines = this.compiled.text.split(/\r\n?|\n/);
    for (const pattern of patterns.map((source) => new RegExp(source))) {
      const index = lines.findIndex((line) => pattern.test(line) && !/^\s*(\/\/|\/?\*)/.test(line));
      if (index >= 0) return { file: this.compiled.path, line: index + 1 };
    }
    return undefined;
  }

  private isOwn({ file }: SourceLocation): boolean {
    return file === this.compiled.path || !isInstalled(file);
  }

  private original(line: number, column: number | undefined): SourceLocation | undefined {
    const text = this.compiled.code.split('\n', line)[line - 1];
    if (text === undefined) return undefined;
    this.map ??= new TraceMap(this.compiled.sourceMap);
    const found = originalPositionFor(this.map, { line, column: column ?? Math.max(0, text.search(/\S/)) });
    if (!found.source) return undefined;
    const file = this.map.sources[this.map.resolvedSources.indexOf(found.source)];
    if (!file) return undefined;
    return column === undefined
      ? { file, line: found.line }
      : { file, line: found.line, column: found.column + 1 };
  }
}
