import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { evaluate, faultOf, load, solve } from './workbench';

// Each project defines `at` as 3 in its own way. The first file is the objective.
const TAIL = '\nexport const x0 = [1];\nexport const f = (x) => (x[0] - at) ** 2;';
const esPackage = (name, files) => ({
  [`node_modules/${name}/package.json`]:
    '{ "type": "module", "exports": { "import": "./index.js", "default": "./index.js" } }',
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`node_modules/${name}/${file}`, text])),
});

const SYNTAX = {
  'types of every kind': `interface A<in out T> { a: T } type B<T> = T extends (infer U extends number)[] ? U : never;
    declare global { var q: number } declare const z: number; declare module "none" { export const n: 1 }
    function id<const T,>(v: T): T; function id(v: any) { return v!; }
    const g = <T>(v: T): v is T => true; const at = <number>(id<number>(3) satisfies number as unknown);`,
  enums: `enum A { One = 1, Two, Three = One | Two, Name = "n", Size = "abc".length } const enum B { Zero }
    enum A { Four = 4 } export enum C { D = A.Three } const at = A[A[3]] + B.Zero + A.Size - C.D + A.Four - 4;`,
  'merged enums': 'enum A { One = 1 } enum A { Three = One + 2 } const at = A.Three;',
  'a constant enum above its declaration': 'const at = E.Three; const enum E { Three = 3 }',
  'nested and merged namespaces': `function N() { return 1; } namespace N { export let a = 1; a++; }
    export namespace N2.M { export const b = N.a; } import b = N2.M.b; const at = N() + b;`,
  'a namespace with the keyword module': 'module N { export const a = 3; } const at = N.a;',
  'a namespace with comments': 'namespace /* a */ N // b\n{ export const a = 3; } const at = N.a;',
  decorators: `const triple = (m, c) => function (...a) { return 3 * m.apply(this, a); };
    const tag = (v, c) => { c.metadata.one = 1; c.addInitializer(() => (one = c.metadata.one)); }; var one;
    @tag export class A { accessor k = 1; @triple m() { return this.k; } } const at = new A().m() * one;`,
  'decorators in JavaScript': {
    'a.js': 'const set = () => () => 3; class A { @set v = 0; } const at = new A().v;',
  },
  'parameter properties and fields': `abstract class A { abstract n: number; protected o?: number; constructor(public readonly a = 1) {} }
    class B extends A implements A { declare a: number; n!: number; static #s = 1; static { B.#s++; }
      constructor(private b: number) { super(); } override toString() { return this.a + this.b * B.#s; } }
    const at = "n" in new B(1) ? +new B(1) : 0;`,
  using: `let at = 1; { using r = { [Symbol.dispose]() { at++; } }; }
    { await using r = { async [Symbol.asyncDispose]() { at++; } }; }`,
  TSX: {
    'a.tsx':
      'const React = { createElement: (t, p, ...c) => p.a + c[0], Fragment: 0 }; const at: number = <b a={1}>{2}</b>;',
  },
  'TSX with no elements': { 'a.tsx': 'const id = <T,>(v: T) => v; const at = id<number>(3);' },
  'JSX with a pragma': {
    'a.jsx': '/** @jsx h */ import { h } from "./h"; const at = <b a={3} />;',
    'h.js': 'export const h = (t, p) => p.a;',
  },
  'an undeclared loop variable': 'let at = 0; for (undeclared = 0; undeclared < 3; undeclared++) at++;',
  'an undeclared variable beside a namespace':
    'namespace N { export const a = 3; } loose = N.a; const at = loose;',
  'a variable that is read above its declaration':
    'const get = () => (verbose ? 0 : 3); const at = get(); const verbose = false;',
  'no semicolons': {
    'a.js': 'let at = 1\nimport "./b"\nat++\nexport let n = 0\nn++\n++n\nat += n - 1',
    'b.js': '',
  },
  'names that the loader also has':
    'const module = 1, exports = 1; const __filename = 1; function require() { return 1; } const at = module + exports + require("x");',
  'line ends of a carriage return alone': '// note\rconst at = `a\rb`.length;\r',
  'await at the top level': 'let at = 0; for await (const v of [1, 2]) at += await v;',
};

