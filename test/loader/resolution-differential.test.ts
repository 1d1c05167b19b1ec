// Generated projects, in which each import could mean several files. Ours must be the one that Node or TypeScript takes.
import { execFileSync } from 'node:child_process';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { ImportResolver } from '../../src/loader/compile/resolve';
import { SourceFiles } from '../../src/loader/compile/source-files';
import { scratchFolder } from '../run/scratch';

const { folder, write } = scratchFolder();
const random = new Random(7);
const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
const some = (choices) => choices.filter(() => random.uniform() < 0.5);
const shuffled = (list) =>
  list
    .map((entry) => [random.uniform(), entry])
    .sort(([a], [b]) => a - b)
    .map(([, entry]) => entry);
const ours = (specifier, path, kind) =>
  new ImportResolver(new SourceFiles({ path }), resolve('dist')).resolve(specifier, path, kind)?.path;

it('finds in packages what Node finds, for import and for require', () => {
  const builds = [
    'a.js',
    'b.mjs',
    'c.cjs',
    'lib/index.js',
    'lib/part.js',
    'lib/deep/part.js',
    'part.js',
    'index.js',
  ];
  const target = (depth = 0) =>
    depth > 1 || random.uniform() < 0.3
      ? `./${pick(builds)}`
      : Object.fromEntries(
          shuffled(some(['import', 'require', 'node', 'browser', 'types', 'default'])).map((name) => [
            name,
            target(depth + 1),
          ]),
        );
  const cases = Array.from({ length: 60 }, (_, k) => {
    const name = pick([`p${k}`, `@scope/p${k}`]);
    const subpaths = {
      '.': target(),
      './part': target(),
      './*': './lib/*.js',
      './deep/*': pick([null, './lib/*.js']),
    };
    const manifest = Object.fromEntries(
      some([
        ['type', 'module'],
        ['main', pick(['a.js', 'a', 'lib', 'missing.js'])],
        ['exports', pick([target(), Object.fromEntries(some(Object.entries(subpaths)))])],
        ['browser', 'c.cjs'],
      ]),
    );
    for (const home of pick([['.'], ['app'], ['.', 'app']])) {
      write(`${home}/node_modules/${name}/package.json`, JSON.stringify(manifest));
      for (const build of builds) write(`${home}/node_modules/${name}/${build}`, '');
    }
    return ['', '/part', '/part.js', '/deep/part', '/lib']
      .map((subpath) => name + subpath)
      .concat(`#own${k}`);
  }).flat();
  const imports = Object.fromEntries(cases.filter((name) => name[0] === '#').map((name) => [name, target()]));
  write('app/package.json', JSON.stringify({ name: 'app', imports, exports: target() }));
  for (const build of builds) write(`app/${build}`, '');
  const importer = write(
    'app/source/ask.mjs',
    `import { statSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { fileURLToPath } from 'node:url';
    const file = (find) => { try { return statSync(find()).isFile() ? find() : null; } catch { return null; } };
    console.log(JSON.stringify(${JSON.stringify([...cases, 'app'])}.flatMap((name) => [
      [name, 'import', file(() => fileURLToPath(import.meta.resolve(name)))],
      [name, 'require', file(() => createRequire(import.meta.url).resolve(name))],
    ])));`,
  );
  const found = JSON.parse(
    execFileSync(process.execPath, ['--no-deprecation', importer], { encoding: 'utf8' }),
  ).filter(([, , path]) => path);
  expect(found.length).toBeGreaterThan(250);
  expect(found.filter(([name, kind, path]) => ours(name, importer, kind) !== path)).toEqual([]);
});

it('finds in a project what TypeScript finds, by its paths, its baseUrl and its endings', () => {
  const endings = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs', '/index.ts', '/index.js'];
  const specifiers = [
    './m',
    './m.js',
    './m.jsx',
    './m.mjs',
    './m.cjs',
    './m.ts',
    '../lib/m',
    'm',
    'lib/m',
    '@/m',
    '@/m.js',
    '@/deep/m',
    '@lab/m',
  ];
  const found = Array.from({ length: 25 }, (_, k) => {
    for (const stem of ['app/m', 'lib/m', 'lib/deep/m', 'other/m', 'm', 'base/lib/m'])
      for (const ending of some(some(endings))) write(`project${k}/${stem}${ending}`, 'export {};');
    write(`project${k}/node_modules/@lab/m/index.js`, '');
    const paths = Object.fromEntries(
      shuffled(some(['*', '@/*', '@/deep/*', '@lab/*', '@lab/m', '@/*.js'])).map((pattern) => [
        pattern,
        shuffled(['./lib/*', './other/*', '../lib/*'])
          .slice(pick([0, 1, 2]))
          .map((to) => (pattern.includes('*') ? to : to.replace('*', 'm'))),
      ]),
    );
    const layers = [{}, {}];
    for (const [name, value] of [['paths', paths], ...some([['baseUrl', pick(['.', './lib'])]])])
      pick(layers)[name] = value;
    write(`project${k}/base/tsconfig.json`, JSON.stringify({ compilerOptions: layers[0] }));
    const compilerOptions = { ...layers[1], moduleResolution: 'bundler', allowJs: true, jsx: 'react' };
    const config = write(
      `project${k}/tsconfig.json`,
      `// Comments are allowed.\n${JSON.stringify({ extends: './base/tsconfig.json', compilerOptions })}`,
    );
    const importer = join(folder, `project${k}/app/objective.ts`);
    const { options } = ts.parseJsonConfigFileContent(
      ts.readConfigFile(config, ts.sys.readFile).config,
      ts.sys,
      dirname(config),
    );
    return specifiers.flatMap((specifier) => {
      const path = ts.resolveModuleName(specifier, importer, options, ts.sys).resolvedModule
        ?.resolvedFileName;
      return path ? [[specifier, importer, resolve(path)]] : [];
    });
  }).flat();
  expect(found.length).toBeGreaterThan(120);
  expect(found.filter(([specifier, importer, path]) => ours(specifier, importer, 'import') !== path)).toEqual(
    [],
  );
});
