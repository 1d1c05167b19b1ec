// Finds the expression that a file gives to one of its top-level names.
import type * as TypeScript from 'typescript';

type Compiler = typeof TypeScript;

/** What `name` is given as: a variable's value, a function, or a property of the exported object. */
export function declaredValue(
  ts: Compiler,
  file: TypeScript.SourceFile,
  name: string,
): TypeScript.Node | undefined {
  const inObject = (node: TypeScript.Expression): TypeScript.Node | undefined => {
    const object = withoutTypes(ts, node);
    const member = ts.isObjectLiteralExpression(object)
      ? object.properties.find((property) => keyOf(ts, property) === name)
      : undefined;
    if (member && ts.isPropertyAssignment(member)) return member.initializer;
    return member && ts.isMethodDeclaration(member) ? member : undefined;
  };
  const valueIn = (statement: TypeScript.Statement): TypeScript.Node | undefined => {
    if (ts.isVariableStatement(statement))
      return statement.declarationList.declarations.find((each) => each.name.getText() === name)?.initializer;
    if (ts.isFunctionDeclaration(statement))
      return statement.name?.text === name && statement.body ? statement : undefined;
    if (ts.isExportAssignment(statement)) return inObject(statement.expression);
    if (!ts.isExpressionStatement(statement) || !ts.isBinaryExpression(statement.expression)) return;
    const { left, right } = statement.expression;
    const target = left.getText().replace(/^module\./, '');
    return target === `exports.${name}` ? right : target === 'exports' ? inObject(right) : undefined;
  };
  return file.statements.map(valueIn).find(Boolean);
}

/** The expression inside brackets, `as` and `satisfies`. */
export function withoutTypes(ts: Compiler, node: TypeScript.Node): TypeScript.Node {
  const wraps =
    ts.isParenthesizedExpression(node) || ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node);
  return wraps ? withoutTypes(ts, node.expression) : node;
}

/** Undefined for a spread or a computed name, which might stand for any key. */
export function keyOf(ts: Compiler, { name }: TypeScript.ObjectLiteralElementLike): string | undefined {
  return name && !ts.isComputedPropertyName(name) ? name.text : undefined;
}