const IMPORTS = {
  'every form of export': {
    'a.ts':
      'import d, * as all from "./b"; import { one, "a b" as s, ns, k, C } from "./b"; const at = d() * one * s * ns.one * all.y * k * C.n * Object.keys(all.ns).length;',
    'b.ts': `export * from "./c"; export * as ns from "./c"; export { default as k } from "./c"; export default function () { return 1; }
      const s = 1; export { s as "a b" }; export const { p: [y] } = { p: [1] }; export class C { static n = 1; }`,
    'c.ts': 'export const one = 1, two = 2; export default (0, 1);',
  },
  'types among imports and re-exports': {
    'a.ts':
      'import { T, type U, at } from "./b"; import { V } from "./absent"; let t: T | U | V; export { T };',
    'b.ts': 'export { T, U, at } from "./c"; export type * from "./absent"; export default interface I {}',
    'c.ts': 'export type T = 1; export interface U {} export const at = 3;',
  },
  'a variable that its module changes': {
    'a.ts': 'import { n, bump } from "./b"; import * as b from "./b"; bump(); const at = (n + b.n) / 2;',
    'b.ts': 'export * from "./c";',
    'c.ts': 'export let n = 0; export function bump() { n++; [n] = [n + 1]; n += 1; ((n) => n--)(9); }',
  },
  'a CommonJS export that changes': {
    'a.ts': 'import { n, init } from "./b"; init(); const at = n;',
    'b.js': 'exports.n = 0; exports.init = () => { exports.n = 3; };',
  },
  'a cycle': {
    'a.ts':
      'import { early, late } from "./b"; export function hoisted() { return 1; } export const two = 2; const at = early + late();',
    'b.ts':
      'import { hoisted, two } from "./a"; export const early = hoisted(); export const late = () => two;',
  },
  'a cycle of re-exports': {
    'a.ts': 'import { b, c } from "./b"; const at = b + c;',
    'b.ts': 'export * from "./c"; export const b = 1;',
    'c.ts': 'export * from "./b"; export const c = 2;',
  },
  'a CommonJS cycle': {
    'a.ts': 'import { sum } from "./b"; const at = sum;',
    'b.js': 'exports.one = 1; exports.sum = require("./c").two + 1;',
    'c.js': 'this.two = 2 * require("./b").one; if (this.two) return; throw new Error();',
  },
  'imports in order, each once': {
    'a.ts':
      'log.push("a"); import "./c"; import { log } from "./log"; import "./b"; const at = log.join("") === "bca" ? 3 : 0;',
    'b.ts': 'import { log } from "./log"; await null; log.push("b");',
    'c.ts': 'import "./b"; import { log } from "./log"; log.push("c");',
    'log.ts': 'export const log: string[] = [];',
  },
  'two dynamic imports of a module that awaits': {
    'a.ts':
      'const [b, c] = await Promise.all([import("./b"), import(`./c`)]); const at = b.v + c.default; await import("absent").catch(() => {});',
    'b.ts': 'import { one } from "./d"; export const v = one;',
    'c.ts': 'import { one } from "./d"; export default 2 * one;',
    'd.ts': 'export const one = await new Promise((done) => setTimeout(done, 1, 1));',
  },
  'require of an ES module and of text': {
    'a.ts': 'import b = require("./b"); const at = b.default + +require("./one.txt") * +b.__esModule;',
    'b.ts': 'export default 2;',
    'one.txt': '1',
  },
  'compiled CommonJS': {
    'a.ts': 'import two, { one } from "./b"; const at = one + two;',
    'b.js':
      'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = 2; exports.one = 1;',
  },
  'an instance as module.exports': {
    'a.ts': 'import { get } from "./b"; const at = get();',
    'b.js': 'module.exports = new (class { get() { return 3; } })();',
  },
  'a re-export of CommonJS': {
    'a.ts': 'import { at } from "./b"; at;',
    'b.ts': 'export * from "./c"; export * from "node:path";',
    'c.cjs': 'exports.at = 3;',
  },
  'imports beside module.exports': {
    'a.ts': 'import at from "./b"; at;',
    'b.ts': 'import { c } from "./c"; module.exports = c;',
    'c.ts': 'export const c = 3;',
  },
  'a UMD file': {
    'a.ts': 'import { at } from "./b"; at;',
    'b.js':
      '(function (root, make) { typeof exports === "object" && typeof module !== "undefined" ? make(exports) : make((root.b = {})); })(this, (e) => { "use strict"; e.at = 3; });',
  },
  'strict CommonJS': {
    'a.ts': 'import at from "./b"; at;',
    'b.js':
      '"use strict"; var exports = exports || {}; module.exports = (function () { return this ? 0 : 3; })();',
  },
  'an import with assert': {
    'a.ts':
      'import d from "./d.json" assert { type: "json" }; import * as e from "./d.json"; const at = d.a + e.b;',
    'd.json': '{ "a": 1, "b": 2 }',
  },
  'a computed require': {
    'a.ts': 'const name = "./b.cjs"; const at = require(name);',
    'b.cjs': 'module.exports = 3;',
  },
  'an ES module package of several files': {
    'a.ts': 'import { at } from "new"; at;',
    ...esPackage('new', {
      'index.js':
        'import { sep } from "node:path"; import two from "./two.js"; export const at = two + sep.length * +import.meta.url.endsWith("index.js");',
      'two.js': 'export { default } from "./two.cjs";',
      'two.cjs': 'module.exports = 2;',
    }),
  },
};

