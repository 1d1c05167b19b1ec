// code-server is a real VS Code that installs from the npm registry alone: about 2 minutes and 800 MB, once.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const VERSION = '4.139.1';
/** The Node that this code-server needs, whatever the project runs on. */
const NODE_VERSION = '24.21.0';

const folder = join(
  process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
  'aggmbfgs',
  `code-server-${VERSION}`,
);
const vscode = join(folder, 'node_modules/code-server/lib/vscode');
const node = join(folder, 'node_modules/node/bin/node');
const entry = join(folder, 'node_modules/code-server/out/node/entry.js');
/** Exists from the start of an installation to its end. */
const unfinished = join(folder, 'unfinished');

const INSTALL = ['install', '--ignore-scripts', '--no-audit', '--no-fund'];
const STEPS = [
  {
    cwd: folder,
    args: [...INSTALL, '--save-exact', `code-server@${VERSION}`, `node@${NODE_VERSION}`],
    makes: entry,
  },
  { cwd: folder, args: ['rebuild', 'node'], makes: node },
  { cwd: vscode, args: [...INSTALL, '--omit=dev'], makes: join(vscode, 'node_modules/.package-lock.json') },
  {
    cwd: join(vscode, 'extensions'),
    args: [...INSTALL, '--omit=dev'],
    makes: join(vscode, 'extensions/node_modules/.package-lock.json'),
  },
  // Needs a C++ compiler. Without spdlog, output channels stay empty.
  {
    cwd: vscode,
    args: ['rebuild', '@vscode/spdlog', '@vscode/native-watchdog'],
    makes: join(vscode, 'node_modules/@vscode/spdlog/build/Release/spdlog.node'),
  },
];

/** The command that starts code-server, after installing it if it is missing or half installed. */
export function codeServerCommand() {
  if (existsSync(unfinished) || !STEPS.every(({ makes }) => existsSync(makes))) install();
  return [node, entry];
}

function install() {
  console.log(`Installing code-server ${VERSION} in ${folder}. This takes about 2 minutes, once.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(unfinished, '');
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  for (const { cwd, args, makes } of STEPS) {
    const { status } = spawnSync('npm', args, { cwd, stdio: 'inherit' });
    if (status !== 0 || !existsSync(makes))
      throw new Error(`"npm ${args.join(' ')}" in ${cwd} did not make ${makes}.`);
  }
  rmSync(unfinished);
}
