import { copyFileSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { bundleForNode } from './bundle.mjs';

const { resolve } = createRequire(import.meta.url);

/** The thread that compiles objective files, and the ml-matrix that they get where none is installed. */
export async function buildCompiler() {
  const matrix = resolve('ml-matrix');
  const licence = readFileSync(join(dirname(matrix), 'LICENSE'), 'utf8');
  await Promise.all([
    bundleForNode('compiler-thread', 'src/objective/compile/thread.ts'),
    // Without comments and spaces there is less to parse when a run differentiates it.
    bundleForNode('ml-matrix', matrix, {
      sourcemap: false,
      minifyWhitespace: true,
      banner: { js: `/*! ml-matrix\n${licence}*/` },
    }),
  ]);
  copyFileSync(resolve('esbuild-wasm/esbuild.wasm'), 'dist/esbuild.wasm');
}
