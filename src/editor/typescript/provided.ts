// What a run gives an objective file, though its project may have no types for it.
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type * as TypeScript from 'typescript';
import { TEXT_IMPORT } from '../../loader/text-import';

/** In a node_modules of its own, from which TypeScript offers other files no automatic imports. */
const TYPINGS = join(__dirname, 'node_modules', 'typings');

const NODE_GLOBALS = ['__dirname', '__filename', 'require', 'module', 'exports', 'process', 'Buffer'];
const IMPORT_META = /^import\.meta\.(url|dirname|filename)$/;

// TypeScript's codes for its messages.
const UNKNOWN_NAME = [2304, 2552, 2580, 2591];
const UNKNOWN_PROPERTY = 2339;
/** `import.meta`, a top-level `await`, a default import and a JSON import each want a compiler option. */
const WANTS_AN_OPTION = [1343, 1470, 1309, 1378, 1432, 1259, 2732];

/** The declaration file for an import that the project cannot resolve and a run can. */
export function typingsFor(specifier: string, importer: string): string | undefined {
  const isText = TEXT_IMPORT.test(specifier) && existsSync(resolve(dirname(importer), specifier));
  const name = isText ? 'text' : /^(?:node:)?(ml-matrix|fs|fs\/promises)$/.exec(specifier)?.[1];
  return name && join(TYPINGS, `${name}.d.ts`).replaceAll('\\', '/');
}

/** Whether the message says only that something is missing which a run has. Declaring it would reach every file. */
export function isAboutProvided(
  ts: typeof TypeScript,
  file: TypeScript.SourceFile,
  { code, start = 0, length = 0 }: TypeScript.Diagnostic,
): boolean {
  if (WANTS_AN_OPTION.includes(code)) return true;
  const text = file.text.slice(start, start + length);
  if (UNKNOWN_NAME.includes(code) && NODE_GLOBALS.includes(text)) return true;
  if (code === UNKNOWN_PROPERTY)
    return IMPORT_META.test(file.text.slice(start - 'import.meta.'.length, start + length));
  // Our declarations of Node's modules list only what data are read with.
  return file.statements.some(
    (statement) =>
      ts.isImportDeclaration(statement) &&
      statement.pos <= start &&
      start < statement.end &&
      ts.isStringLiteral(statement.moduleSpecifier) &&
      isBuiltin(statement.moduleSpecifier.text),
  );
}
