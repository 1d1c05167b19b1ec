// A lint rule against import cycles between files. The published ones let imports of types through.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const imports = new Map();

function target(file, specifier) {
  const path = resolve(dirname(file), specifier);
  return specifier.startsWith('.') ? [`${path}.ts`, `${path}/index.ts`].find(existsSync) : undefined;
}

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    imports.set(
      file,
      importedFiles.flatMap(({ fileName }) => target(file, fileName) ?? []),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports, or undefined. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, path] of chains) {
    if (file === to) return path;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...path, next]);
  }
}

export const noCycle = {
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      const imported = typeof source?.value === 'string' && target(context.filename, source.value);
      const files = imported && chain(imported, context.filename);
      if (files)
        context.report({
          node: source,
          message: `This import leads back here: ${files.map((file) => relative('.', file)).join(' > ')}.`,
        });
    },
  }),
};
