import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadObjective } from '../../src/objective/load';
import { compiler, evaluate, load, write, type Files } from './workbench';

const BODY = '(x[0] - 3) ** 2';
const PLAIN = `// Größe\nexport const x0 = [1];\nexport const f = (x: number[]) => ${BODY};\n`;
const using = (imports: string, formula: string): string =>
  `${imports}\nexport const x0 = [1];\nexport const f = (x) => ${formula};`;
const LONG = JSON.stringify(new Array(100_000).fill(3));
const utf16 = Buffer.from(`\uFEFF${PLAIN}`, 'utf16le');

/** Each is (x − 3)², from x = 1. */
const PROJECTS: Record<string, Files> = {
  'a byte-order mark and CRLF': `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`,
  'UTF-16, little-endian': { 'a.ts': utf16 },
  'UTF-16, big-endian': { 'a.ts': Buffer.from(utf16).swap16() },
  'UTF-16 with no mark': { 'a.ts': utf16.subarray(2) },
  'a Latin-1 comment': { 'a.ts': Buffer.from(PLAIN, 'latin1') },
  'an awkward path': { 'a b#c?/<d> é%20.ts': PLAIN },
  'no extension': { 'Untitled-1': PLAIN },
  '.mts': { 'a.mts': PLAIN },
  '.mjs': { 'a.mjs': using('#!/usr/bin/env node', BODY) },
  '.cjs': {
    'a.cjs': `exports.x0 = [1]; exports.f = (x) => ${BODY}; if (require.main === module) throw new Error();`,
  },
  '.cts': { 'a.cts': `export = { x0: [1], f: (x: number[]) => ${BODY} };` },
  'module.exports as the function': { 'a.js': `module.exports = (x) => ${BODY}; module.exports.x0 = [1];` },
  'a default object with methods':
    'export default { x0: [1], at: 3, f(x) { return (x[0] - this.at) ** 2; } };',
  'a default object with a class instance':
    'class P { x0 = [1]; at = 3; f = (x) => (x[0] - this.at) ** 2; } export default new P();',
  'a default function': `export const x0 = Float32Array.of(1); export default (x) => ${BODY};`,
  'the name objective': `export const x0 = () => [1]; export const other = () => 0; export const objective = (x) => ${BODY};`,
  'the only function': `export const x0 = async () => [1]; export class Model {} export const loss = (x) => ${BODY};`,
  'enums and namespaces': using(
    'enum K { At = 3 } namespace N { export const sq = (v: number) => v * v; }',
    'N.sq(x[0] - K.At)',
  ),
  'relative imports': {
    'a.ts': using(
      'import { sq } from "./lib/sq.js"; import { at } from "./lib"; import type { T } from "./none";',
      'sq(x[0] - at)',
    ),
    'lib/sq.ts': 'export const sq = (v: number) => v * v;',
    'lib/index.js': 'exports.at = require("../at.json").at;',
    'at.json': '\uFEFF{ "at": 3 }',
  },
  'JSON and text': {
    'a.ts': using(
      'import d from "./d.json" with { type: "json" }; import t from "./t.csv";',
      '(x[0] - d[0]) ** +t',
    ),
    'd.json': '[3]',
    't.csv': '2\n',
  },
  'large JSON': {
    'a.ts': using(
      'import a from "./a.json" with { type: "json" }; import { one } from "./b.json"; const c = require("./c.json");',
      '(x[0] - a[99_999]) ** (one + c.length / 1e5)',
    ),
    'a.json': LONG,
    'b.json': `{ "one": 1, "rest": ${LONG} }`,
    'c.json': LONG,
  },
  'data files beside each module': {
    'a.ts': using(
      `import { readFileSync } from "node:fs"; import { power } from "./sub/b";
       const at = +readFileSync(__dirname + "/at.txt", "utf8");`,
      '(x[0] - at) ** power',
    ),
    'at.txt': '3',
    'sub/b.ts': `import fs from "fs"; import { fileURLToPath } from "url"; import path from "path";
      const __dirname = path.dirname(fileURLToPath(import.meta.url));
      export const power = +fs.readFileSync(path.join(__dirname, "p.txt")) * +fs.readFileSync(import.meta.dirname + "/p.txt") / 2;`,
    'sub/p.txt': '2',
  },
  'await at the top level': {
    'a.ts': using(
      `import { readFile } from "node:fs/promises"; const { sq } = await import("./b");
       const at = +(await readFile(new URL("at.txt", import.meta.url), "utf8"));`,
      'sq(x[0] - at)',
    ),
    'b.ts': 'export const sq = (v: number) => v * v;',
    'at.txt': '3',
  },
  'a CommonJS package': {
    'a.ts': using('import sq, { at } from "old";', 'sq(x[0] - at)'),
    'node_modules/old/package.json': '{ "main": "lib/main" }',
    'node_modules/old/lib/main.js':
      'const process = require("inner"); module.exports = (v) => process(v, v); module.exports.at = require("./d.json")',
    'node_modules/old/lib/d.json': '3',
    'node_modules/inner/index.js': '"use strict"\nmodule.exports = (a, b) => a * b // product',
  },
  'an ES module package': {
    'a.ts': using('import { sq } from "@new/one/sq";', 'sq(x[0] - 3)'),
    'node_modules/@new/one/package.json':
      '{ "type": "module", "exports": { "./sq": { "import": "./sq.js" } } }',
    'node_modules/@new/one/sq.js': 'export const sq = (v) => v * v;',
  },
  createRequire: {
    'a.mjs': using(
      'import { createRequire } from "node:module"; const require = createRequire(import.meta.url); const at = require("./at.json");',
      '(x[0] - at) ** 2',
    ),
    'at.json': '3',
  },
  'an optional package': {
    'a.js': using('let at = 3; try { at = require("absent"); } catch {}', '(x[0] - at) ** 2'),
  },
  'ml-matrix, not installed': using('import Matrix from "ml-matrix";', 'new Matrix([x]).sub(3).norm() ** 2'),
  'ml-matrix as the default import of .mjs': {
    'a.mjs': using('import Matrix from "ml-matrix";', 'new Matrix([x]).sub(3).norm() ** 2'),
  },
  'paths from tsconfig.json': {
    'src/a.ts': using('import { at } from "@data/at";', '(x[0] - at) ** 2'),
    'tsconfig.json': '{ // comment\n "compilerOptions": { "paths": { "@data/*": ["./data/*"] } } }',
    'data/at.ts': 'export const at = 3;',
  },
};

