// Measures, and prints the tables: node bench/run.mjs [PART...] [--results] [--write]
// A part is bench/NAME.mjs for speed, or bench/results/NAME.mjs for answers and counts. Its default export gives
// Markdown, which --write puts between <!-- NAME --> and <!-- end --> in the docs.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { hardware } from './figures.mjs';

const flags = { write: { type: 'boolean' }, results: { type: 'boolean' } };
const { values, positionals: named } = parseArgs({ options: flags, allowPositionals: true });
const folder = values.results ? 'bench/results' : 'bench';
const fileOf = (part) =>
  [folder, 'bench', 'bench/results'].map((each) => `${each}/${part}.mjs`).find(existsSync);

const pages = new Map(
  readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) =>
      [...readFileSync(`docs/${name}`, 'utf8').matchAll(/^<!-- (?!end)([\w-]+) -->$/gm)].map(([, part]) => [
        part,
        `docs/${name}`,
      ]),
    ),
);
const all = [...pages.keys()].filter((part) => existsSync(`${folder}/${part}.mjs`));
const unknown = named.find((part) => !fileOf(part));
if (unknown) {
  console.error(`There is no part "${unknown}". They are ${all.join(', ')}.`);
  process.exit(2);
}

for (const part of named.length > 0 ? named : all) {
  console.log(`\n## ${part}: ${hardware()}\n`);
  const markdown = await (await import(`../${fileOf(part)}`)).default();
  if (fileOf(part).startsWith('bench/results/')) console.log(markdown);
  if (!values.write) continue;
  const section = new RegExp(`(?<=<!-- ${part} -->\\n).*?(?=<!-- end -->)`, 's');
  const page = pages.get(part);
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(section, () => `\nMeasured on ${hardware()}.\n\n${markdown}\n\n`),
  );
}
