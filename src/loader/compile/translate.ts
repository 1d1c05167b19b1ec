// Turns a source file into JavaScript that Node 20 runs, with the lightest tool that covers its syntax.
import { extname } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { getLineInfo, parse, type Program } from 'acorn';
import type TypeScript from 'typescript';
import { InputError, type SourceLocation } from '../../base/errors';
import { requireBuilt } from './built';
import { erase, type Insertion } from './erase';
import { definesFields, type CompilerOptions } from './project';
import { namesIn, outerNames } from './scopes';

/** Decorators and `using` are later than this, so a file that has them goes on to TypeScript. */
const ECMA_VERSION = 2025;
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
  /** Still to be added to `code`. */
  insertions?: Insertion[];
}

/** `options` are the project's, and are asked for only where they matter. */
export function translate(
  path: string,
  source: string,
  options: () => CompilerOptions,
  distFolder: string,
): Translation {
  const dialect = DIALECTS[extname(path).toLowerCase()] ?? 'ts';
  const text = source.replace(/\r\n?/g, '\n').replace(/^#!/, '//').replace(ASSERT, '$1with  ');
  try {
    const quick = dialect.startsWith('js')
      ? parsed(path, { code: text })
      : withoutTypes(path, text, dialect, options);
    if (quick) return quick;
  } catch {
    // TypeScript knows all the syntax, and words a fault best.
  }
  return parsed(path, transpile(path, text, dialect, options(), distFolder));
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

function withoutTypes(
  path: string,
  text: string,
  dialect: Dialect,
  options: () => CompilerOptions,
): Translation | undefined {
  const erased = erase(text, dialect === 'tsx');
  const translation = parsed(path, { code: erased.code });
  const { program } = translation;
  if (!erased.agreesWith(program) || (erased.hasFields && !definesFields(options()))) return undefined;
  const unused = unusedImports(program);
  if (unused.length > 0 && !options().verbatimModuleSyntax) {
    program.body = program.body.filter((statement) => !unused.includes(statement));
    for (const { start, end } of unused) {
      const { code } = translation;
      translation.code = `${code.slice(0, start)};${code.slice(start + 1, end).replace(/./g, ' ')}${code.slice(end)}`;
    }
  }
  return { ...translation, insertions: erased.insertions };

  /** The statements that bring in nothing but types, for all that this file shows. */
  function unusedImports({ body }: Program): Program['body'] {
    const candidates = body.filter(
      (node) =>
        'source' in node &&
        node.source &&
        erased.code.slice(node.start + 'import'.length, node.source.start).trim(),
    );
    if (candidates.length === 0) return [];
    const { used, assignments } = outerNames(program);
    for (const name of assignments.flatMap(({ names }) => names)) used.add(name);
    for (const node of body)
      if (node.type === 'ExportNamedDeclaration' && !node.source)
        for (const name of node.specifiers.flatMap(({ local }) => namesIn(local))) used.add(name);
    return candidates.filter((node) =>
      node.type === 'ImportDeclaration'
        ? !node.specifiers.some(({ local }) => used.has(local.name))
        : node.type === 'ExportNamedDeclaration' && node.specifiers.length === 0,
    );
  }
}

/** Loading TypeScript takes several times as long as all the rest of a small run. */
function transpile(
  path: string,
  text: string,
  dialect: Dialect,
  options: CompilerOptions,
  distFolder: string,
): JavaScript {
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
      useDefineForClassFields: definesFields(options),
      experimentalDecorators: options.experimentalDecorators,
      emitDecoratorMetadata: options.emitDecoratorMetadata,
      verbatimModuleSyntax: options.verbatimModuleSyntax,
      jsx: /^react-jsx/i.test(options.jsx ?? '') ? ts.JsxEmit.ReactJSX : ts.JsxEmit.React,
      jsxFactory: options.jsxFactory,
      jsxFragmentFactory: options.jsxFragmentFactory,
      jsxImportSource: options.jsxImportSource,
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
