import { afterEach, describe, expect, it } from 'vitest';
import { loadFile } from '../../src/loader/load';
import { restoreThread } from '../../src/loader/thread-state';
import { loadObjective } from '../../src/objective/load';
import { compiler, evaluate, write } from '../objective/workbench';

const compile = (files) => compiler.compile({ path: write(files) });
const membersOf = async (compiled, constants?) => (await loadFile(compiled, 1, constants)).members;

describe('constants', () => {
  const BEAM = `const load: number = 2, name = 'steel';
    export const stiff = false
    const { offset, more: [scale = 1] } = { offset: -1, more: [] }
    const at = scale * load + offset;
    let free = -3; const low = -3;
    export const x0 = [0];
    export const f = ([x]: number[]) => { const load = 7; return (x - at) ** 2 + 0 * load; };`;

  it('are listed with their lines and plain values', async () => {
    expect((await compile(BEAM)).constants).toEqual([
      { name: 'load', line: 1, value: 2 },
      { name: 'name', line: 1, value: 'steel' },
      { name: 'stiff', line: 2, value: false },
      { name: 'offset', line: 3 },
      { name: 'scale', line: 3 },
      { name: 'at', line: 4 },
      { name: 'low', line: 5, value: -3 },
      { name: 'x0', line: 6 },
    ]);
  });

  it('reach all that is computed from them, in f and its gradient, from one compilation', async () => {
    const compiled = await compile(BEAM);
    for (const [constants, at] of [
      [{ load: 5 }, 4],
      [{}, 1],
      [{ offset: 0, scale: 3 }, 6],
      [{ at: -2 }, -2],
    ]) {
      const loaded = await loadObjective(compiled, { constants });
      const problem = loaded.problem({});
      expect(evaluate(problem, [0])).toEqual({ f: at ** 2, g: [-2 * at] });
      expect(problem.gradientSource).toBe('automatic');
    }
  });

  it('take text as text, and leave what is written unrun', async () => {
    const compiled = await compile('export const text = missing(), toString = 1, on = true;');
    const text = '"; throw 1; `${process.exit()}`';
    expect(await membersOf(compiled, { text, on: false })).toEqual({ text, toString: 1, on: false });
  });

  it('are those of the file alone, not of its imports', async () => {
    const compiled = await compile({
      'a.cjs': 'const k = 1; module.exports = { k, other: require("./b").k };',
      'b.ts': 'export const k = 2;',
    });
    expect(await membersOf(compiled, { k: 9 })).toEqual({ k: 9, other: 2 });
  });
});

describe('a thread that is restored', () => {
  afterEach(() => void restoreThread());

  it('keeps nothing from the last load', async () => {
    const compiled = await compile({
      'a.ts': `import { next } from 'counter';
        let own = 0; loose = typeof loose === 'undefined' ? 1 : loose + 1;
        Math.extra = (Math.extra ?? 0) + 1; process.env.LOADS = (process.env.LOADS ?? '') + 'x';
        const { sign } = Math; Math.sign = (v) => 2 * sign(v);
        export const seen = [++own, loose, Math.extra, process.env.LOADS, Math.sign(1), next(), Math.random()];`,
      'node_modules/counter/index.js': 'let n = 0; exports.next = () => ++n;',
    });
    const { seen } = await membersOf(compiled);
    expect(seen.slice(0, 6)).toEqual([1, 1, 1, 'x', 2, 1]);
    restoreThread();
    expect(await membersOf(compiled)).toEqual({ seen });
  });
});
