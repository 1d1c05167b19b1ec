// What the two packages must say and hold besides their code.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { describe, expect, it } from 'vitest';
import lock from '../../package-lock.json';
import manifest from '../../package.json';
import { NOTICES, RECORDS } from '../../scripts/build/notices.mjs';
import { extensionPage } from '../../scripts/package/extension-page.mjs';
import { manualPages } from './manual';

const built = readdirSync('dist', { recursive: true })
  .map((name) => `dist/${name}`.replaceAll('\\', '/'))
  .filter((file) => statSync(file).isFile());

describe('the third-party notices', () => {
  const entries = readFileSync(NOTICES, 'utf8').split(/^={100}\n/m);
  const entryOf = (name) => entries.find((entry) => entry.startsWith(`${name} `));

  it('know the sources of every built file', () => {
    const copied = built.filter((file) => file !== NOTICES && !/\.(map|d\.ts)$/.test(file));
    expect(copied.filter((file) => !existsSync(join(RECORDS, `${file}.json`)))).toEqual([]);
  });

  it('have a licence text for each package that a source map names', () => {
    const sources = built
      .filter((file) => file.endsWith('.map'))
      .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')).sources);
    const names = new Set(
      sources.flatMap((source) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(source)?.[1] ?? []),
    );
    expect(names).toContain('d3-contour');
    const grant = /permission|licen[cs]ed? under|redistribution|apache license/i;
    // A package's own map may name the folders that it was built from.
    const installed = [...names].filter((name) => existsSync(`node_modules/${name}`));
    expect(installed.filter((name) => !grant.test(entryOf(name) ?? ''))).toEqual([]);
    expect(entryOf('dejavu-fonts-ttf')).toMatch(/figures\.ttf[^]*Bitstream/);
    expect(entryOf('@vscode/codicons')).toMatch(/codicon\.ttf[^]*Microsoft[^]*licenses\/by\/4\.0/);
  });

  it('ship in the extension', async () => {
    expect(await listFiles({ packageManager: PackageManager.None })).toContain(NOTICES);
  });
});

it('has a README for the Extensions view whose every link leads somewhere', () => {
  const page = extensionPage('README.md', { withManual: true });
  const prose = page.replace(/```[^]*?```|`[^`\n]*`/g, '');
  const targets = [...prose.matchAll(/\]\(([^)]*)\)|<img[^>]*src="([^"]*)/g)].map(
    (match) => match[1] ?? match[2],
  );
  expect(targets).toContain('#page-options');
  expect(
    targets.filter((target) => !target.startsWith('https:') && !page.includes(`id="${target.slice(1)}"`)),
  ).toEqual([]);
});

it('has a manual with no link to a missing file', () => {
  const pages = ['README.md', ...manualPages()];
  const linked = pages.flatMap((page) =>
    [
      ...readFileSync(page, 'utf8')
        .replace(/```[^]*?```|`[^`\n]*`/g, '')
        .matchAll(/\]\((?!\w+:)([^)#]+)/g),
    ].map(([, target]) => posix.join(posix.dirname(page), target)),
  );
  expect(linked.filter((path) => !existsSync(path))).toEqual([]);
});

it('has one version, and overrides no default of the editor', () => {
  expect([lock.version, lock.packages[''].version]).toEqual([manifest.version, manifest.version]);
  expect(manifest.contributes).not.toHaveProperty('configurationDefaults');
});
