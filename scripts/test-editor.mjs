// Packages the build, installs it in code-server, and tests it there: node scripts/test-editor.mjs [api|ui] [TITLE]
// `api` is the Mocha suite inside the extension host; `ui` clicks through the window with Playwright.
// TITLE is a regular expression, such as 'sweep|export'.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import Mocha from 'mocha';
import { runApiSuite } from '../test/editor/harness/api-suite.mjs';
import { findChromium } from '../test/editor/harness/browser.mjs';
import { codeServerCommand } from '../test/editor/harness/install.mjs';

const [only, title] = process.argv.slice(2);
if (only !== undefined && only !== 'api' && only !== 'ui') {
  console.error(`There is no part "${only}". The parts: api, ui.`);
  process.exit(2);
}

const obstacle =
  process.platform === 'win32'
    ? 'code-server does not run on Windows. Use "npm run test:desktop".'
    : !findChromium() && 'Chromium was not found. Install it, or set CHROMIUM to its path.';
if (obstacle) {
  const rule = '!'.repeat(80);
  console.error(
    `\n${rule}\nTHE EDITOR TESTS ${process.env.CI ? 'CANNOT RUN' : 'WERE SKIPPED'}\n${obstacle}\n${rule}\n`,
  );
  process.exit(process.env.CI ? 1 : 0);
}

async function runUiSuite() {
  const mocha = new Mocha({
    timeout: 300_000,
    slow: Infinity,
    grep: title && new RegExp(title),
    failZero: true,
  });
  for (const name of readdirSync('test/editor/ui').sort())
    if (name.endsWith('.test.mjs')) mocha.addFile(`test/editor/ui/${name}`);
  await mocha.loadFilesAsync();
  return new Promise((resolve) => mocha.run((failures) => resolve(failures === 0)));
}

// Leaving by `exit` lets the harness end the servers that it started.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
execFileSync(process.execPath, ['scripts/package.mjs'], { stdio: 'inherit' });
codeServerCommand();
const passed = [only === 'ui' || (await runApiSuite(title)), only === 'api' || (await runUiSuite())];
process.exit(passed.every(Boolean) ? 0 : 1);
