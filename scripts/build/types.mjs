import { rmSync } from 'node:fs';
import ts from 'typescript';

/** The library's declarations, in dist/types. Checking types is `npm run typecheck`'s job. */
export function buildTypes() {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, '.');
  rmSync('dist/types', { recursive: true, force: true });
  const { emitSkipped, diagnostics } = ts
    .createProgram(['src/index.ts'], {
      ...options,
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: 'src',
      outDir: 'dist/types',
    })
    .emit();
  if (emitSkipped) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}
