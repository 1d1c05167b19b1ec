import { existsSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Effects } from '../../src/loader/module/effects';
import { instantiate } from '../../src/loader/module/instantiate';
import { compiler, evaluate, faultOf, load, write } from './workbench';

const using = (imports, formula) => `${imports}\nexport const x0 = [1];\nexport const f = (x) => ${formula};`;

async function membersOf(source) {
  const compiled = await compiler.compile(source);
  return instantiate(compiled, 'test.js', new Effects(compiled.path).plain()).load(compiled.path);
}

describe('a package keeps its automatic gradient', () => {
  const VECTOR = {
    'node_modules/vector/package.json':
      '{ "type": "module", "exports": { "import": "./module.js", "require": "./shim.cjs" } }',
    'node_modules/vector/shim.cjs':
      'globalThis.shimWasRun = true;\nmodule.exports = require( "./module.js" );',
    'node_modules/vector/module.js': 'export * from "./core.js";',
    'node_modules/vector/core.js': 'export const sq = (v) => v * v;',
  };

  async function expectExact(files) {
    const loaded = await load(files);
    const problem = loaded.problem({});
    expect(evaluate(problem, loaded.x0), problem.warnings.join()).toEqual({ f: 4, g: [-4] });
    expect(problem.gradientSource).toBe('automatic');
  }

  it('where its require entry is a shim for an ES module', async () => {
    await expectExact({ 'a.ts': using('import { sq } from "vector";', 'sq(x[0] - 3)'), ...VECTOR });
    expect(globalThis.shimWasRun).toBeUndefined();
  });

  it.runIf(process.features.require_module)('where it requires an ES module itself', () =>
    expectExact({
      'a.ts': using('import { square } from "old";', 'square(x[0] - 3)'),
      'node_modules/old/index.js': 'exports.square = require("vector").sq;',
      ...VECTOR,
    }),
  );

  it('where it comes through createRequire', () =>
    expectExact({
      'a.mjs': using(
        'import { createRequire } from "module"; const sq = createRequire(import.meta.url)("old");',
        'sq(x[0] - 3)',
      ),
      'node_modules/old/index.js': 'module.exports = (v) => v * v;',
    }));
});

describe('unsaved text', () => {
  it('is found through a symbolic link and the paths of a project', async () => {
    const path = write({
      'real/a.ts': 'export { at } from "@lib/at";',
      'real/lib/at.ts': 'export const at = "saved";',
      'real/tsconfig.json': '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }',
    });
    const link = join(dirname(path), '../link');
    symlinkSync(dirname(path), link, 'junction');
    const unsaved = { [join(link, 'lib/at.ts')]: 'export const at = "unsaved";' };
    expect(await membersOf({ path: join(link, 'a.ts'), unsaved })).toEqual({ at: 'unsaved' });
  });

  it('is found under another letter case where the disk ignores case, and only there', async () => {
    const path = write({ 'a.ts': 'export { at } from "./at";', 'at.ts': 'export const at = "saved";' });
    const other = join(dirname(path), 'AT.ts');
    const { at } = await membersOf({ path, unsaved: { [other]: 'export const at = "unsaved";' } });
    expect(at).toBe(existsSync(other) ? 'unsaved' : 'saved');
  });
});

it('runs a file once, by however many paths it is imported', async () => {
  const path = write({
    'real/a.ts': 'import "./b"; export const runs = (globalThis.runs = (globalThis.runs ?? 0) + 1);',
    'real/b.ts': 'import "./a";',
  });
  const link = join(dirname(path), '../link');
  symlinkSync(dirname(path), link, 'junction');
  expect(await membersOf({ path: join(link, 'a.ts') })).toEqual({ runs: 1 });
});

it('lists the local files, with the objective first', async () => {
  const path = write({
    'z.ts': 'import "./b"; import "pack"; import "node:fs";',
    'b.ts': 'require("./data/t.csv");',
    'data/t.csv': '1',
    'node_modules/pack/index.mjs': '',
  });
  const { files } = await compiler.compile({ path });
  expect(files).toEqual([path, join(dirname(path), 'b.ts'), join(dirname(path), 'data/t.csv')]);
});

it.each([
  [
    'const x0 = [1]; let { n } = { n: 1 }; n++; function g() {} // exports nothing\nexport {};',
    ['g', 'n', 'x0'],
  ],
  ['import fs from "fs"; function g() { fs; } if (require.main === module) g();', ['g']],
  ['const hidden = 1; export const shown = 2;', ['shown']],
  ['const hidden = 1; module.exports = { shown: 2 };', ['default', 'shown']],
])('offers the top-level variables only of a file that exports nothing: %s', async (text, names) => {
  expect(Object.keys(await membersOf({ path: write(text) })).sort()).toEqual(names);
});

it('decodes an imported CSV file in Windows-1252', async () => {
  const path = write({
    'a.ts': 'export { default as text } from "./t.csv";',
    't.csv': Uint8Array.of(0xb5, 0x3b, 0x80),
  });
  expect(await membersOf({ path })).toEqual({ text: 'µ;€' });
});

describe('a relative path in node:fs', () => {
  it('finds the file beside the objective, in both copies', async () => {
    const imports = `import fs, { readFileSync } from "fs"; import { readFile } from "fs/promises";
      const at = fs.existsSync("one.txt") ? +readFileSync("one.txt") + +(await readFile("./sub/two.txt")) : 0;`;
    const loaded = await load({
      'a.ts': using(imports, '(x[0] - at) ** 2'),
      'one.txt': '1',
      'sub/two.txt': '2',
    });
    const problem = loaded.problem({});
    expect([evaluate(problem, loaded.x0), problem.gradientSource]).toEqual([{ f: 4, g: [-4] }, 'automatic']);
  });

  it('prefers the working directory', async () => {
    const text = 'import fs from "fs"; export const { name } = JSON.parse(fs.readFileSync("package.json"));';
    const path = write({ 'a.ts': text, 'package.json': '{ "name": "beside" }' });
    expect((await membersOf({ path })).name).toMatch(/aggmbfgs/);
  });

  it('does not hide that a folder to write in is missing from the working directory', async () => {
    const path = write({
      'a.ts': 'import fs from "fs"; export const found = fs.existsSync("results");',
      'results/a': '',
    });
    expect(await membersOf({ path })).toEqual({ found: false });
  });

  it('says where it looked', async () => {
    const { message } = await faultOf(load('import fs from "fs"; fs.readFileSync("absent.csv");'));
    expect(message).toMatch(/no such file.*project-\w+.absent\.csv/);
  });
});
