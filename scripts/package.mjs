// Packs the build in dist/ as aggmbfgs-VERSION.vsix, in the project's root.
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createVSIX, listFiles, PackageManager } from '@vscode/vsce';
import { installPluginIn } from './build/typescript-plugin.mjs';
import { extensionPage } from './package/extension-page.mjs';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
if (!existsSync(manifest.main)) {
  console.error(`${manifest.main} is missing. Run "npm run build" first.`);
  process.exit(1);
}

// Packed from a copy, since the extension's README and its one dependency are not the project's.
const copy = realpathSync(mkdtempSync(join(tmpdir(), 'aggmbfgs-vsix-')));
try {
  const write = (name, text) => writeFileSync(join(copy, name), text);
  const files = await listFiles({ packageManager: PackageManager.None });
  for (const file of files) cpSync(file, join(copy, file));
  for (const page of files.filter((file) => /^\w+\.md$/.test(file)))
    write(page, extensionPage(page, { withManual: page === 'README.md' }));
  for (const field of ['scripts', 'devDependencies', 'devEngines']) delete manifest[field];
  write('package.json', JSON.stringify({ ...manifest, dependencies: installPluginIn(copy) }, null, 2));
  write('.vscodeignore', '.vscodeignore\n');
  await createVSIX({
    cwd: copy,
    packagePath: resolve(`${manifest.name}-${manifest.version}.vsix`),
    useYarn: false,
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(copy, { recursive: true, force: true });
}
