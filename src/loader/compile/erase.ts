// The quick way from TypeScript to JavaScript: types become spaces, so every line and column stays. It checks
// itself. The text that is left must parse to the very tree that was left, or the file goes to TypeScript.
import { parse } from '@babel/parser';

/** A node of either parser, with the fields that TypeScript's syntax adds. */
interface Node {
  type: string;
  start: number;
  end: number;
  [field: string]: unknown;
}

/** Code to add at an offset, for the syntax that is more than a type. */
export type Insertion = [offset: number, code: string];

export interface Erased {
  code: string;
  insertions: Insertion[];
  /** A class has fields, whose meaning depends on the project's settings. */
  hasFields: boolean;
  /** Whether the tree of `code` is that of the file without its types. */
  agreesWith(program: object): boolean;
}

const TYPES = /^TSType(Annotation|ParameterDeclaration|ParameterInstantiation)$/;
const DECLARATIONS = /^TS(TypeAliasDeclaration|InterfaceDeclaration|Declare|Abstract|IndexSignature)/;
const CASTS = /^TS(As|Satisfies|NonNull)Expression$|^TSTypeAssertion$/;
const MODIFIERS = /\b(public|private|protected|readonly|override|abstract)\b/g;

/** Throws on syntax that it does not cover. */
export function erase(text: string, isJsx: boolean): Erased {
  const { program } = parse(text, {
    sourceType: 'module',
    strictMode: false,
    allowReturnOutsideFunction: true,
    allowUndeclaredExports: true,
    attachComment: false,
    createParenthesizedExpressions: true,
    createImportExpressions: true,
    plugins: [['estree', { classFeatures: true }], 'typescript', ...(isJsx ? ['jsx' as const] : [])],
  });
  const eraser = new Eraser(text);
  const expected: string[] = [];
  outline(program as unknown as Node, expected, (node) => eraser.keep(node));
  return {
    code: eraser.characters.join(''),
    insertions: eraser.insertions,
    hasFields: eraser.hasFields,
    agreesWith(parsed) {
      const found: string[] = [];
      outline(parsed as Node, found, (node) => node);
      return found.join() === expected.join();
    },
  };
}

/** Lists the types of a tree's nodes, with brackets. `keep` gives what stands for a node, if anything. */
function outline(given: Node, list: string[], keep: (node: Node) => Node | undefined): void {
  const node = keep(given);
  if (!node || node.type === 'EmptyStatement') return;
  list.push(node.type);
  const children = Object.values(node).flat().filter(isNode);
  for (const child of children.sort((a, b) => a.start - b.start)) outline(child, list, keep);
  list.push(')');
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null | undefined)?.type === 'string';
}

function isOnlyType(node: Node): boolean {
  const { type, declare, abstract, importKind, exportKind, declaration, value } = node;
  if (DECLARATIONS.test(type) || declare || importKind === 'type' || exportKind === 'type') return true;
  if (type.endsWith('Definition'))
    return Boolean(abstract) || (isNode(value) && /^TSEmptyBody/.test(value.type));
  return isNode(declaration) && isOnlyType(declaration);
}

class Eraser {
  readonly characters: string[];
  readonly insertions: Insertion[] = [];
  hasFields = false;

  constructor(private readonly text: string) {
    this.characters = text.split('');
  }

  /** Blanks the types in a node's own text. Returns the JavaScript that is left of it. */
  keep(node: Node): Node | undefined {
    const { type, start, end } = node;
    if (TYPES.test(type)) return this.blank(start, end);
    if (isOnlyType(node) || (type === 'Identifier' && node.name === 'this')) {
      if (/Specifier|Identifier/.test(type)) return this.blank(start, this.after(end, /\s*,/y));
      // The semicolon parts the statements on either side, which may have none.
      return this.blank(start, end, ';');
    }
    if (CASTS.test(type) || type === 'TSParameterProperty') {
      const inner = (node.expression ?? node.parameter) as Node;
      this.blank(start, inner.start);
      this.blank(inner.end, end);
      return this.keep(inner);
    }
    if (type === 'ExportDefaultDeclaration' && this.mayBeType(node.declaration as Node))
      throw new SyntaxError(type);
    if (type === 'TSEnumDeclaration') return this.enumeration(node);
    if (type.startsWith('TS')) throw new SyntaxError(type);
    if (type === 'ClassDeclaration' || type === 'ClassExpression') return this.classHead(node);
    if (type.endsWith('Definition')) this.member(node);
    if (type === 'Identifier' && node.optional) this.blank(start + (node.name as string).length, end);
    if (type === 'VariableDeclarator' && node.definite) this.remove(/!/g, start, (node.id as Node).end);
    return node;
  }

