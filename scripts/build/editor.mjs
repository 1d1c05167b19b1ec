// The extension in three parts: what activation loads, what the first command loads, and the panel's page.
import { bundle, bundleForNode } from './bundle.mjs';

export async function buildEditor() {
  await Promise.all([
    bundleForNode('extension', 'src/extension.ts', {
      // Left out of the bundle, and loaded by require: the host gives `vscode` only to required modules.
      external: ['vscode', './editor/main'],
      supported: { 'dynamic-import': false },
    }),
    bundleForNode('editor/main', 'src/editor/main.ts', { external: ['vscode'] }),
    bundle({
      entryPoints: { panel: 'webview/main.ts', style: 'webview/style/index.css' },
      outdir: 'dist/webview',
      minify: true,
      target: 'es2022',
      loader: { '.ttf': 'file' },
      assetNames: '[name]',
    }),
  ]);
}
