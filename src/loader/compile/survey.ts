// Finds what a module declares, imports and exports.
import type { AnyNode, Identifier, Literal, Pattern, Program } from 'acorn';
import { ancestor } from 'acorn-walk';

/** The variable that holds a default export which has no name of its own. */
export const DEFAULT_VARIABLE = '__default';

export interface ImportedName {
  specifier: string;
  /** `*` is the whole module. */
  name: string;
  local: string;
  /** Its offset in the code, as `start` is throughout. */
  start: number;
}

export interface Survey {
  /** The top-level variables, with the keyword that declares each. */
  declared: Map<string, string>;
  /** Names that are also declared in some inner scope, where they mean another variable. */
  shadowed: Set<string>;
  /** Every name that an expression reads. */
  used: Set<string>;
  /** The modules that must run first, in order, with the offset of each specifier. */
  dependencies: Map<string, number>;
  /** The constant specifiers in calls of `require` and `import`. */
  called: Set<string>;
  imports: ImportedName[];
  /** The local variable of each exported name. A re-export is an import into a variable of its own. */
  exports: Map<string, string>;
  /** The specifiers of `export * from`. */
  stars: string[];
  assignments: { node: AnyNode; names: string[] }[];
  /** Each `import.meta` and `import(…)`. */
  importKeywords: AnyNode[];
  awaits: boolean;
  /** Whether it touches `exports`, `module.exports` or the top level's `this`. */
  usesCommonJs: boolean;
}

export function survey(program: Program): Survey {
  const found: Survey = {
    declared: new Map(),
    shadowed: new Set(),
    used: new Set(),
    dependencies: new Map(),
    called: new Set(),
    imports: [],
    exports: new Map(),
    stars: [],
    assignments: [],
    importKeywords: [],
    awaits: false,
    usesCommonJs: false,
  };
  for (const statement of program.body) surveyStatement(statement, found);
  surveyExpressions(program, found);
  found.usesCommonJs ||= found.used.has('exports') && !found.declared.has('exports');
  return found;
}

/** The variables that a top-level statement declares. */
export function declaredBy(statement: AnyNode): string[] {
  switch (statement.type) {
    case 'VariableDeclaration':
      return statement.declarations.flatMap(({ id }) => namesIn(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return statement.id ? [statement.id.name] : [];
    case 'ExportNamedDeclaration':
      return statement.declaration ? declaredBy(statement.declaration) : [];
    case 'ExportDefaultDeclaration':
      return [declaredBy(statement.declaration)[0] ?? DEFAULT_VARIABLE];
    default:
      return [];
  }
}

/** A statement without its `export`. */
export function withoutExport(statement: AnyNode): AnyNode {
  return ('declaration' in statement && statement.declaration) || statement;
}

function surveyStatement(statement: AnyNode, found: Survey): void {
  const inner = withoutExport(statement);
  const keyword =
    inner.type === 'VariableDeclaration'
      ? inner.kind
      : inner.type === 'FunctionDeclaration' && inner.id
        ? 'function'
        : 'class';
  for (const name of declaredBy(statement)) {
    found.declared.set(name, keyword);
    if (inner !== statement)
      found.exports.set(statement.type === 'ExportDefaultDeclaration' ? 'default' : name, name);
  }

  const source = 'source' in statement ? statement.source : undefined;
  const specifier = source ? constantText(source)! : '';
  if (source && !found.dependencies.has(specifier)) found.dependencies.set(specifier, source.start);
  const bring = (name: string, { start }: AnyNode, local = `__import${found.imports.length}`): string => {
    found.imports.push({ specifier, name, local, start });
    found.declared.set(local, 'import');
    return local;
  };
  if (statement.type === 'ImportDeclaration') {
    for (const part of statement.specifiers) {
      const whole = part.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      bring(part.type === 'ImportSpecifier' ? nameOf(part.imported) : whole, part, part.local.name);
    }
  } else if (statement.type === 'ExportNamedDeclaration') {
    for (const { local, exported } of statement.specifiers)
      found.exports.set(nameOf(exported), source ? bring(nameOf(local), local) : nameOf(local));
  } else if (statement.type === 'ExportAllDeclaration') {
    if (statement.exported) found.exports.set(nameOf(statement.exported), bring('*', statement));
    else found.stars.push(specifier);
  }
}

function surveyExpressions(program: Program, found: Survey): void {
  const topLevel = new Set(program.body.map(withoutExport));
  const shadow = (...patterns: (Pattern | null | undefined)[]): void =>
    patterns.flatMap(namesIn).forEach((name) => found.shadowed.add(name));
  const call = (argument?: AnyNode): void => {
    const specifier = argument && constantText(argument);
    if (specifier !== undefined) found.called.add(specifier);
  };
  const assign = (node: AnyNode, target: AnyNode): void => {
    const names = namesIn(target).filter((name) => found.declared.has(name));
    if (names.length > 0) found.assignments.push({ node, names });
  };
  const wait = (ancestors: AnyNode[]): void => {
    found.awaits ||= !ancestors.some((node) => 'params' in node);
  };
  ancestor(program, {
    Identifier: ({ name }) => void found.used.add(name),
    VariableDeclaration: (node) => topLevel.has(node) || shadow(...node.declarations.map(({ id }) => id)),
    Function: (node) => shadow(...node.params, topLevel.has(node as AnyNode) ? undefined : node.id),
    Class: (node) => topLevel.has(node as AnyNode) || shadow(node.id),
    CatchClause: ({ param }) => shadow(param),
    AssignmentExpression: (node) => assign(node, node.left),
    UpdateExpression: (node) => assign(node, node.argument),
    AwaitExpression: (_node, _state, ancestors) => wait(ancestors),
    ForOfStatement: (node, _state, ancestors) => node.await && wait(ancestors),
    MetaProperty: (node) => node.meta.name === 'import' && found.importKeywords.push(node),
    ImportExpression(node) {
      found.importKeywords.push(node);
      call(node.source);
    },
    CallExpression({ callee, arguments: [first] }) {
      if (isNamed(callee, 'require') && !found.declared.has('require')) call(first);
    },
    MemberExpression({ object, property }) {
      found.usesCommonJs ||=
        isNamed(object, 'module') && (isNamed(property, 'exports') || constantText(property) === 'exports');
    },
    ThisExpression(_node, _state, ancestors) {
      found.usesCommonJs ||= !ancestors.some(({ type }) => /^(Function|Class)/.test(type));
    },
  });
}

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

function isNamed(node: AnyNode, name: string): boolean {
  return node.type === 'Identifier' && node.name === name;
}

function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

function constantText(node: AnyNode): string | undefined {
  if (node.type === 'Literal' && typeof node.value === 'string') return node.value;
  if (node.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0].value.cooked ?? undefined;
}
