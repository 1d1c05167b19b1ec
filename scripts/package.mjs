// Packs the build in dist/ as aggmbfgs-VERSION.vsix, in the project's root.
import { existsSync, readFileSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';

const { name, version, main } = JSON.parse(readFileSync('package.json', 'utf8'));
if (!existsSync(main)) {
  console.error(`${main} is missing. Run "npm run build" first.`);
  process.exit(1);
}

await createVSIX({
  packagePath: `${name}-${version}.vsix`,
  dependencies: false,
  allowMissingRepository: true,
  // Rewriting needs a repository's address to point the README's links at.
  rewriteRelativeLinks: false,
});
