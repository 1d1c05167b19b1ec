// Rewrites JavaScript so that its operators call the runtime: a * b becomes multiply(a, b).
import {
  parse,
  type AnyNode,
  type AssignmentExpression,
  type CallExpression,
  type UpdateExpression,
} from 'acorn';
import { ancestor, base, findNodeAfter, make } from 'acorn-walk';
import { call, Edits, isPassive, unwrap } from './edits';
import { WATCHED_METHODS } from './methods';
import type { RuntimeName } from './runtime';
import { selectAssignments, selectExpression, selectReturns } from './selection';

const ARITHMETIC: Record<string, RuntimeName | undefined> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '**': 'power',
};
const COMPARISONS: Record<string, RuntimeName | undefined> = {
  '<': 'less',
  '>': 'greater',
  '<=': 'atMost',
  '>=': 'atLeast',
  '===': 'identical',
  '!==': 'distinct',
  '==': 'equal',
  '!=': 'unequal',
};
/** These stay, and their operands pass through the function named. */
const BITWISE: Record<string, RuntimeName | undefined> = {
  '|': 'integer',
  '&': 'integer',
  '^': 'xorOperand',
  '<<': 'integer',
  '>>': 'integer',
  '>>>': 'integer',
};
const INTEGER_VIEW = /^((Big)?(Int|Uint)\d+Array|DataView)$/;

/** `source` is the body of a function, which may await. The result has the same lines. */
export function rewrite(source: string): string {
  const program = parse(source, {
    ecmaVersion: 'latest',
    allowReturnOutsideFunction: true,
    allowAwaitOutsideFunction: true,
    preserveParens: true,
  });
  const edits = new Edits(source);
  const condition = ({ test }: { test?: AnyNode | null }): void => passAsTest(edits, test);
  // The traced copy's console prints nothing, so what a log computes does not matter unless it assigns.
  const walker = make({
    CallExpression(node, state, visit) {
      const isLog =
        node.callee.type === 'MemberExpression' && edits.original(node.callee.object) === 'console';
      if (!isLog || assigns(node)) base.CallExpression?.(node, state, visit);
    },
  });
  ancestor(
    program,
    {
      BinaryExpression(node) {
        const { left, right, operator } = node;
        const name = ARITHMETIC[operator] ?? COMPARISONS[operator];
        const operand = BITWISE[operator];
        if (operand) for (const side of [left, right]) if (!isPassive(side)) edits.pass(side, operand);
        if (!name || (isPassive(left) && isPassive(right))) return;
        if (operator.length === 3 && (isNoNumber(left) || isNoNumber(right))) return;
        edits.replace(left.end, right.start, ', ');
        edits.wrap(node, call(name), ')');
      },
      UnaryExpression(node) {
        const { operator, argument } = node;
        if (isPassive(argument)) return;
        if (operator === '!') passAsTest(edits, argument);
        if (operator === '~') edits.pass(argument, 'integer');
        if (operator !== '-') return;
        edits.replace(node.start, argument.start, call('negate'));
        edits.wrap(node, '', ')');
      },
      LogicalExpression(node) {
        if (node.operator !== '??') passAsTest(edits, node.left);
      },
      AssignmentExpression: (node, _state, ancestors) => assignment(edits, node, ancestors),
      UpdateExpression: (node, _state, ancestors) => update(edits, node, ancestors),
      CallExpression: (node) => methodCall(edits, node),
      NewExpression({ callee, arguments: [first] }) {
        const isView = callee.type === 'Identifier' && INTEGER_VIEW.test(callee.name);
        if (isView && first && first.type !== 'SpreadElement') edits.pass(first, 'bytes');
      },
      MemberExpression({ computed, property }) {
        if (computed && !isPassive(property)) edits.pass(property, 'exact');
      },
      TemplateLiteral(node, _state, ancestors) {
        if (ancestors.at(-2)?.type === 'TaggedTemplateExpression') return;
        for (const part of node.expressions) edits.pass(part, 'text');
      },
      SwitchStatement(node) {
        for (const part of [node.discriminant, ...node.cases.map(({ test }) => test)]) {
          if (part && !isPassive(part)) edits.pass(part, 'exact');
        }
      },
      ExpressionStatement(node) {
        // The rewrite of `i++` could run on into the next line.
        if (source[node.end - 1] !== ';') edits.wrap(node, '', ';');
      },
      IfStatement: (node, _state, ancestors) => selectAssignments(edits, node, ancestors) || condition(node),
      BlockStatement: (node, _state, ancestors) => selectReturns(edits, node, ancestors),
      WhileStatement: condition,
      DoWhileStatement: condition,
      ForStatement: condition,
      ConditionalExpression: (node, _state, ancestors) =>
        selectExpression(edits, node, ancestors) || condition(node),
      Function: (node) => edits.declare(node),
    },
    walker,
  );
  edits.declare(program);
  return edits.toString();
}