  /** Only TypeScript can tell whether `export default A` exports anything. */
  private mayBeType({ name }: Node): boolean {
    const declarations = this.text.matchAll(/\b(?:interface|type)\s+(\{[^}]*|[\w$]+)/g);
    return typeof name === 'string' && [...declarations].some(([, names]) => names.includes(name));
  }

  private classHead(node: Node): Node {
    const body = node.body as Node;
    const [first] = (node.implements ?? []) as Node[];
    if (node.abstract) this.blank(node.start, this.after(node.start, /abstract/y));
    if (first) this.blank(this.text.lastIndexOf('implements', first.start - 1), body.start);
    for (const member of body.body as Node[])
      if (member.kind === 'constructor') this.parameterProperties(body, member.value as Node);
    return { ...node, implements: undefined };
  }

  private member({ type, start, key, end, optional, definite }: Node): void {
    this.hasFields ||= type === 'PropertyDefinition';
    const name = key as Node;
    this.remove(MODIFIERS, start, name.start);
    if (optional || definite)
      this.remove(/[?!]/g, name.end, Math.min(end, this.after(name.end, /[\s\]]*./y)));
  }

  /** `constructor(private a)` declares a field, and sets it first or after the call of `super`. */
  private parameterProperties(classBody: Node, constructor: Node): void {
    const names = (constructor.params as Node[])
      .filter(({ type }) => type === 'TSParameterProperty')
      .map(({ parameter }) => (((parameter as Node).left ?? parameter) as Node).name as string);
    if (names.length === 0) return;
    const body = constructor.body as Node;
    const call = (body.body as Node[]).find(
      ({ expression }) => ((expression as Node | undefined)?.callee as Node | undefined)?.type === 'Super',
    );
    if (!call && this.text.slice(body.start, body.end).includes('super')) throw new SyntaxError('super');
    this.hasFields = true;
    this.insertions.push(
      [classBody.start + 1, names.map((name) => `${name};`).join('')],
      [call?.end ?? body.start + 1, names.map((name) => `;this.${name} = ${name};`).join('')],
    );
  }

  /** An enum of plain numbers and strings becomes a variable. One in several parts then fails to parse. */
  private enumeration(node: Node): Node {
    const { start, end } = node;
    const id = node.id as Node;
    let next: unknown = 0;
    const entries = (node.members as Node[]).map((member) => {
      const { name, value: quoted } = member.id as Node;
      const value = member.initializer ? (member.initializer as Node).value : next;
      if (node.const || (typeof value !== 'number' && typeof value !== 'string'))
        throw new SyntaxError('enum');
      next = typeof value === 'number' ? value + 1 : undefined;
      const key = JSON.stringify(name ?? quoted);
      return typeof value === 'number'
        ? `${key}: ${value}, ${value}: ${key}`
        : `${key}: ${JSON.stringify(value)}`;
    });
    this.blank(start, id.start, 'let');
    this.blank(id.end, end);
    this.characters[end - 1] = ';';
    this.insertions.push([id.end, ` = { ${entries.join(', ')} }`]);
    const declarations = [{ type: 'VariableDeclarator', start, end, id }];
    return { type: 'VariableDeclaration', start, end, declarations };
  }

  /** The end of what a sticky pattern matches at an offset, or else that offset. */
  private after(offset: number, pattern: RegExp): number {
    pattern.lastIndex = offset;
    return pattern.test(this.text) ? pattern.lastIndex : offset;
  }

  private remove(pattern: RegExp, start: number, end: number): void {
    for (const { index, 0: word } of this.text.slice(start, end).matchAll(pattern))
      this.blank(start + index, start + index + word.length);
  }

  private blank(start: number, end: number, opening = ''): undefined {
    for (let i = start; i < end; i++)
      if (this.text[i] !== '\n') this.characters[i] = opening[i - start] ?? ' ';
  }
}
