// Finds what a module declares, imports and exports.
import type { AnyNode, Identifier, Literal, Program } from 'acorn';
import { ancestor } from 'acorn-walk';
import type { ImportKind } from '../types';
import { namesIn, outerNames, type OuterNames } from './scopes';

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

export interface Survey extends OuterNames {
  /** The top-level variables, with the keyword that declares each. */
  declared: Map<string, string>;
  /** The modules that must run first, in order, with the offset of each specifier. */
  dependencies: Map<string, number>;
  /** The constant specifiers in calls of `require` and `import`. */
  called: [kind: ImportKind, specifier: string][];
  imports: ImportedName[];
  /** The local variable of each exported name. A re-export is an import into a variable of its own. */
  exports: Map<string, string>;
  /** The specifiers of `export * from`. */
  stars: string[];
  /** Each `import.meta` and `import(…)`. */
  importKeywords: AnyNode[];
  /** What the top level awaits. */
  awaited: AnyNode[];
  /** Whether it touches `exports`, `module.exports` or the top level's `this`. */
  usesCommonJs: boolean;
}

export function survey(program: Program): Survey {
  const found: Survey = {
    declared: new Map(),
    ...outerNames(program),
    dependencies: new Map(),
    called: [],
    imports: [],
    exports: new Map(),
    stars: [],
    importKeywords: [],
    awaited: [],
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
  const call = (kind: ImportKind, argument?: AnyNode): void => {
    const specifier = argument && constantText(argument);
    if (specifier !== undefined) found.called.push([kind, specifier]);
  };
  const wait = (argument: AnyNode, ancestors: AnyNode[]): void => {
    if (!ancestors.some((node) => 'params' in node)) found.awaited.push(argument);
  };
  ancestor(program, {
    AwaitExpression: (node, _state, ancestors) => wait(node.argument, ancestors),
    ForOfStatement: (node, _state, ancestors) => node.await && wait(node.right, ancestors),
    MetaProperty: (node) => node.meta.name === 'import' && found.importKeywords.push(node),
    ImportExpression(node) {
      found.importKeywords.push(node);
      call('import', node.source);
    },
    CallExpression({ callee, arguments: [first] }) {
      if (isNamed(callee, 'require') && !found.declared.has('require')) call('require', first);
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
