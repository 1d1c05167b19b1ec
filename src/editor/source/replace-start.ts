// Writes a solution into the x0 of a file as it is now. Only the values of free variables change.
import type * as TypeScript from 'typescript';
import { InputError } from '../../base/errors';
import { counted } from '../../base/format';
import { membersOf, Shape, type Part } from '../../objective/shape';
import type { MinimizeResult, Variables } from '../../objective/types';
import { variablesLiteral } from '../../objective/variables-literal';
import { declaredValue, keyOf, withoutTypes } from './declared-value';
import { exportsAnything } from './exports';
import { mask } from './mask';

/** Replaces the text from offset `from` up to `to`. */
export interface Replacement {
  from: number;
  to: number;
  text: string;
}

export interface StartEdit {
  /** In the order of the file. */
  replacements: Replacement[];
  /** What the edit does besides changing a few numbers. The user must agree to it first. */
  doubts: string[];
}

type Solution = Pick<MinimizeResult, 'x' | 'parameters' | 'names' | 'bounds'>;
type Node = TypeScript.Node;

/** More numbers than this would bury the code around them. */
const MOST_UNASKED = 1000;
const BOUND_ELSEWHERE = /\b(?:import|export|const)\s*\{[^{}]*\bx0\b/;
/** Calls that return the numbers that they are given. */
const WRAPPER = /^(?:Float(?:32|64)Array(?:\.from)?|Array\.from|Object\.freeze)$/;

export function replaceStart(
  ts: typeof TypeScript,
  path: string,
  source: string,
  solution: Solution,
): StartEdit {
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true);
  const variables = solution.parameters ?? solution.x;
  const { whole } = Shape.of(variables).shape;
  const edit = new StartWriter(ts, fixedVariables(ts, file, solution, whole));
  const declared = declaredValue(ts, file, 'x0');
  if (declared) edit.write(declared, whole, variables);
  else edit.replacements.push(newDeclaration(source, variables));
  if (whole.size > MOST_UNASKED)
    edit.doubts.push(`This writes ${counted(whole.size, 'number')} into the file.`);
  return { replacements: edit.replacements.sort((a, b) => a.from - b.from), doubts: edit.doubts };
}

