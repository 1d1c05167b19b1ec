// Builds everything into dist/, or only the named parts: node scripts/build.mjs kernels engine
const parts = {
  kernels: async () => (await import('./build/kernels.mjs')).buildKernels(),
  compiler: async () => (await import('./build/compiler.mjs')).buildCompiler(),
  engine: async () => (await import('./build/engine.mjs')).buildEngine(),
  types: async () => (await import('./build/types.mjs')).buildTypes(),
  editor: async () => (await import('./build/editor.mjs')).buildEditor(),
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
for (const name of chosen) {
  if (!(name in parts)) throw new Error(`No part "${name}". The parts: ${Object.keys(parts).join(', ')}.`);
  await parts[name]();
}
