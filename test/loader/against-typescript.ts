// Compares what the loader makes of a TypeScript file with TypeScript's own output, as syntax trees.
import { resolve } from 'node:path';
import { parse } from 'acorn';
import MagicString from 'magic-string';
import ts from 'typescript';
import { translate } from '../../src/loader/compile/translate';

const OPTIONS = { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true } as const;

/** A tree without places and spelling, and without what makes no difference to the program. */
function treeOf(code: string): string {
  const isIdle = (node) =>
    node?.type === 'EmptyStatement' ||
    node?.directive === 'use strict' ||
    (node?.type === 'ExportNamedDeclaration' &&
      !node.declaration &&
      !node.source &&
      node.specifiers.length === 0);
  return JSON.stringify(parse(code, OPTIONS), function (key, value) {
    if (key === 'start' || key === 'end' || key === 'raw') return undefined;
    // TypeScript drops the brackets of (a?.b)?.c.
    if (value?.type === 'ChainExpression' && this.optional && key !== 'property') return value.expression;
    // An import of a name that is never read may stay, as long as its module runs in both or in neither.
    if (value?.type === 'ImportDeclaration') return value.source.value;
    return Array.isArray(value)
      ? value.filter((node) => !isIdle(node))
      : typeof value === 'bigint'
        ? `${value}n`
        : value;
  });
}

/** Undefined where TypeScript finds a fault of syntax. `isOurs`: the loader did not leave the file to TypeScript. */
export function bothTrees(text: string): { ours: string; theirs: string; isOurs: boolean } | undefined {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.Preserve };
  const { outputText, diagnostics } = ts.transpileModule(text, { compilerOptions, reportDiagnostics: true });
  if (diagnostics?.length) return undefined;
  const { code, map, insertions = [] } = translate('file.ts', text, () => ({}), resolve('dist'));
  const whole = new MagicString(code);
  for (const [offset, added] of insertions) whole.appendLeft(offset, added);
  return { ours: treeOf(whole.toString()), theirs: treeOf(outputText), isOurs: !map };
}

/** As people write who use none: one stays only at the start of a line that would otherwise go on from the last. */
export function withoutSemicolons(text: string): string {
  const file = ts.createSourceFile('file.ts', text, ts.ScriptTarget.Latest);
  const edited = new MagicString(text);
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (ts.isEmptyStatement(node)) ends.add(node.end);
    const isOwn = ts.isStatement(node) || ts.isClassElement(node) || ts.isTypeElement(node);
    const next =
      isOwn && /^ *(?:\/\/.*)?\n(?:\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(text.slice(node.end, node.end + 2000));
    if (next && text[node.end - 1] === ';' && !ends.has(node.end)) {
      ends.add(node.end);
      edited.remove(node.end - 1, node.end);
      const at = node.end + next[0].length;
      if (/[[(`+\-/*<]/.test(text[at] ?? '')) edited.appendLeft(at, ';');
    }
  };
  const ends = new Set<number>();
  visit(file);
  return edited.toString();
}
