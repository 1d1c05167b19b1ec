// Packs the build, installs it as a user would, and checks it on the named Nodes, or else on this one:
// node scripts/test-platforms.mjs [current|oldest|newest|windows]...
import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RUNTIMES } from './platforms/runtimes.mjs';

const names = process.argv.length > 2 ? process.argv.slice(2) : ['current'];
const unknown = names.find((name) => !Object.hasOwn(RUNTIMES, name));
if (unknown) {
  console.error(`There is no runtime "${unknown}". The runtimes: ${Object.keys(RUNTIMES).join(', ')}.`);
  process.exit(2);
}

function inNewFolder(prefix, work) {
  const folder = realpathSync.native(mkdtempSync(prefix));
  try {
    work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

inNewFolder(join(tmpdir(), 'aggmbfgs-'), (project) => {
  const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
  execSync(`npm pack --ignore-scripts --loglevel=error --pack-destination "${project}"`);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  execSync(`npm install --offline --loglevel=error --no-audit --no-bin-links ./${name}-${version}.tgz`, {
    cwd: project,
  });
  cpSync('test/platforms', project, { recursive: true });

  for (const each of names) {
    const { root, run } = RUNTIMES[each]();
    inNewFolder(join(root, 'Ana María '), (home) => {
      const folder = join(home, 'my fits (1)');
      cpSync(project, folder, { recursive: true });
      if (!run('installed.mjs', folder)) process.exitCode = 1;
    });
  }
});
