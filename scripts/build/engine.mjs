import { chmodSync } from 'node:fs';
import { bundleForNode } from './bundle.mjs';

/** The run's worker thread, the command line and the library. */
export async function buildEngine() {
  await Promise.all([
    bundleForNode('worker', 'src/run/worker/thread.ts'),
    bundleForNode('cli', 'src/cli/main.ts', { banner: { js: '#!/usr/bin/env node' } }),
    bundleForNode('index', 'src/index.ts'),
  ]);
  chmodSync('dist/cli.js', 0o755);
}
