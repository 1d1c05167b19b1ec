// Builds everything into dist/, or only the named parts: node scripts/build.mjs kernels engine
import { rmSync } from 'node:fs';
import { writeNotices } from './build/notices.mjs';

const parts = {
  kernels: async () => (await import('./build/kernels.mjs')).buildKernels(),
  compiler: async () => (await import('./build/compiler.mjs')).buildCompiler(),
  engine: async () => (await import('./build/engine.mjs')).buildEngine(),
  figures: async () => (await import('./build/figures.mjs')).buildFigures(),
  types: async () => (await import('./build/types.mjs')).buildTypes(),
  editor: async () => (await import('./build/editor.mjs')).buildEditor(),
};

const named = process.argv.slice(2);
// What an earlier build left would be packaged too.
if (named.length === 0) rmSync('dist', { recursive: true, force: true });
for (const name of named.length > 0 ? named : Object.keys(parts)) {
  if (!(name in parts)) throw new Error(`No part "${name}". The parts: ${Object.keys(parts).join(', ')}.`);
  await parts[name]();
}
writeNotices();