describe('an objective file', () => {
  it.each(Object.entries(PROJECTS))('loads and is differentiated with %s', async (_name, files) => {
    const loaded = await load(files);
    const problem = loaded.problem({});
    expect([...loaded.x0]).toEqual([1]);
    expect(evaluate(problem, loaded.x0), problem.warnings.join()).toEqual({ f: 4, g: [-4] });
    expect(problem.gradientSource).toBe('automatic');
  });

  it('takes unsaved text over the disk, also for imports that are not on it', async () => {
    const path = write({ 'a.ts': 'broken(', 'b.ts': 'export const b = 100;' });
    const unsaved = {
      [path]: using('import { b } from "./b"; import { c } from "./c";', 'b * c * x[0]'),
      [join(dirname(path), 'b.ts')]: 'export const b = 2;',
      [join(dirname(path), 'c.ts')]: 'export const c = 3;',
    };
    const loaded = await loadObjective(structuredClone(await compiler.compile({ path, unsaved })));
    expect(loaded.value(loaded.x0)).toBe(6);
  });

  it('prefers an installed ml-matrix, even one that was installed after the last run', async () => {
    const path = write(using('import { Matrix } from "ml-matrix";', 'Matrix.ones(1, 1).get(0, 0)'));
    const installed = join(dirname(path), 'node_modules/ml-matrix/index.js');
    expect((await compiler.compile({ path })).code).not.toContain(installed);
    cpSync('dist/ml-matrix.js', installed);
    expect((await compiler.compile({ path })).code).toContain(JSON.stringify(installed));
  });

  it('has the hash of its bytes, which its imports change', async () => {
    const path = write(PLAIN);
    expect((await compiler.compile({ path })).hash).toBe(
      createHash('sha256').update(readFileSync(path)).digest('hex'),
    );
    const hashWith = async (data: string): Promise<string> =>
      (
        await compiler.compile({
          path: write({ 'a.ts': using('import d from "./d.json";', 'd'), 'd.json': data }),
        })
      ).hash;
    expect(await hashWith('1')).toBe(await hashWith('1'));
    expect(await hashWith('1')).not.toBe(await hashWith('2'));
  });

  it('gives way to the chosen export and start, and keeps the gradient for f', async () => {
    const text = `${PLAIN} export const gradient = () => [0]; export const other = (x) => x[0] * x[1];`;
    const loaded = await load(text, { exportName: 'other', x0: [2, 5] });
    expect(evaluate(loaded.problem({}), loaded.x0)).toEqual({ f: 10, g: [5, 2] });
  });
});
