// Writes a module as a generator function for module/registry.ts. Up to its `yield` it links: imports become
// variables, which the exporting module keeps up to date. After it comes the module's own code.
import { traceSegment, type SourceMapSegment } from '@jridgewell/trace-mapping';
import type { AnyNode } from 'acorn';
import MagicString from 'magic-string';
import type { SourceLocation } from '../../base/errors';
import { isInstalled } from '../module/installed';
import type { Constant } from '../types';
import { openConstants } from './constants';
import {
  declaredBy,
  DEFAULT_VARIABLE,
  survey,
  withoutExport,
  type ImportedName,
  type Survey,
} from './survey';
import { compileFault, locate, type Translation } from './translate';

/** What a stack or a breakpoint can point at: a word, a call, or a line's start. Not the numbers in a long table. */
const PLACES = /(?<![\w$])[A-Za-z_$]|\(|(?<=^[ \t]{0,80})\S/gm;

const quote = JSON.stringify;

export interface ModuleFunction extends Pick<Survey, 'dependencies' | 'called' | 'stars'> {
  /** An expression. */
  code: string;
  /** For each of its lines, where the parts came from. Segments name source 0. Empty for a package. */
  mappings: SourceMapSegment[][];
  /** Undefined for CommonJS, whose names show only when it has run. */
  exported?: string[];
  /** The exports that the module's own code reads. */
  usedExports: string[];
  /** The imports that the code reads. The others may be types. */
  needed: ImportedName[];
  /** The file that is run has no exports, so its top-level variables stand for them. */
  exportsNothing: boolean;
  constants: Constant[];
  locate: (offset: number) => SourceLocation | undefined;
}

export function moduleFunction(
  { path, code, map, program, insertions = [] }: Translation,
  isEntry: boolean,
): ModuleFunction {
  const place: ModuleFunction['locate'] = (offset) => locate(path, { code, map }, offset);
  const found = survey(program);
  const { declared, exports, imports, stars } = found;
  const hasExports = exports.size + stars.length > 0;
  const exportsNothing = isEntry && !hasExports && !found.usesCommonJs;
  const text = new MagicString(code);
  for (const [offset, added] of insertions) text.appendLeft(offset, added);
  for (const { start, end } of found.awaited)
    text.prependRight(start, ' (__awaiting(), ').appendLeft(end, ')');
  const watched = watchAssignments(text, found, place);
  const constants = isEntry ? openConstants(text, program, (offset) => place(offset)?.line) : [];
  if (exportsNothing)
    for (const [name, keyword] of declared) if (keyword !== 'import') exports.set(name, name);

  const publications = new Map<string, string>();
  for (const [name, local] of exports)
    publications.set(local, `${publications.get(local) ?? ''}__link.publish(${quote(name)}, ${local});`);
  const publish = (locals: Iterable<string>): string =>
    Array.from(locals, (local) => publications.get(local)).join('');

  for (const statement of program.body) {
    removeModuleSyntax(text, statement);
    const publication = publish(declaredBy(statement));
    if (publication) text.appendLeft(statement.end, `;${publication}`);
  }
  for (const { type, start, end } of found.importKeywords) {
    if (type === 'MetaProperty') text.update(start, end, '__link.meta');
    else text.update(start, start + 'import'.length, '__link.import');
  }

  // A module is strict, but a user's own that could not run so is let off.
  const isModule = /\.m[jt]s$/.test(path) || program.body.some(({ type }) => /^(Import|Export)/.test(type));
  const isStrict =
    (isModule && program.sourceType === 'module' && !found.needsSloppyMode) ||
    (!hasExports && program.body.some((node) => 'directive' in node && node.directive === 'use strict'));
  const linking = [
    isStrict ? '"use strict";' : '',
    ...imports.map(
      ({ specifier, name, local }) =>
        `var ${local}; __link.bind(${quote(specifier)}, ${quote(name)}, (__value) => { ${local} = __value; ${publish([local])} });`,
    ),
    ...watched.map(
      (local) => `var __assigned_${local} = (__value) => { ${publish([local])} return __value; };`,
    ),
    publish([...declared.keys()].filter((name) => declared.get(name) === 'function')),
  ];
  const variables = `__link, require, __filename, __dirname${hasExports ? '' : ', module, exports'}`;
  const head = `${found.awaited.length > 0 ? 'async ' : ''}function* (${variables}) { ${linking.join('')} yield;`;
  return {
    code: `${head}\n${text.toString()}\n;${publish(publications.keys())} }`,
    mappings: isInstalled(path) && !isEntry ? [] : [[], ...mappingsOf(text, map)],
    exported: hasExports || exportsNothing ? [...exports.keys()].sort() : undefined,
    usedExports: [...exports].filter(([, local]) => found.used.has(local)).map(([name]) => name),
    needed: imports.filter(({ local }) => found.used.has(local)),
    dependencies: found.dependencies,
    called: found.called,
    stars,
    exportsNothing,
    constants,
    locate: place,
  };
}

/** Makes each assignment to an exported variable publish it anew, and returns those variables. */
function watchAssignments(text: MagicString, found: Survey, place: ModuleFunction['locate']): string[] {
  const exported = new Set(found.exports.values());
  const watched = new Set<string>();
  for (const { node, names } of found.assignments) {
    for (const name of names) {
      const keyword = found.declared.get(name);
      if (keyword === 'const' || keyword === 'import')
        throw compileFault(
          `Cannot assign to "${name}", which is ${keyword === 'const' ? 'a constant' : 'an import'}`,
          place(node.start),
        );
      if (!exported.has(name)) continue;
      if (node.type === 'ForOfStatement' || node.type === 'ForInStatement')
        text.prependRight(node.body.start, `{ __assigned_${name}();`).appendLeft(node.body.end, '}');
      else text.prependRight(node.start, ` __assigned_${name}(`).appendLeft(node.end, ')');
      watched.add(name);
    }
  }
  return [...watched];
}

function removeModuleSyntax(text: MagicString, statement: AnyNode): void {
  const inner = withoutExport(statement);
  if (inner !== statement) {
    const isNameless = declaredBy(statement)[0] === DEFAULT_VARIABLE;
    text.update(statement.start, inner.start, isNameless ? `var ${DEFAULT_VARIABLE} = ` : ';');
  } else if (/^(Import|Export)/.test(statement.type)) text.update(statement.start, statement.end, ';');
  // Users' files may read a top-level variable before its declaration has run, and get undefined.
  if (inner.type === 'VariableDeclaration') text.update(inner.start, inner.start + inner.kind.length, 'var');
}

function mappingsOf(text: MagicString, map: Translation['map']): SourceMapSegment[][] {
  for (const { index } of text.original.matchAll(PLACES)) text.addSourcemapLocation(index);
  const { mappings } = text.generateDecodedMap();
  if (!map) return mappings;
  return mappings.map((segments) =>
    segments.flatMap(([column, , fromLine = 0, fromColumn = 0]): SourceMapSegment[] => {
      const origin = traceSegment(map, fromLine, fromColumn);
      return origin && origin.length !== 1 ? [[column, 0, origin[2], origin[3]]] : [];
    }),
  );
}