function assigns(node: AnyNode): boolean {
  const isAssignment = (type: string): boolean =>
    type === 'AssignmentExpression' || type === 'UpdateExpression';
  return findNodeAfter(node, node.start, isAssignment) !== undefined;
}

function isNoNumber(node: AnyNode): boolean {
  if (node.type === 'Literal') return typeof node.value !== 'number';
  return node.type === 'UnaryExpression' && ['typeof', 'void', '!'].includes(node.operator);
}

function passAsTest(edits: Edits, node: AnyNode | null | undefined): void {
  if (node && !isPassive(node)) edits.pass(node, 'test');
}

/** The target of an assignment, made safe to mention twice. */
interface Target {
  /** Reads it again, with no side effect repeated. */
  again: string;
  /** Opens what a stored value must pass through, and closes it. */
  store: [string, string];
}

function prepareTarget(edits: Edits, wrapped: AnyNode, ancestors: AnyNode[], isRead: boolean): Target {
  const node = unwrap(wrapped);
  if (node.type !== 'MemberExpression') return { again: edits.original(node), store: ['', ''] };
  const pinned = (part: AnyNode): string => {
    if (['Identifier', 'ThisExpression', 'Super', 'Literal'].includes(part.type)) return edits.original(part);
    const name = edits.temporary(ancestors);
    edits.wrap(part, `${call('group')}${name} = (`, '))');
    return name;
  };
  const object = pinned(node.object);
  if (!node.computed) return { again: `${object}.${edits.original(node.property)}`, store: ['', ''] };
  return {
    again: isRead ? `${object}[${call('exact')}${pinned(node.property)})]` : '',
    store: object === 'super' ? ['', ''] : [`${call('fit')}${object}, `, ')'],
  };
}

function assignment(edits: Edits, node: AssignmentExpression, ancestors: AnyNode[]): void {
  const { left, right } = node;
  const operator = node.operator.slice(0, -1);
  const isIndexed = left.type === 'MemberExpression' && left.computed;
  if (operator === '??' || (operator === '' && !isIndexed)) return;
  const { again, store } = prepareTarget(edits, left, ancestors, operator !== '');
  const [open, close] = store;
  const join = (between: string, after: string): void => {
    edits.replace(left.end, right.start, between);
    edits.wrap(node, '', after);
  };
  const name = ARITHMETIC[operator];
  const operand = BITWISE[operator];
  if (operator === '') join(` = ${open}`, close);
  else if (name) join(` = ${open}${call(name)}${again}, `, `)${close}`);
  else if (operand) join(` = ${open}${call(operand)}${again}) ${operator} ${call(operand)}`, `)${close}`);
  else {
    edits.pass(left, 'test');
    join(` ${operator} (${again} = ${open}`, `${close})`);
  }
}

function update(edits: Edits, node: UpdateExpression, ancestors: AnyNode[]): void {
  const { argument } = node;
  const { again, store } = prepareTarget(edits, argument, ancestors, true);
  const parent = ancestors.at(-2);
  const isUnused =
    parent?.type === 'ExpressionStatement' || (parent?.type === 'ForStatement' && parent.update === node);
  const old = node.prefix || isUnused ? undefined : edits.temporary(ancestors);
  const step = call(node.operator === '++' ? 'increment' : 'decrement');
  if (node.prefix) edits.replace(node.start, argument.start, ' ');
  else edits.replace(argument.end, node.end, ' ');
  edits.wrap(node, '', ` = ${store[0]}${step}${old ? `${old} = ` : ''}${again})${store[1]}`);
  if (!isUnused) edits.wrap(node, `${call('group')}(`, old ? `, ${old}))` : '))');
}

function methodCall(edits: Edits, node: CallExpression): void {
  const { callee } = node;
  if (callee.type !== 'MemberExpression' || callee.computed || callee.object.type === 'Super') return;
  const name = edits.original(callee.property);
  if (!WATCHED_METHODS.has(name) || mayShortCircuit(node)) return;
  edits.replace(callee.object.end, callee.end, `, "${name}")`);
  edits.wrap(callee, call('method'), '');
}

function mayShortCircuit(node: AnyNode): boolean {
  if (node.type === 'CallExpression') return node.optional || mayShortCircuit(node.callee);
  return node.type === 'MemberExpression' && (node.optional || mayShortCircuit(node.object));
}
