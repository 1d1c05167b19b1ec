import type { AnyNode, Program } from 'acorn';
import type MagicString from 'magic-string';
import type { Constant } from '../types';
import { namesIn } from './scopes';
import { withoutExport } from './survey';

/**
 * Lets the variable `__constants` replace the value of each top-level `const`, and lists them. `load = 5`
 * becomes `{ load = 5 } = __constants`, so what is written runs only where no value is given.
 */
export function openConstants(
  text: MagicString,
  program: Program,
  lineAt: (offset: number) => number | undefined,
): Constant[] {
  const constants: Constant[] = [];
  for (const statement of program.body.map(withoutExport)) {
    if (statement.type !== 'VariableDeclaration' || statement.kind !== 'const') continue;
    for (const { id, init, start, end } of statement.declarations) {
      const line = lineAt(start);
      if (!init || line === undefined || /Function|Class/.test(init.type)) continue;
      if (id.type === 'Identifier') {
        text.prependRight(start, '{').appendLeft(end, '} = __constants');
        constants.push({ name: id.name, line, value: literalValue(init) });
        continue;
      }
      // Top-level variables become `var`, which may be declared again.
      const names = namesIn(id);
      text.appendLeft(end, `, {${names.map((name) => `${name} = ${name}`).join()}} = __constants`);
      constants.push(...names.map((name) => ({ name, line })));
    }
  }
  return constants;
}

function literalValue(node: AnyNode): Constant['value'] {
  if (node.type === 'UnaryExpression' && node.operator === '-') {
    const value = literalValue(node.argument);
    return typeof value === 'number' ? -value : undefined;
  }
  const value = node.type === 'Literal' ? node.value : undefined;
  return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'string'
    ? value
    : undefined;
}
