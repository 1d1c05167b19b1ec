import { build } from 'esbuild';
import { recordSources } from './notices.mjs';

/** Runs esbuild, and records what went into each file for the third-party notices. */
export async function bundle(options) {
  const { metafile } = await build({
    bundle: true,
    sourcemap: true,
    logLevel: 'warning',
    metafile: true,
    ...options,
  });
  for (const [file, { inputs }] of Object.entries(metafile.outputs)) recordSources(file, Object.keys(inputs));
}

/** Bundles one entry for Node, to dist/NAME.js. */
export function bundleForNode(name, entry, extra = {}) {
  return bundle({
    entryPoints: { [name]: entry },
    outdir: 'dist',
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    ...extra,
  });
}
