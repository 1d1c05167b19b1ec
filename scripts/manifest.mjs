// Writes the solver's settings in package.json, and docs/options.md, from the option definitions: npm run manifest
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  stdin: {
    contents: `export * from './src/editor/settings-schema'; export * from './src/base/options-page';`,
    resolveDir: '.',
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const { solverSettings, optionsPage } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
manifest.contributes.configuration.find(({ title }) => title === 'Solver').properties = solverSettings();
writeFileSync('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
writeFileSync('docs/options.md', optionsPage());
