// The licences of other people's code in dist/, found from what the build put there.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export const NOTICES = 'dist/THIRD-PARTY-NOTICES.txt';
/** Has a record for each built file, at the same path, so that a part can be built alone. */
export const RECORDS = 'build/sources';

const PACKAGE_FOLDER = /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/;
const LEGAL_FILE = /licen[cs]e|notice|copying/i;
/** The kernels hold parts of AssemblyScript's standard library. */
const KERNELS = { sources: 'src/linalg/generated/', folder: 'node_modules/assemblyscript' };

/** CC BY asks for the work, its maker, the licence's address and any changes to be named. */
const CREDITS = {
  '@vscode/codicons':
    'The panel\'s icons are the font "Codicons", © Microsoft Corporation and contributors, used unchanged\n' +
    'under Creative Commons Attribution 4.0: https://creativecommons.org/licenses/by/4.0/',
};

const HEADING = `Third-party notices for AggMBFGS Lab

The extension, the command line and the library hold code from the packages below. A package's own
dependencies are listed with it, since some packages have them built in. Each entry names the files in
dist/ that it applies to; the .vsix and the npm package each ship some of those files.`;

/** Notes which files, by their paths from the project's root, a file in dist/ was made from. */
export function recordSources(file, sources) {
  const record = join(RECORDS, `${file}.json`);
  mkdirSync(dirname(record), { recursive: true });
  writeFileSync(record, JSON.stringify(sources));
}

export function writeNotices() {
  mkdirSync('dist', { recursive: true });
  const filesOf = new Map();
  for (const name of readdirSync('dist', { recursive: true }).sort()) {
    const record = join(RECORDS, 'dist', `${name}.json`);
    for (const folder of existsSync(record) ? packagesIn(readJson(record)) : [])
      filesOf.set(folder, [...(filesOf.get(folder) ?? []), name.replaceAll('\\', '/')]);
  }
  const entries = [...filesOf].map(([folder, files]) => noticeOf(folder, files)).sort();
  writeFileSync(NOTICES, `${[HEADING, ...entries].join(`\n\n${'='.repeat(100)}\n`)}\n`);
}

function packagesIn(sources) {
  const folders = new Set(sources.flatMap((source) => PACKAGE_FOLDER.exec(source) ?? []));
  // A set's loop also visits what is added on the way.
  for (const folder of folders) {
    const { dependencies = {} } = readJson(`${folder}/package.json`);
    for (const name of Object.keys(dependencies)) folders.add(installedFor(folder, name));
  }
  if (sources.some((source) => source.startsWith(KERNELS.sources))) folders.add(KERNELS.folder);
  return folders;
}

function installedFor(folder, name) {
  const candidate = join(folder, 'node_modules', name).replaceAll('\\', '/');
  return existsSync(candidate) || folder === '.' ? candidate : installedFor(dirname(folder), name);
}

function noticeOf(folder, files) {
  const manifest = readJson(`${folder}/package.json`);
  const { name, version, license, repository } = manifest;
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LEGAL_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').replaceAll('\r', '').trim());
  const head = [`${name} ${version} (${license})`, repository?.url ?? repository, `In: ${files.join(', ')}`];
  const body = texts.length > 0 ? texts : [standardLicence(manifest)];
  return [head.filter(Boolean).join('\n'), CREDITS[name], ...body].filter(Boolean).join('\n\n');
}

/** For a package that names its licence and ships no text of it. Ours is the MIT text too. */
function standardLicence({ name, license, author }) {
  if (license !== 'MIT' || !author)
    throw new Error(`${name} ships no licence text, so it cannot be bundled.`);
  const holder = author.name ?? author;
  return readFileSync('LICENSE', 'utf8')
    .replace(/^Copyright.*/m, () => `Copyright (c) ${holder}`)
    .trim();
}

function readJson(file) {
  return JSON.parse(readFileSync(file, 'utf8'));
}
