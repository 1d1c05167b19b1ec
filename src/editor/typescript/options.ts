// Completion and hover inside an objective file's `options`, from the options' one definition.
import type * as TypeScript from 'typescript';
import { describeValues } from '../../base/check-options';
import { defaultText, OPTION_NAMES, OPTIONS, type OptionDefinition } from '../../base/options';

type Compiler = typeof TypeScript;

const DEFINITIONS = new Map<string, OptionDefinition>(OPTION_NAMES.map((name) => [name, OPTIONS[name]]));

export function optionCompletions(
  ts: Compiler,
  file: TypeScript.SourceFile,
  at: number,
): TypeScript.CompletionInfo | undefined {
  const members = optionsAround(ts, file, at)?.properties;
  if (!members) return undefined;
  const member = members.find((each) => each.pos <= at && at <= each.end);
  const list = (
    names: string[],
    kind: TypeScript.ScriptElementKind,
    replaced?: TypeScript.TextSpan,
  ): TypeScript.CompletionInfo => ({
    isGlobalCompletion: false,
    isMemberCompletion: false,
    isNewIdentifierLocation: false,
    entries: names.map((name) => ({ name, kind, sortText: '0', replacementSpan: replaced })),
  });

  // A value that is still to be written ends at the colon, so the last member that has begun is the one.
  const open = member ?? members.findLast((each) => each.pos <= at && !file.text.slice(each.end, at).trim());
  if (open && ts.isPropertyAssignment(open) && at >= open.initializer.pos) {
    const definition = DEFINITIONS.get(nameOf(open));
    if (definition?.type !== 'choice') return undefined;
    const choices = definition.choices.filter((choice) => !definition.matrixOnly?.includes(choice));
    const { initializer } = open;
    if (!ts.isStringLiteralLike(initializer))
      return list(
        choices.map((choice) => `'${choice}'`),
        ts.ScriptElementKind.string,
      );
    const inside = { start: initializer.getStart() + 1, length: initializer.text.length };
    return list(choices, ts.ScriptElementKind.string, inside);
  }
  const written = members.filter((each) => each !== member).map(nameOf);
  const names = [...DEFINITIONS].filter(([name, { only }]) => only !== 'matrix' && !written.includes(name));
  return list(
    names.map(([name]) => name),
    ts.ScriptElementKind.memberVariableElement,
  );
}

export function optionDetails(
  ts: Compiler,
  file: TypeScript.SourceFile,
  at: number,
  name: string,
): TypeScript.CompletionEntryDetails | undefined {
  return optionsAround(ts, file, at) && explain(ts, name);
}

export function optionHover(
  ts: Compiler,
  file: TypeScript.SourceFile,
  at: number,
): TypeScript.QuickInfo | undefined {
  const member = optionsAround(ts, file, at)?.properties.find(
    ({ name }) => name && name.getStart() <= at && at <= name.end,
  );
  if (!member?.name) return undefined;
  const explained = explain(ts, nameOf(member));
  return (
    explained && { ...explained, textSpan: { start: member.name.getStart(), length: member.name.getWidth() } }
  );
}

function explain(ts: Compiler, name: string): TypeScript.CompletionEntryDetails | undefined {
  const definition = DEFINITIONS.get(name);
  if (!definition) return undefined;
  const type = { choice: 'string', integer: 'number', number: 'number', boolean: 'boolean' }[definition.type];
  const text = `${definition.description}\n\nTakes ${describeValues(definition)}. Default: ${defaultText(definition)}.`;
  return {
    name,
    kind: ts.ScriptElementKind.memberVariableElement,
    kindModifiers: '',
    displayParts: [{ kind: 'text', text: `(property) ${name}: ${type}` }],
    documentation: [{ kind: 'text', text }],
  };
}

function nameOf({ name }: TypeScript.ObjectLiteralElement): string {
  return name && 'text' in name ? name.text : '';
}

/** The literal of `const options =`, `exports.options =` or `options:` that holds the offset, outside any function or call. */
function optionsAround(
  ts: Compiler,
  node: TypeScript.Node,
  at: number,
  label?: string,
): TypeScript.ObjectLiteralExpression | undefined {
  if (at <= node.getStart() || at > node.end || ts.isFunctionLike(node) || ts.isCallExpression(node))
    return undefined;
  if (ts.isObjectLiteralExpression(node) && /^((module\.)?exports\.)?options$/.test(label ?? ''))
    return at < node.end ? node : undefined;
  if (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node)) label = node.name.getText();
  else if (ts.isBinaryExpression(node)) label = node.left.getText();
  return node.forEachChild((child) => optionsAround(ts, child, at, label));
}
