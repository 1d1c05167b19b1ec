import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';

/** Bundles the named modules of src/ as the product's build does, and returns their exports and the bundle's path. */
export async function loadEngine(name, modules) {
  const path = resolve(`build/bench/${name}.cjs`);
  const contents = modules.map((module) => `export * from './src/${module}';`).join('\n');
  await build({
    stdin: { contents, resolveDir: '.' },
    outfile: path,
    bundle: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'warning',
  });
  return { ...createRequire(import.meta.url)(path), path };
}
