import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { bundleForNode } from './bundle.mjs';
import { recordSources } from './notices.mjs';

const TYPINGS = 'dist/editor/node_modules/typings';
const MATRIX_TYPINGS = 'node_modules/ml-matrix/matrix.d.ts';

/** The TypeScript server's plug-in, and the declarations that it hands out. */
export async function buildTypeScriptPlugin() {
  await bundleForNode('editor/typescript-plugin', 'src/editor/typescript/plugin.ts');
  cpSync('src/editor/typescript/typings', TYPINGS, { recursive: true });
  cpSync(MATRIX_TYPINGS, `${TYPINGS}/ml-matrix.d.ts`);
  recordSources(`${TYPINGS}/ml-matrix.d.ts`, [MATRIX_TYPINGS]);
  // For F5 and the desktop tests, which run the extension from here.
  installPluginIn('.');
}

/** The server takes a plug-in only from a package in the extension's node_modules. Returns it as a dependency. */
export function installPluginIn(extension) {
  const { version, contributes } = JSON.parse(readFileSync('package.json', 'utf8'));
  const [{ name }] = contributes.typescriptServerPlugins;
  const folder = `${extension}/node_modules/${name}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, JSON.stringify({ name, version }));
  writeFileSync(
    `${folder}/index.js`,
    "module.exports = require('../../dist/editor/typescript-plugin.js').default;\n",
  );
  return { [name]: version };
}
