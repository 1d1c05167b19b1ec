import { createRequire } from 'node:module';
import { bundleForNode } from './bundle.mjs';

const { resolve } = createRequire(import.meta.url);

/** The thread that compiles objective files, and the packages that it loads only when a file needs them. */
export async function buildCompiler() {
  await Promise.all([
    // A package's ES modules leave out what is not used, and a run waits while this file is read.
    bundleForNode('compiler-thread', 'src/loader/compile/thread.ts', {
      mainFields: ['module', 'main'],
      minify: true,
    }),
    ...['enhanced-resolve', 'typescript'].map((name) =>
      bundleForNode(name, resolve(name), { sourcemap: false, minify: true }),
    ),
    // Without comments and spaces there is less to parse when a run differentiates it.
    bundleForNode('ml-matrix', resolve('ml-matrix'), { sourcemap: false, minifyWhitespace: true }),
  ]);
}
