// Rewrites `a < b ? u : w`, where u and w are plain formulas, so that a recording can take both arms.
import type { AnyNode, BinaryExpression, ConditionalExpression } from 'acorn';
import { call, unwrap, type Edits } from './edits';

export function isSelection({ test, consequent, alternate }: ConditionalExpression): boolean {
  return isOrdering(unwrap(test)) && isFormula(consequent) && isFormula(alternate);
}

function isOrdering(node: AnyNode): boolean {
  return node.type === 'BinaryExpression' && /^[<>]=?$/.test(node.operator);
}

/** Whether `node`, the last of `ancestors`, is the comparison of a selection. */
export function isSelectionTest(node: BinaryExpression, ancestors: AnyNode[]): boolean {
  const parent = ancestors.findLast((each) => unwrap(each) !== node);
  return parent?.type === 'ConditionalExpression' && unwrap(parent.test) === node && isSelection(parent);
}

/** It becomes `select(c = choose(a, "<", b), c !== 0 ? u : 0, c !== 1 ? w : 0)`. */
export function selection(edits: Edits, node: ConditionalExpression, ancestors: AnyNode[]): void {
  const { test, consequent, alternate } = node;
  const comparison = unwrap(test) as BinaryExpression;
  const choice = edits.temporary(ancestors);
  edits.replace(comparison.left.end, comparison.right.start, `, "${comparison.operator}", `);
  edits.wrap(comparison, call('choose'), ')');
  edits.replace(test.end, consequent.start, `, ${choice} !== 0 ? `);
  edits.replace(consequent.end, alternate.start, ` : 0, ${choice} !== 1 ? `);
  edits.wrap(node, `${call('select')}${choice} = `, ' : 0)');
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
      return isSelection(node) && isFormula(node.test);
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
