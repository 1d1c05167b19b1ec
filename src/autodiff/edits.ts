import type { AnyNode, Function as FunctionNode, Node } from 'acorn';
import MagicString from 'magic-string';
import { PREFIX, type RuntimeName } from './runtime';

/** The start of a call to the runtime. The space keeps it apart from a keyword, as in `return-x`. */
export function call(name: RuntimeName): string {
  return ` ${PREFIX}${name}(`;
}

export function unwrap(node: AnyNode): AnyNode {
  return node.type === 'ParenthesizedExpression' ? unwrap(node.expression) : node;
}

/** Whether an expression plainly never gives a handle. */
export function isPassive(wrapped: AnyNode): boolean {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Literal':
      return true;
    case 'UnaryExpression':
      return !['+', '-'].includes(node.operator) || isPassive(node.argument);
    case 'BinaryExpression':
      return !/^([-+*/%]|\*\*)$/.test(node.operator);
    case 'LogicalExpression':
      return isPassive(node.left) && isPassive(node.right);
    default:
      return false;
  }
}

export type Span = Pick<Node, 'start' | 'end'>;

/** Changes to source text, made from the inside out. None adds or removes a line. */
export class Edits {
  private readonly text: MagicString;
  private readonly temporaries = new Map<Node, string[]>();
  private count = 0;

  constructor(readonly source: string) {
    this.text = new MagicString(source);
  }

  original(node: Node): string {
    return this.source.slice(node.start, node.end);
  }

  wrap(node: Span, before: string, after: string): void {
    this.text.prependRight(node.start, before).appendLeft(node.end, after);
  }

  /** Passes an expression through a function of the runtime. */
  pass(node: AnyNode, name: RuntimeName): void {
    if (node.type === 'SequenceExpression') this.wrap(node, '(', ')');
    this.wrap(node, call(name), ')');
  }

  /** Replaces text that lies between nodes, such as an operator. */
  replace(start: number, end: number, text: string): void {
    this.text.update(start, end, text + this.source.slice(start, end).replace(/[^\n]/g, ''));
  }

  /** A new variable of the innermost function whose body holds the last of `ancestors`. */
  temporary(ancestors: AnyNode[]): string {
    const owner =
      ancestors.findLast((node, i) => isFunction(node) && node.body === ancestors[i + 1]) ?? ancestors[0];
    const name = `${PREFIX}${this.count++}`;
    if (!this.temporaries.has(owner)) this.temporaries.set(owner, []);
    this.temporaries.get(owner)?.push(name);
    return name;
  }

  /** Declares a function's temporaries, after its code, where they disturb no directive. */
  declare(owner: FunctionNode | Node): void {
    const names = this.temporaries.get(owner)?.join(', ');
    if (!names) return;
    if (!('params' in owner)) this.text.append(`\n;var ${names};`);
    else if (owner.expression) this.wrap(owner.body, '{ return (', `); var ${names}; }`);
    else this.text.appendLeft(owner.body.end - 1, `;var ${names};`);
  }

  toString(): string {
    return this.text.toString();
  }
}

function isFunction(node: AnyNode): node is AnyNode & FunctionNode {
  return 'params' in node;
}
