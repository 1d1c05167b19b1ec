import { build } from 'esbuild';

/** Bundles one entry for Node, to dist/NAME.js. */
export function bundleForNode(name, entry, extra = {}) {
  return build({
    entryPoints: { [name]: entry },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    sourcemap: true,
    logLevel: 'warning',
    ...extra,
  });
}
