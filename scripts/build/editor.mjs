// The extension: what activation loads, what the first command loads, the panel's page, and what runs in the
// TypeScript server and under the debugger.
import { bundle, bundleForNode } from './bundle.mjs';
import { buildTypeScriptPlugin } from './typescript-plugin.mjs';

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
    bundleForNode('editor/debuggee', 'src/editor/debug/debuggee.ts'),
    buildTypeScriptPlugin(),
  ]);
}