function withTail(project) {
  const [[name, text], ...others] = Object.entries(
    typeof project === 'string' ? { 'a.ts': project } : project,
  );
  return Object.fromEntries([[name, text + TAIL], ...others]);
}

it.each(Object.entries({ ...SYNTAX, ...IMPORTS }))('runs and differentiates %s', async (_name, project) => {
  const loaded = await load(withTail(project));
  const problem = loaded.problem({});
  expect(evaluate(problem, loaded.x0), problem.warnings.join()).toEqual({ f: 4, g: [-4] });
  expect(problem.gradientSource).toBe('automatic');
});

it('compiles a generated formula of 20,000 terms', async () => {
  const loaded = await load(`export const x0 = [1]; export const f = ([a]) => ${'a + '.repeat(20_000)}0;`);
  expect(loaded.value(loaded.x0)).toBe(20_000);
});

const placeOf = ({ location }) => `${basename(location.file)}:${location.line}:${location.column}`;

describe('a fault is placed to the character', () => {
  const THROWS =
    'export const x0: number[] = [1]; export const f = (x: number[]): number => { throw new Error(); };';

  it.each([
    ['among types', { 'a.ts': `type A = {\n a: 1 };\n${THROWS}` }, 'a.ts:3:84'],
    ['after decorators', { 'a.ts': `@((c) => c) class A {}\nnamespace N { A; }\n${THROWS}` }, 'a.ts:3:84'],
    ['after an enum, with CRLF', { 'a.ts': `enum A {\r\n B }\r\n${THROWS}` }, 'a.ts:3:84'],
    [
      'in an import',
      {
        'a.ts': 'export * from "./b";',
        'b.js': '\nexport const x0 = [1]; export function f() { __dirname; throw new Error(); }',
      },
      'b.js:2:63',
    ],
  ])('where f throws %s', async (_name, files, place) => {
    expect(placeOf(await solve(files))).toBe(place);
  });

  it.each([
    [
      'a second declaration',
      { 'a.ts': 'const a: number = 1;\nlet b: 1, a = 2;' },
      /"?a'?"? has already been declared/,
      'a.ts:2:11',
    ],
    [
      'an assignment to a constant',
      { 'a.ts': 'const a: number = 1;\nfunction g(): void { a += 1; }' },
      /Cannot assign to "a"/,
      'a.ts:2:22',
    ],
    [
      'an assignment to an import',
      { 'a.js': 'import { b } from "./b";\nb = 1;', 'b.js': 'export let b;' },
      /import/,
      'a.js:2:1',
    ],
    ['a type in JavaScript', { 'a.js': '\nlet a: number;' }, /does not compile/, 'a.js:2:8'],
    [
      'a comma too many in JSON',
      { 'a.ts': 'import d from "./d.json"; d;', 'd.json': '[1,\n 2,\n]' },
      /in JSON/,
      'd.json:3:1',
    ],
    [
      'a missing default',
      { 'a.ts': 'import b from "./b"; b;', 'b.ts': 'export const b = 1;' },
      /for import "default"/,
      'a.ts:1:8',
    ],
    [
      'an import that is no text',
      { 'a.ts': '\nimport "./b.bin";', 'b.bin': Uint8Array.of(1, 2, 0, 0) },
      /b\.bin is not text/,
      'a.ts:2:8',
    ],
    [
      'a required package that is missing',
      { 'a.js': '\nrequire("absent");' },
      /npm install absent/,
      'a.js:2:1',
    ],
  ])('for %s', async (_name, files, message, place) => {
    const fault = await faultOf(load(files));
    expect([fault.message, placeOf(fault)]).toEqual([expect.stringMatching(message), place]);
  });
});
