import { expect, it } from 'vitest';
import { evaluate, load } from './workbench';

/** Reads a number's exponent as @stdlib does, far down a stack of calls. */
const WORDS = `var Uint32Array = globalThis.Uint32Array;
  var double = new Float64Array(1), words = new Uint32Array(double.buffer);
  module.exports = function exponent(v, depth = 20) {
    if (depth > 0) return exponent(v, depth - 1);
    double[0] = v;
    return (words[1] >>> 20) - 1023;
  };`;
const BITS = /pass through code that reads the bits of a number at line 3 of a\.ts/;

async function reasonFor(header, term, files = {}) {
  const loaded = await load({
    'a.ts': `${header}\nexport const x0 = [3];\nexport const f = ([v]) => v * v + ${term};`,
    ...files,
  });
  const problem = loaded.problem({});
  evaluate(problem, loaded.x0);
  expect(problem.gradientSource).toBe('differences');
  return problem.warnings.join();
}

it.each([
  ['a package', 'import exponent from "words";', '(`${v}`, exponent(v))'],
  ['a fresh view', '', '(new Uint32Array(Float64Array.of(v).buffer)[1] >>> 20)'],
  [
    'single precision',
    'const s = new Float32Array(1), w = new Int32Array(s.buffer);',
    '((s[0] = v), w[0] >>> 23)',
  ],
  ['a DataView', 'const d = new DataView(new ArrayBuffer(8));', '(d.setFloat64(0, v), d.getUint16(0))'],
  ['a Buffer', 'const b = Buffer.alloc(8);', '(b.writeDoubleBE(v), b[0])'],
])('blames the reading of bits, and not the clock, in %s', async (_name, header, term) => {
  const reason = await reasonFor(header, term, { 'node_modules/words/index.js': WORDS });
  expect(reason).toMatch(BITS);
  expect(reason).not.toMatch(/clock/);
});

it.each([
  ['Date.now', 'Date.now()'],
  ['new Date', 'new Date().getTime()'],
  ['performance', 'performance.now()'],
  ['hrtime', 'Number(process.hrtime.bigint())'],
])('blames the clock where f reads it by %s', async (_name, reading) => {
  const pause = 'const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);';
  expect(await reasonFor(pause, `(pause(), ${reading})`)).toMatch(/reads the clock at line 3 of a\.ts/);
});

it('does not blame the clock where f never reads it', async () => {
  const header = 'const began = Date.now(), twice = new Function("v", "return 2 * v");';
  expect(await reasonFor(header, 'twice(v)')).toMatch(
    /traced: it depends on earlier calls, or .* generated code/,
  );
});

it.each(['', 'await null;'])(
  'gives the error of a top level that fails only when it is traced %s',
  async (pause) => {
    const header = `${pause} if (Math.sin !== eval("(0, eval)('Math.sin')")) throw new Error("Math is not native");`;
    expect(await reasonFor(header, '0')).toMatch(
      /cannot be traced at line 1 of a\.ts \(Error: Math is not native\)/,
    );
  },
);
