/* eslint @typescript-eslint/no-require-imports: off -- the host gives `vscode` only to required modules */
// The entry that the extension host calls, in code-server and in desktop VS Code alike.
const { format } = require('node:util');
const { readdirSync } = require('node:fs');
const vscode = require('vscode');

/**
 * VS Code's debugger shares this process. It polls a program's port before that is open, and retries a second
 * later with no listener for errors, so it throws if the program has ended by then. The editor logs that and
 * goes on; Mocha would fail whichever test is running. The host wraps listeners for uncaught errors, so
 * Mocha's cannot be taken off once it is on.
 */
function excuseTheDebugger({ prototype }) {
  const fail = prototype._uncaught;
  prototype._uncaught = function (error) {
    const isPoll = error?.name === 'RequestError' && error.stack.includes('ms-vscode.js-debug');
    if (!isPoll) fail.call(this, error);
  };
}

exports.run = async () => {
  const { default: Mocha } = await import('mocha');
  // The tests are ES modules, which cannot import the editor's API.
  globalThis.vscode = vscode;
  // The host passes on console.log's arguments without filling in the format, among its own messages,
  // and drops very long ones.
  Mocha.reporters.Base.consoleLog = (...parts) => console.log(`mocha| ${format(...parts).slice(0, 20_000)}`);
  excuseTheDebugger(Mocha.Runner);
  const mocha = new Mocha({ timeout: 120_000, slow: Infinity, color: false, failZero: true });
  if (process.env.TEST_TITLE) mocha.grep(new RegExp(process.env.TEST_TITLE));
  // These first: activation must be seen before any command, and the experiments are those that the others leave.
  const leading = ['activation', 'objective', 'matrix', 'experiment'].map((name) => `${name}.test.mjs`);
  const all = readdirSync(__dirname).filter((name) => name.endsWith('.test.mjs'));
  for (const name of new Set([...leading, ...all.sort()])) mocha.addFile(`${__dirname}/${name}`);
  await mocha.loadFilesAsync();
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} tests failed.`);
};
