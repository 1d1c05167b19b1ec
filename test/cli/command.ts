import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { scratchFolder } from '../run/scratch';

export const CLI = resolve('dist/cli.js');

/** The built command, in a folder of its own. */
export function commandInFolder() {
  const { folder, write } = scratchFolder();
  function aggmbfgs(...words) {
    const options = { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 };
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...words], options);
    return { status, stdout, stderr, json: words.includes('--json') ? JSON.parse(stdout) : undefined };
  }
  /** Sends the signal once `isTime` holds for what has come on standard error. */
  async function interrupted(line, signal, isTime) {
    const child = spawn(process.execPath, [CLI, ...line.split(' ')], { cwd: folder });
    const text = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (text[name] += data));
    const watch = setInterval(() => isTime(text.stderr) && !child.killed && child.kill(signal), 20);
    const [status] = await once(child, 'close');
    clearInterval(watch);
    return { status, ...text };
  }
  return { folder, write, aggmbfgs, run: (line) => aggmbfgs(...line.split(' ')), interrupted };
}

/** Results less what differs from one run to the next. */
export const timeless = (results) => results.map((result) => ({ ...result, seconds: 0, readSeconds: 0 }));

/** A test that needs a program is skipped where it is missing, but never in CI. */
export const has = (program) => !!process.env.CI || spawnSync(program, ['--version']).status === 0;
