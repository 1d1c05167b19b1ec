// Runs the Mocha suite of test/editor/api in desktop VS Code, which this downloads on first use.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { makeWorkspace } from '../test/editor/harness/workspace.mjs';

if (parseInt(process.versions.node) < 22) {
  console.error(`@vscode/test-electron needs Node 22 or later, and this is ${process.version}.`);
  process.exit(1);
}
const { runTests } = await import('@vscode/test-electron');

const home = realpathSync(mkdtempSync(join(tmpdir(), 'aggmbfgs-')));
try {
  await runTests({
    extensionDevelopmentPath: resolve('.'),
    extensionTestsPath: resolve('test/editor/api/index.cjs'),
    cachePath: resolve('build/vscode'),
    launchArgs: [
      makeWorkspace(join(home, 'lab')),
      '--disable-extensions',
      `--user-data-dir=${join(home, 'data')}`,
    ],
  });
} catch (error) {
  console.error(`The desktop tests failed: ${error.message ?? error}`);
  process.exitCode = 1;
} finally {
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
