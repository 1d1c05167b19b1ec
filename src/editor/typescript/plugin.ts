// The entry of the TypeScript server's plug-in. The server loads it for every project, and it changes
// nothing but what is said about objective files and method files.
import type * as TypeScript from 'typescript';
import { findMethod } from '../source/find-method';
import { findObjective } from '../source/find-objective';
import { optionCompletions, optionDetails, optionHover } from './options';
import { isAboutProvided, typingsFor } from './provided';

export default function plugin({
  typescript: ts,
}: {
  typescript: typeof TypeScript;
}): TypeScript.server.PluginModule {
  /** An edit makes a new SourceFile. */
  const known = new WeakMap<TypeScript.SourceFile, boolean>();
  function isObjective(file: TypeScript.SourceFile): boolean {
    if (!known.has(file))
      known.set(
        file,
        !file.isDeclarationFile && (findObjective(file.text) ?? findMethod(file.text)) !== undefined,
      );
    return known.get(file) === true;
  }

  function resolveProvided(host: TypeScript.LanguageServiceHost): void {
    const resolve = host.resolveModuleNameLiterals?.bind(host);
    if (!resolve) return;
    host.resolveModuleNameLiterals = (...given) => {
      const [specifiers, , , , file] = given;
      return resolve(...given).map((found, i) => {
        const typings = found.resolvedModule ? undefined : typingsFor(specifiers[i].text, file.fileName);
        if (!typings || !isObjective(file)) return found;
        const resolvedModule = {
          resolvedFileName: typings,
          extension: '.d.ts',
          isExternalLibraryImport: true,
        };
        return { ...found, resolvedModule };
      });
    };
  }

  function create({
    languageService: service,
    languageServiceHost,
  }: TypeScript.server.PluginCreateInfo): TypeScript.LanguageService {
    resolveProvided(languageServiceHost);
    /** Undefined for a file that is no objective. */
    function inObjective<T>(name: string, answer: (file: TypeScript.SourceFile) => T): T | undefined {
      const file = service.getProgram()?.getSourceFile(name);
      return file && isObjective(file) ? answer(file) : undefined;
    }
    return {
      ...service,
      getSemanticDiagnostics(name) {
        const all = service.getSemanticDiagnostics(name);
        return inObjective(name, (file) => all.filter((each) => !isAboutProvided(ts, file, each))) ?? all;
      },
      getCompletionsAtPosition: (name, at, ...rest) =>
        inObjective(name, (file) => optionCompletions(ts, file, at)) ??
        service.getCompletionsAtPosition(name, at, ...rest),
      getCompletionEntryDetails: (name, at, entry, ...rest) =>
        inObjective(name, (file) => optionDetails(ts, file, at, entry)) ??
        service.getCompletionEntryDetails(name, at, entry, ...rest),
      getQuickInfoAtPosition: (name, at, ...rest) =>
        inObjective(name, (file) => optionHover(ts, file, at)) ??
        service.getQuickInfoAtPosition(name, at, ...rest),
    };
  }
  return { create };
}
