// Builds, solves three examples, and packages the extension.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));

function step(title, ...words) {
  console.log(`\n${title}`);
  execFileSync(process.execPath, words, { stdio: 'inherit' });
}

step('Building…', 'scripts/build.mjs');
for (const words of [
  ['minimize', 'examples/rosenbrock.ts'],
  ['minimize', 'examples/cooling.ts'],
  ['eig', 'examples/stiffness.mtx', '--check'],
]) {
  step(`$ node dist/cli.js ${words.join(' ')}`, 'dist/cli.js', ...words);
}
step('Packaging the extension…', 'scripts/package.mjs');
console.log(`
To install it:  code --install-extension ${name}-${version}.vsix
or, in VS Code: Extensions → ··· → Install from VSIX…

Then open examples/rosenbrock.ts and click "Run AggMBFGS" above f,
or right-click examples/cooling.csv → "Fit a Model to This Data…",
or right-click examples/stiffness.mtx → "Compute Largest Eigenvalue".`);
