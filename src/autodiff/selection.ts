// Rewrites branches that only choose between formulas, so that a recording can take both arms and select afterwards.
// The choice c is 1 or 0 as usual, or a handle where both arms are to run.
import type { AnyNode, BlockStatement, ConditionalExpression, IfStatement } from 'acorn';
import { call, isPassive, unwrap, type Edits, type Span } from './edits';
import { PREFIX } from './runtime';

/** `test ? u : w`. False if it is left as it is. */
export function selectExpression(edits: Edits, node: ConditionalExpression, ancestors: AnyNode[]): boolean {
  const { test, consequent, alternate } = node;
  if (!isOrdering(test) || !isFormula(consequent) || !isFormula(alternate)) return false;
  select(edits, test, consequent, alternate, ancestors);
  return true;
}

/** A block that ends as `if (test) return u; return w;` does, with any number of tests. */
export function selectReturns(edits: Edits, { body }: BlockStatement, ancestors: AnyNode[]): void {
  // A block within such an ending is converted with it.
  if (ancestors.at(-2)?.type === 'IfStatement') return;
  const first = body.findIndex(
    (statement, k) => statement.type === 'IfStatement' && returnsFormula(body.slice(k)),
  );
  if (first < 0) return;
  const convert = (statements: AnyNode[]): Span => {
    const [head, ...rest] = statements;
    if (head.type === 'BlockStatement') return convert(head.body);
    if (head.type !== 'IfStatement') return (head as AnyNode & { argument: Span }).argument;
    const [consequent, alternate] = [
      convert([head.consequent]),
      convert(head.alternate ? [head.alternate] : rest),
    ];
    select(edits, head.test, consequent, alternate, ancestors);
    return { start: head.test.start, end: alternate.end };
  };
  const { start, end } = convert(body.slice(first));
  edits.replace(body[first].start, start, 'return (');
  const last = body[body.length - 1];
  if (end < last.end) edits.replace(end, last.end, ');');
  else edits.wrap({ start, end }, '', ');');
}

/** An `if` whose arms only assign formulas to variables. False if it is left as it is. */
export function selectAssignments(edits: Edits, node: IfStatement, ancestors: AnyNode[]): boolean {
  const assigned = assignedBy(node);
  if (!assigned) return false;
  const { test, consequent, alternate } = node;
  const choice = choose(edits, test, ancestors);
  const kept = [...new Set(assigned)].map((name) => [name, edits.temporary(ancestors)]);
  const ifBoth = (statement: (name: string, copy: string) => string): string =>
    `if (${choice} !== 0 && ${choice} !== 1) { ${kept.map(([name, copy]) => statement(name, copy)).join(' ')} }`;
  const between = ` ${ifBoth((name, copy) => `[${name}, ${copy}] = [${copy}, ${name}];`)} `;
  const merge = ` ${ifBoth((name, copy) => `${name} = ${call('select')}${choice}, ${copy}, ${name});`)} }`;
  edits.replace(node.start, test.start, `{ ${choice} = (`);
  edits.replace(
    test.end,
    consequent.start,
    `); ${ifBoth((name, copy) => `${copy} = ${name};`)} if (${choice} !== 0) `,
  );
  if (alternate) edits.replace(consequent.end, alternate.start, `${between} if (${choice} !== 1) `);
  edits.wrap(node, '', alternate ? merge : between + merge);
  return true;
}

/** Writes `select(c = test, c !== 0 ? u : 0, c !== 1 ? w : 0)`. */
function select(edits: Edits, test: AnyNode, consequent: Span, alternate: Span, ancestors: AnyNode[]): void {
  const choice = choose(edits, test, ancestors);
  edits.replace(test.end, consequent.start, `, ${choice} !== 0 ? `);
  edits.replace(consequent.end, alternate.start, ` : 0, ${choice} !== 1 ? `);
  edits.wrap({ start: test.start, end: alternate.end }, `${call('select')}${choice} = `, ' : 0)');
}

/** Turns the rewritten `less(a, b)` into `choosing.less(a, b)`. Returns a variable for the choice. */
function choose(edits: Edits, test: AnyNode, ancestors: AnyNode[]): string {
  edits.wrap(unwrap(test), ` ${PREFIX}choosing.`, '');
  return edits.temporary(ancestors);
}

function isOrdering(test: AnyNode): boolean {
  const node = unwrap(test);
  return (
    node.type === 'BinaryExpression' &&
    /^[<>]=?$/.test(node.operator) &&
    !(isPassive(node.left) && isPassive(node.right))
  );
}

function returnsFormula([head, ...rest]: (AnyNode | undefined)[]): boolean {
  if (head?.type === 'IfStatement' && isOrdering(head.test) && isFormula(head.test)) {
    const otherwise = head.alternate ? [head.alternate, ...rest] : rest;
    return (
      returnsFormula([head.consequent]) && (!head.alternate || rest.length === 0) && returnsFormula(otherwise)
    );
  }
  if (rest.length > 0) return false;
  if (head?.type === 'BlockStatement') return returnsFormula(head.body);
  return head?.type === 'ReturnStatement' && !!head.argument && isFormula(head.argument);
}

/** Undefined unless the statement does nothing but assign formulas to variables. */
function assignedBy(node: AnyNode, isInner = false): string[] | undefined {
  const all = (parts: (AnyNode | null | undefined)[]): string[] | undefined => {
    const names = parts.map((part) => (part ? assignedBy(part, true) : []));
    return names.every((each) => each !== undefined) ? names.flat() : undefined;
  };
  if (node.type === 'BlockStatement') return all(node.body);
  if (node.type === 'IfStatement')
    return isOrdering(node.test) && (!isInner || isFormula(node.test))
      ? all([node.consequent, node.alternate])
      : undefined;
  if (node.type !== 'ExpressionStatement' || node.expression.type !== 'AssignmentExpression')
    return undefined;
  const { operator, left, right } = node.expression;
  return /^[-+*/]?=$/.test(operator) && left.type === 'Identifier' && isFormula(right)
    ? [left.name]
    : undefined;
}

/** Whether it is arithmetic on variables, which has no effect where f would not have evaluated it. */
function isFormula(wrapped: AnyNode): boolean {
  const node = unwrap(wrapped);
  switch (node.type) {
    case 'Identifier':
    case 'Literal':
      return true;
    case 'UnaryExpression':
      return node.operator === '-' && isFormula(node.argument);
    case 'BinaryExpression':
      return /^([-+*/]|\*\*|[<>]=?)$/.test(node.operator) && isFormula(node.left) && isFormula(node.right);
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate].every(isFormula);
    case 'CallExpression':
      return isMath(node.callee) && node.arguments.every(isFormula);
    default:
      return false;
  }
}

function isMath(callee: AnyNode): boolean {
  if (callee.type !== 'MemberExpression' || callee.computed) return false;
  const { object, property } = callee;
  return (
    object.type === 'Identifier' && object.name === 'Math' && 'name' in property && property.name !== 'random'
  );
}
