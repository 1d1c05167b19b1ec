import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { bundle } from '../../src/loader/compile/bundle';
import { loadFile } from '../../src/loader/load';
import { restoreThread } from '../../src/loader/thread-state';
import { minimizeProblem } from '../../src/solve/solve';
import { bothTrees, withoutSemicolons } from './against-typescript';

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((name) => /(?<!\.d)\.ts$/.test(name))
  .map((name) => [resolve('src', name), readFileSync(resolve('src', name), 'utf8')]);
const bare = sources.map(([path, text]) => [path, withoutSemicolons(text)]);

it.each([
  ['with', sources],
  ['without', bare],
])('makes of our own source, %s semicolons, what TypeScript makes of it', (_, files) => {
  let ownWork = 0;
  // An enum is spelt another way, and has tests of its own.
  for (const [path, text] of files.filter(([, text]) => !/^(export )?enum /m.test(text))) {
    const { ours, theirs, isOurs } = bothTrees(text)!;
    if (ours !== theirs) expect(JSON.parse(ours), path).toEqual(JSON.parse(theirs));
    ownWork += Number(isOurs);
  }
  expect(ownWork).toBeGreaterThan(0.9 * files.length);
});

it('links and runs our own solver, without semicolons, to the same bits', async () => {
  expect(bare.filter(([, text]) => /;\n/.test(text)).length).toBeLessThan(0.1 * bare.length);
  const compiled = bundle(
    { path: resolve('src/solve/solve.ts'), unsaved: Object.fromEntries(bare) },
    resolve('dist'),
  );
  const { members } = await loadFile(compiled, 1);
  restoreThread();
  const problem = {
    value: ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2,
    gradient: ([a, b], g) => g.set([-400 * a * (b - a * a) - 2 * (1 - a), 200 * (b - a * a)]),
  };
  const [ours, theirs] = [members.minimizeProblem, minimizeProblem].map((solve) => ({
    ...solve(problem, [-1.2, 1], {}),
    seconds: 0,
  }));
  expect(ours).toEqual({ ...theirs, status: 'converged' });
});

/** Statements that end in a type or vanish, and statements that could be taken to go on from the line before. */
const ENDINGS = [
  'type Pair = [number, number]',
  'export type { Pair }',
  'interface I { a: 1 }',
  'declare const z: number',
  'import type { T } from "t"',
  'import { Unused } from "t"',
  'let c: number',
  'let c!: number[]',
  'a = b as number',
  'a = b satisfies Pair',
  'a = b!',
  'a = g<number>',
  'a = <number>b',
  'a = 1 + b as number * 2',
  'a = (v): number => v',
  'if (a) type T = 1',
  'abstract class A { abstract m(): void\n x?: number\n [b]: 1\n private *y() {} }',
  'function h(): void\nfunction h() { return <T>\n(v: T) => v }',
  'function k() { throw <\nError>b }',
  'a = (v)\n: number => v',
  'a = async <\nT>(v: T) => v',
];
const OPENINGS = [
  '[a, b] = [b, a]',
  '(g)(a)',
  '`t`.length',
  '+a',
  '++a',
  '/b/.test(a)',
  '<number>a',
  '!a',
  'a',
];

it('agrees with TypeScript wherever a type meets the end of a line', () => {
  let compared = 0;
  const differing = [];
  for (const ending of ENDINGS)
    for (const opening of OPENINGS)
      for (const joint of ['\n', '\n;', ';\n']) {
        const text = `var a, b, g\na = b\n${ending}${joint}${opening}\nexport { a }`;
        const trees = bothTrees(text);
        if (trees?.ours !== trees?.theirs) differing.push(text);
        compared += Number(trees !== undefined);
      }
  expect(differing).toEqual([]);
  expect(compared).toBeGreaterThan(2 * ENDINGS.length * OPENINGS.length);
});
