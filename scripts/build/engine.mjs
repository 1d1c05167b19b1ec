import { chmodSync } from 'node:fs';
import { bundleForNode } from './bundle.mjs';

/** The run's worker thread, the command line and the library. */
export async function buildEngine() {
  await Promise.all([
    // Every run waits while these two are read.
    bundleForNode('worker', 'src/run/worker/thread.ts', { minify: true }),
    bundleForNode('cli', 'src/cli/main.ts', { minify: true, banner: { js: '#!/usr/bin/env node' } }),
    bundleForNode('index', 'src/index.ts'),
  ]);
  chmodSync('dist/cli.js', 0o755);
}
