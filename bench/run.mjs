// Runs the benchmarks, or the named ones, and prints their tables. With --write it also puts them in the docs.
import { readFileSync, writeFileSync } from 'node:fs';
import { hardware } from './figures.mjs';

const PARTS = ['startup', 'fits', 'matrices', 'modes', 'solver', 'autodiff'];
const PAGE = 'docs/benchmarks.md';

const words = process.argv.slice(2);
const named = words.filter((word) => word !== '--write');
const unknown = named.find((name) => !PARTS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". They are ${PARTS.join(', ')}.`);
  process.exit(2);
}

for (const part of named.length > 0 ? named : PARTS) {
  console.log(`\n## ${part}: ${hardware()}\n`);
  const markdown = await (await import(`./${part}.mjs`)).default();
  if (!words.includes('--write')) continue;
  const section = new RegExp(`(?<=<!-- ${part} -->\\n).*?(?=<!-- end -->)`, 's');
  writeFileSync(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(section, () => `\nMeasured on ${hardware()}.\n\n${markdown}\n\n`),
  );
}
