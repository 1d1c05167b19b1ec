import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { codeServerCommand } from './install.mjs';
import { makeWorkspace } from './workspace.mjs';

/** Quiet and offline, with nothing that opens by itself over what a test clicks. */
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Light Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.enableExperiments': false,
  'workbench.tips.enabled': false,
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'workbench.hover.delay': 100_000,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'git.enabled': false,
  'typescript.disableAutomaticTypeAcquisition': true,
  'typescript.tsserver.useSyntaxServer': 'always',
  'security.workspace.trust.startupPrompt': 'never',
  // Revealing the active file comes late, and would undo a selection that a test has made since.
  'explorer.autoReveal': false,
  // Files that appear in the Explorer would move its rows under a click.
  'files.exclude': {
    '.*': true,
    '*.{tmp,tex,png,pdf,svg}': true,
    '*-{trace,results,fit}.csv': true,
    '*-{vector,vectors}.mtx': true,
    '{rosenbrock,signal}.*.json': true,
  },
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
};

/** Starts code-server on this machine's loopback, with the packaged extension and a fresh workspace. */
export async function startServer({ restricted = false, settings, variables } = {}) {
  const [node, entry] = codeServerCommand();
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'aggmbfgs-editor-')));
  const extensions = join(home, 'extensions');
  const common = [
    entry,
    '--config',
    join(home, 'config.yaml'),
    '--user-data-dir',
    join(home, 'data'),
    '--extensions-dir',
    extensions,
  ];
  const env = { ...process.env, ...variables, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: home };
  // Set inside an editor's own terminal, where they would hand the arguments to that editor.
  for (const name of Object.keys(env)) if (name.startsWith('VSCODE_')) delete env[name];

  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
  const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  execFileSync(node, [...common, '--install-extension', resolve(`${name}-${version}.vsix`)], { env });

  const flags = [
    '--bind-addr',
    '127.0.0.1:0',
    '--auth',
    'none',
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-proxy',
  ];
  flags.push(
    '--vscode-option',
    'enable-smoke-test-driver',
    ...(restricted ? [] : ['--disable-workspace-trust']),
  );
  // In a process group of its own, so that its extension hosts end with it.
  const server = spawn(node, [...common, ...flags], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(server, 'exit');
  const kill = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL');
  process.once('exit', kill);

  return {
    address: await addressOf(server),
    workspace: makeWorkspace(join(home, 'lab')),
    installed: join(
      extensions,
      readdirSync(extensions).find((folder) => folder.includes(`.${name}-`)),
    ),
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk) => {
      output += chunk;
      const address = /listening on (http:\S+)\s/.exec(output)?.[1];
      if (address) resolve(address);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.once('exit', () => reject(new Error(`code-server ended before it listened:\n${output}`)));
  });
}
