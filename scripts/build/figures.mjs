// What saves figures as SVG and PDF, and their font.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createFont } from 'fonteditor-core';
import { bundleForNode } from './bundle.mjs';
import { recordSources } from './notices.mjs';

const FONT = 'node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf';
/** Latin, Greek and Cyrillic; raised and lowered letters; punctuation, units, arrows and mathematics; shapes. */
const LETTERS = [
  [0x20, 0x52f],
  [0x1d00, 0x1eff],
  [0x2000, 0x230b],
  [0x25a0, 0x25ff],
];

const selfContained = {
  name: 'self-contained',
  setup(build) {
    // Decoders of WOFF2 fonts, PNG images and XML, of which we have none.
    build.onResolve({ filter: /^(brotli|png-js|@xmldom)\b/ }, ({ path }) => ({ path, namespace: 'unused' }));
    build.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    // The browser's version of this table holds it, where Node's reads it from a file.
    build.onResolve({ filter: /^#binary-trie$/ }, ({ resolveDir }) => ({
      path: join(resolveDir, 'binaryTrie.browser.js'),
    }));
  },
};

export async function buildFigures() {
  await bundleForNode('figures', 'src/report/figures/files/bundle.ts', {
    minify: true,
    sourcemap: false,
    plugins: [selfContained],
    // PDFKit asks where it is, in the manner of an ES module.
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "const bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  });
  const subset = LETTERS.flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, k) => from + k));
  const font = createFont(readFileSync(FONT), { type: 'ttf', subset, compound2simple: true });
  writeFileSync('dist/figures.ttf', font.write({ type: 'ttf', toBuffer: true }));
  recordSources('dist/figures.ttf', [FONT]);
}
