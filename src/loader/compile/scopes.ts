// Finds which of a module's names mean its top-level variables, or globals, rather than inner variables.
import type { AnyNode, Program } from 'acorn';
import { base, recursive } from 'acorn-walk';

export interface OuterNames {
  /** Those that an expression reads. */
  used: Set<string>;
  /** Each assignment, update and `for … of` or `in` that writes to some. */
  assignments: { node: AnyNode; names: string[] }[];
  /** It assigns to an undeclared name, or uses a function outside the block that declares it. */
  needsSloppyMode: boolean;
}

interface Scope {
  names: Set<string>;
  parent?: Scope;
  /** Where its `var` declarations go, if not here. */
  hoistsTo?: Scope;
}

type Visit = (node: AnyNode, scope: Scope) => void;
type Walker = (node: AnyNode, scope: Scope, visit: Visit) => void;

const walkers = base as Record<string, Walker>;

export function outerNames(program: Program): OuterNames {
  const top: Scope = { names: new Set() };
  const reads: { name: string; scope: Scope }[] = [];
  const writes: { node: AnyNode; target: AnyNode; scope: Scope }[] = [];
  const blockFunctions: string[] = [];
  const declare = (scope: Scope, patterns: (AnyNode | null | undefined)[]): Scope => {
    for (const name of patterns.flatMap(namesIn)) scope.names.add(name);
    return scope;
  };
  const block = (parent: Scope): Scope => ({ names: new Set(), parent, hoistsTo: parent.hoistsTo ?? parent });

  /** Notes what a node declares or uses, and returns the scope of its parts. */
  const enter = (node: AnyNode, scope: Scope): Scope => {
    switch (node.type) {
      case 'Identifier':
        reads.push({ name: node.name, scope });
        return scope;
      case 'AssignmentExpression':
      case 'UpdateExpression':
        writes.push({ node, target: 'left' in node ? node.left : node.argument, scope });
        return scope;
      case 'ForInStatement':
      case 'ForOfStatement':
        writes.push({ node, target: node.left, scope });
        return block(scope);
      case 'ImportDeclaration':
        return declare(
          scope,
          node.specifiers.map(({ local }) => local),
        );
      case 'VariableDeclaration':
        declare(
          (node.kind === 'var' && scope.hoistsTo) || scope,
          node.declarations.map(({ id }) => id),
        );
        return scope;
      case 'ClassDeclaration':
        return declare(scope, [node.id]);
      case 'FunctionDeclaration':
        if (scope.hoistsTo) blockFunctions.push(...namesIn(node.id));
        return declare({ names: new Set(), parent: declare(scope, [node.id]) }, node.params);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return declare({ names: new Set(), parent: scope }, [node.id, ...node.params]);
      case 'ClassExpression':
        return declare(block(scope), [node.id]);
      case 'CatchClause':
        return declare(block(scope), [node.param]);
      case 'StaticBlock':
        return { names: new Set(), parent: scope };
      case 'BlockStatement':
      case 'ForStatement':
      case 'SwitchStatement':
        return block(scope);
      default:
        return scope;
    }
  };
  // The walker also visits a node under the names of its kinds, such as `Expression`.
  const visitors = Object.keys(walkers).map((type): [string, Walker] => [
    type,
    (node, scope, visit) => walkers[type](node, node.type === type ? enter(node, scope) : scope, visit),
  ]);
  recursive(program, top, Object.fromEntries(visitors));

  const isOuter = (name: string, { names, parent }: Scope): boolean =>
    !parent || (!names.has(name) && isOuter(name, parent));
  const used = new Set(reads.filter(({ name, scope }) => isOuter(name, scope)).map(({ name }) => name));
  const assignments = writes
    .map(({ node, target, scope }) => ({
      node,
      names: namesIn(target).filter((name) => isOuter(name, scope)),
    }))
    .filter(({ names }) => names.length > 0);
  const mustExist = [
    ...assignments.flatMap(({ names }) => names),
    ...blockFunctions.filter((name) => used.has(name)),
  ];
  return { used, assignments, needsSloppyMode: mustExist.some((name) => !top.names.has(name)) };
}

/** The variables that a pattern declares or assigns. */
export function namesIn(pattern: AnyNode | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(namesIn);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'Property':
      return namesIn(pattern.value);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'ParenthesizedExpression':
      return namesIn(pattern.expression);
    default:
      return [];
  }
}
