// Installs the packages if they are missing or older than the lock file, so that a fresh clone needs no first step.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm writes the first file last of all. The slack is for `npm install`, which writes both.
if (modified('node_modules/.package-lock.json') < modified('package-lock.json') - 2000) {
  console.error('Installing packages…');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
