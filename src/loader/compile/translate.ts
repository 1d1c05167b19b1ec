// Turns a source file into JavaScript that Node 20 runs, with the lightest tool that covers its syntax.
import { extname } from 'node:path';
import { originalPositionFor, TraceMap, type EncodedSourceMap } from '@jridgewell/trace-mapping';
import { getLineInfo, parse, type Program } from 'acorn';
import { transform } from 'sucrase';
import type TypeScript from 'typescript';
import { InputError, type SourceLocation } from '../../base/errors';
import { requireBuilt } from './built';

/** Decorators and `using` are later than this, so a file that has them goes on to TypeScript. */
const ECMA_VERSION = 2025;
/** What Sucrase gets wrong without a word: a namespace, a constant enum, and an enum in several parts. */
const BEYOND_SUCRASE = [
  /\b(namespace|module)(\s|\/\*.*?\*\/)+[\p{ID_Start}_$][\p{ID_Continue}$.]*(\s|\/\*.*?\*\/|\/\/.*\n)*\{/u,
  /\bconst\s+enum\b/,
  /\benum\s+(\S+)\s*\{[^]*\benum\s+\1\s*\{/,
];
/** The older keyword before an import's attributes. */
const ASSERT = /(\b(?:from|import)\s*['"][^'"\n]*['"] *)assert(?=\s*\{)/g;
/** The most characters of the source that a message repeats. */
const LONGEST_QUOTED = 30;

type Dialect = 'js' | 'jsx' | 'ts' | 'tsx';
const DIALECTS: Record<string, Dialect | undefined> = {
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.jsx': 'jsx',
  '.tsx': 'tsx',
};

interface JavaScript {
  code: string;
  /** From `code` to the file. There is none where they are the same. */
  map?: TraceMap;
}

/** It still has its imports and exports. */
export interface Translation extends JavaScript {
  path: string;
  program: Program;
}

export function translate(path: string, source: string, distFolder: string): Translation {
  const dialect = DIALECTS[extname(path).toLowerCase()] ?? 'ts';
  const text = source.replace(/\r\n?/g, '\n').replace(/^#!/, '//').replace(ASSERT, '$1with  ');
  try {
    if (dialect.startsWith('js')) return parsed(path, { code: text });
    if (!BEYOND_SUCRASE.some((pattern) => pattern.test(text))) return parsed(path, stripTypes(text, dialect));
  } catch {
    // TypeScript knows all the syntax, and words a fault best.
  }
  return parsed(path, transpile(path, text, dialect, distFolder));
}

export function compileFault(reason: string, location?: SourceLocation): InputError {
  return new InputError(`The code does not compile: ${reason.replace(/\.?$/, '.')}`, { location });
}

/** The place in the file of an offset in its translated code. */
export function locate(path: string, { code, map }: JavaScript, offset: number): SourceLocation | undefined {
  const position = getLineInfo(code, offset);
  const { line, column } = map ? originalPositionFor(map, position) : position;
  return line === null ? undefined : { file: path, line, column: column + 1 };
}

function stripTypes(text: string, dialect: Dialect): JavaScript {
  const { code, sourceMap } = transform(text, {
    transforms: dialect === 'tsx' ? ['typescript', 'jsx'] : ['typescript'],
    jsxRuntime: 'preserve',
    disableESTransforms: true,
    filePath: 'source',
    sourceMapOptions: { compiledFilename: 'code' },
  });
  return { code, map: new TraceMap(sourceMap as EncodedSourceMap) };
}

/** Loading TypeScript takes several times as long as all the rest of a small run. */
function transpile(path: string, text: string, dialect: Dialect, distFolder: string): JavaScript {
  const ts = requireBuilt<typeof TypeScript>(distFolder, 'typescript');
  // A constant enum may be used above its declaration.
  const hoist = (file: TypeScript.SourceFile): TypeScript.SourceFile => {
    const rank = (node: TypeScript.Node): number =>
      ts.isEnumDeclaration(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Const ? 0 : 1;
    return ts.factory.updateSourceFile(
      file,
      file.statements.toSorted((a, b) => rank(a) - rank(b)),
    );
  };
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    fileName: `source.${dialect}`,
    reportDiagnostics: true,
    transformers: { before: [() => hoist] },
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Preserve,
      jsx: ts.JsxEmit.React,
      newLine: ts.NewLineKind.LineFeed,
      removeComments: true,
      sourceMap: true,
    },
  });
  for (const { file, start = 0, length = 0, messageText } of diagnostics ?? []) {
    if (!file) continue;
    const reason = ts.flattenDiagnosticMessageText(messageText, ' ');
    const token = / expected\.$/.test(reason) && text.slice(start, start + length).trim();
    const found = token && token.length <= LONGEST_QUOTED ? `Unexpected "${token}". ` : '';
    throw compileFault(found + reason, locate(path, { code: text }, start));
  }
  const code = outputText.replace(/\/\/# sourceMappingURL=\S*$/, '');
  // It makes every script strict.
  return {
    code: text.includes('use strict') ? code : code.replace(/^"use strict";/, ''),
    map: new TraceMap(sourceMapText!),
  };
}

/** Reads the code as an ES module, or else by the laxer rules of CommonJS. */
function parsed(path: string, { code, map }: JavaScript): Translation {
  const faults: { message: string; pos: number }[] = [];
  for (const sourceType of ['module', 'commonjs'] as const) {
    try {
      const program = parse(code, { ecmaVersion: ECMA_VERSION, sourceType, preserveParens: true });
      return { path, code, map, program };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      faults.push(error as unknown as (typeof faults)[number]);
    }
  }
  const [{ message, pos }] = faults.sort((a, b) => b.pos - a.pos);
  throw compileFault(message.replace(/ \(\d+:\d+\)$/, ''), locate(path, { code, map }, pos));
}
