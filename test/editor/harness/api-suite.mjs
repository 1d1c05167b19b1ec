import { resolve } from 'node:path';
import { launchBrowser } from './browser.mjs';
import { startServer } from './server.mjs';

/** Far more than the suite needs: it only keeps a dead editor from holding the run for ever. */
const PATIENCE = 10 * 60_000;
/** What test/editor/api/index.cjs puts before each line of Mocha's report. */
const REPORT = 'mocha| ';

/** Runs test/editor/api inside code-server's extension host, on the installed extension. True if it passed. */
export async function runApiSuite(title = '') {
  const server = await startServer({ variables: { TEST_TITLE: title } });
  const browser = await launchBrowser();
  const chatter = [];
  let timer;
  try {
    const page = await browser.newPage();
    let finish;
    const status = new Promise((resolve) => (finish = resolve));
    timer = setTimeout(() => finish('no answer from the editor'), PATIENCE);
    await page.exposeFunction('codeAutomationExit', finish);
    await page.exposeFunction('codeAutomationLog', (_type, parts) => {
      const line = parts.join(' ');
      if (line.startsWith(REPORT)) console.log(line.slice(REPORT.length));
      else chatter.push(line);
    });
    const remote = (path) => `vscode-remote://${new URL(server.address).host}${path}`;
    const payload = [
      ['extensionDevelopmentPath', remote(server.installed)],
      ['extensionTestsPath', remote(resolve('test/editor/api/index.cjs'))],
    ];
    await page.goto(
      `${server.address}?${new URLSearchParams({ folder: server.workspace, payload: JSON.stringify(payload) })}`,
    );
    if ((await status) !== 0)
      console.error(
        `The suite failed (${await status}). The editor's last messages:\n${chatter.slice(-20).join('\n')}`,
      );
    return (await status) === 0;
  } finally {
    clearTimeout(timer);
    await browser.close();
    await server.stop();
  }
}