/** Beside x: fixed in the run, or listed in the file's `fixed` since. */
function fixedVariables(
  ts: typeof TypeScript,
  file: TypeScript.SourceFile,
  { bounds, names }: Solution,
  whole: Part,
): boolean[] {
  const declared = declaredValue(ts, file, 'fixed');
  const list = declared && withoutTypes(ts, declared);
  const keys = (list && ts.isArrayLiteralExpression(list) ? list.elements : [list]).flatMap((key, i) =>
    key?.kind === ts.SyntaxKind.TrueKeyword ? String(i) : key && ts.isLiteralExpression(key) ? key.text : [],
  );
  const covers = (key: string, name = ''): boolean =>
    name.startsWith(key) && /^($|[.[])/.test(name.slice(key.length));
  return Array.from(
    { length: whole.size },
    (_, i) =>
      (bounds !== undefined && bounds.lower[i] === bounds.upper[i]) ||
      keys.some((key) => key === String(i) || covers(key, names?.[i])),
  );
}

/** Walks x0's expression and the solution side by side. */
class StartWriter implements StartEdit {
  readonly replacements: Replacement[] = [];
  readonly doubts: string[] = [];

  constructor(
    private readonly ts: typeof TypeScript,
    private readonly fixed: boolean[],
  ) {}

  write(written: Node, part: Part, value: Variables): void {
    if (this.isFixed(part)) return;
    const { ts } = this;
    const node = this.innermost(written);
    const name = part.name || 'x0';
    if (ts.isArrayLiteralExpression(node) && !node.elements.some(ts.isSpreadElement)) {
      if (Array.isArray(value) && value.length === node.elements.length)
        return membersOf(part).forEach((each, i) =>
          this.write(node.elements[i], each, value[i] as Variables),
        );
      this.doubts.push(`${name} has another shape than in the run, and will be replaced as a whole.`);
    } else if (ts.isObjectLiteralExpression(node) && part.kind === 'object') {
      if (this.writeMembers(node, part, value as Record<string, Variables>)) return;
      this.doubts.push(`${name} takes values from elsewhere, and will be replaced as a whole.`);
    } else if (part.kind !== 'number' || !this.isPlainValue(node)) {
      this.doubts.push(`${name} is computed by ${excerpt(node)}, which will be replaced by its values.`);
    }
    this.replace(node, variablesLiteral(value, this.typeHints(node), indentOf(node)));
  }

  /** False if a free variable comes from a spread or a computed key. */
  private writeMembers(
    { properties }: TypeScript.ObjectLiteralExpression,
    part: Part,
    values: Record<string, Variables>,
  ): boolean {
    const { ts } = this;
    const keys = properties.map((property) => keyOf(ts, property));
    const free = [...(part.members ?? [])].filter(([, member]) => !this.isFixed(member));
    const lastUnknown = keys.lastIndexOf(undefined);
    if (free.some(([key]) => keys.lastIndexOf(String(key)) < lastUnknown)) return false;
    for (const [key, member] of free) {
      const property = properties[keys.lastIndexOf(String(key))] as (typeof properties)[0] | undefined;
      if (!property) this.doubts.push(`x0 no longer has ${member.name}, so its value is left out.`);
      else if (ts.isPropertyAssignment(property)) this.write(property.initializer, member, values[key]);
      else {
        if (member.kind !== 'number') this.doubts.push(`${member.name} will no longer come from ${key}.`);
        this.replace(property, `${key}: ${variablesLiteral(values[key], '', indentOf(property))}`);
      }
    }
    return true;
  }

  /** Looks through types, typed arrays and a function that returns its value at the end. */
  private innermost(written: Node): Node {
    const { ts } = this;
    const node = withoutTypes(ts, written);
    if (ts.isCallOrNewExpression(node) && WRAPPER.test(node.expression.getText())) {
      const inner = node.arguments?.length === 1 ? withoutTypes(ts, node.arguments[0]) : node;
      return ts.isArrayLiteralExpression(inner) || ts.isObjectLiteralExpression(inner) ? inner : node;
    }
    if (!ts.isFunctionLike(node) || !('body' in node) || !node.body) return node;
    if (!ts.isBlock(node.body)) return this.innermost(node.body);
    const last = node.body.statements.at(-1);
    if (last && ts.isReturnStatement(last) && last.expression && !this.branches(node.body))
      return this.innermost(last.expression);
    throw new InputError(
      'x0 is a function with no single value to change. Copy the solution, and paste it in.',
    );
  }

  /** Whether a function's own statements return anywhere but at its end. */
  private branches({ statements }: TypeScript.Block): boolean {
    const returns = (node: Node): boolean | undefined =>
      this.ts.isReturnStatement(node) || (!this.ts.isFunctionLike(node) && node.forEachChild(returns));
    return statements.slice(0, -1).some(returns);
  }

  /** One number's expression, such as `Math.PI / 4`, with no comment in it to lose. */
  private isPlainValue(node: Node): boolean {
    return !/\/[/*]|[[{]/.test(node.getText()) || this.ts.isElementAccessExpression(node);
  }

  /** The text that says whether a replaced array was a typed one. */
  private typeHints(node: Node): string {
    const { parent } = node;
    const isWrapped = this.ts.isCallOrNewExpression(parent);
    const type = this.ts.isVariableDeclaration(parent) ? (parent.type?.getText() ?? '') : '';
    return isWrapped ? '' : `${type} ${node.getText()}`;
  }

  private replace(node: Node, literal: string): void {
    // Braces straight after an arrow would be a block.
    const text = this.ts.isArrowFunction(node.parent) && literal.startsWith('{') ? `(${literal})` : literal;
    this.replacements.push({ from: node.getStart(), to: node.end, text });
  }

  private isFixed({ offset, size }: Part): boolean {
    return this.fixed.slice(offset, offset + size).every(Boolean);
  }
}

function excerpt(node: Node): string {
  const text = node.getText().replace(/\s+/g, ' ');
  return text.length > 50 ? `${text.slice(0, 50)}…` : text;
}

function indentOf(node: Node): string {
  const file = node.getSourceFile();
  const lineStart = file.getLineStarts()[file.getLineAndCharacterOfPosition(node.getStart()).line];
  return /^[ \t]*/.exec(file.text.slice(lineStart, lineStart + 100))?.[0] ?? '';
}

/** In the file's own style. A first export would hide the functions of a file that has none. */
function newDeclaration(source: string, variables: Variables): Replacement {
  const code = mask(source);
  if (BOUND_ELSEWHERE.test(code))
    throw new InputError('This file takes its x0 from elsewhere. Copy the solution, and paste it there.');
  const commonJs = /\bmodule\.exports\b/.exec(code) ?? /\bexports(?=\.)/.exec(code);
  const head = commonJs ? `${commonJs[0]}.x0` : exportsAnything(code) ? 'export const x0' : 'const x0';
  const gap = source === '' || source.endsWith('\n') ? '' : '\n';
  return {
    from: source.length,
    to: source.length,
    text: `${gap}\n${head} = ${variablesLiteral(variables)};\n`,
  };
}
