import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors';
import { compiler, faultOf, load, solve, solveProblem, type Files, problemFromFunctions } from './workbench';

const X0 = 'export const x0 = [1, 2];\n';
const F = 'export const f = (x: number[]) => (x[0] - 3) ** 2 + x[1] ** 2;\n';

describe('bad input', () => {
  it.each<[string, Files, RegExp, number | undefined]>([
    ['a syntax error', `${X0}const é = (1 +;\n`, /does not compile: Unexpected ";"/, 2],
    ['a missing file', `${X0}import { a } from "./none"; a;`, /Cannot find "\.\/none"/, 2],
    ['a missing package', `${X0}import { a } from "absent/sub"; a;`, /npm install absent$/, 2],
    [
      'a missing name',
      { 'a.ts': `\nimport { a } from "./b"; a;`, 'b.ts': 'export const b = 1;' },
      /in "b\.ts" for import "a"/,
      2,
    ],
    ['a binary file', { 'a.ts': Uint8Array.of(31, 139, 8, 0, 0) }, /a\.ts is not text/, undefined],
    ['an empty file', '', /exports no function.*Add one/, undefined],
    ['f without export', `${X0}function f(x) { return x[0]; }`, /Put "export" before f/, 2],
    ['f that is no function', `${X0}export const f = 3;`, /f must be a function of x, not 3/, 2],
    ['a throw at the top level', `${X0}${F}JSON.parse("{");`, /Loading the file threw SyntaxError/, 3],
    ['x0 as text', `${F}export const x0 = '2';`, /such as \[0, 0\].*not the string "2"/, 2],
    ['an empty x0', `${F}export const x0 = [];`, /x0 is empty/, 2],
    [
      'text in x0',
      `${F}export const x0 = [1, "2"];`,
      /x0\[1\] must be a finite number, not the string "2"/,
      2,
    ],
    ['NaN in x0', `${F}export const x0 = [1, NaN];`, /x0\[1\].*not NaN/, 2],
    ['holes in x0', `${F}export const x0 = new Array(2);`, /x0\[0\].*fill\(0\)/, 2],
    ['an x0 that throws', `${F}export function x0() {\nthrow new Error("no"); }`, /x0 threw Error: no/, 3],
    ['a short x0', `export const x0 = [1];\n${F}`, /reads x\[1\].*x0 has 1 number\./, 2],
    [
      'a short x0 that is destructured',
      `${X0}export const f = ([a, b, c, d]) => a * b * c * d;`,
      /needs 4 variables/,
      2,
    ],
    [
      'a loop that runs past the end',
      `${X0}export const f = (x) => x.reduce((s, v, i) => s + v * x[i + 1], 0);`,
      /reads x\[2\]/,
      2,
    ],
    [
      'more parameters than variables',
      `${X0}export const f = (a, b, c) => a * a + b * c;`,
      /takes 3 parameters, but x0 has 2/,
      2,
    ],
    ['x taken for a number', `${X0}export const f = (x) => x * x;`, /x is an array/, 2],
    ['an async f', `${X0}export async function f(x) { throw new Error(); }`, /cannot be async/, 2],
    [
      'a missing return',
      `${X0}export function f(x) { x[0]; }`,
      /returned undefined\. Is a return missing/,
      2,
    ],
    ['residuals', `${X0}export const f = (x) => x;`, /sum of their squares/, 2],
    ['a string', `${X0}export const f = (x) => x[0].toFixed(1);`, /returned the string "1.0"/, 2],
    ['a short gradient', `${X0}${F}export const gradient = () => [1];`, /array of 2 numbers.*length 1/, 3],
    [
      'a gradient with a hole',
      `${X0}${F}export const gradient = () => [1, undefined];`,
      /component 1 is undefined/,
      3,
    ],
    [
      'a gradient that is no function',
      `${X0}${F}export const gradient = [1, 2];`,
      /gradient must be a function/,
      3,
    ],
    [
      'valueAndGradient that returns both',
      `${X0}export const valueAndGradient = (x) => [1, x];`,
      /fills g and returns f/,
      2,
    ],
    [
      'valueAndGradient of another f',
      `${X0}${F}export const valueAndGradient = (x, g) => 5;`,
      /returns 5 at the start, but f returns 8/,
      3,
    ],
    ['an unknown option', `${X0}${F}export const options = { memroy: 3 };`, /no option "memroy"/, 3],
    ['an option out of range', `${X0}${F}export const options = { memory: 0 };`, /memory must be/, 3],
  ])('is refused with its cause and line: %s', async (_name, files, message, line) => {
    const fault = await faultOf(solve(files));
    expect(fault).toBeInstanceOf(InputError);
    expect(fault.message).toMatch(message);
    expect(fault.location?.line).toBe(line);
  });

  it('is located to the character, in an import too', async () => {
    const fault = await faultOf(load({ 'a.ts': 'import "./b";', 'b.ts': 'const é = __dirname +;' }));
    expect({ ...fault.location, file: basename(fault.location!.file) }).toEqual({
      file: 'b.ts',
      line: 1,
      column: 22,
    });
  });

  it('names a file that is not there', async () => {
    expect((await faultOf(compiler.compile({ path: '/none/a.ts' }))).message).toMatch(
      /a\.ts: there is no such file/,
    );
  });

  it('offers a remedy where the user can choose', async () => {
    const several = `${X0}export const a = () => 1, b = () => 2;`;
    const choice = { kind: 'choose-export', names: ['a', 'b'] };
    expect((await faultOf(load(several))).remedy).toEqual(choice);
    expect((await faultOf(load(several, { exportName: 'c' }))).remedy).toEqual(choice);
    expect((await faultOf(load(F))).remedy).toEqual({ kind: 'give-start' });
  });

  it('is not blamed where f is simply undefined at the start', async () => {
    const result = await solve(`${X0}export const f = ([a, b]) => Math.log(a - b);`);
    expect(result).toMatchObject({
      status: 'failed',
      message: expect.stringContaining('NaN at the start') as string,
    });
  });

  it('is refused by the library in the same way', () => {
    expect(() => problemFromFunctions({}, 1, {})).toThrow(/no function to minimise/);
    expect(() => solveProblem(problemFromFunctions({ f: (x) => x[0] * x[1] }, 1, {}), [1])).toThrow(
      /reads x\[1\]/,
    );
  });
});

describe('a fault during the run', () => {
  it("is placed at the user's own line, and the best point is kept", async () => {
    const result = await solve({
      'a.ts': `import { check } from "./b";\n${X0}export const f = (x) => check(x[0] ** 4 + x[1] ** 4);`,
      'b.ts': `import { Matrix } from "ml-matrix";\ntype T = number;\nexport function check(v: T) {\n  if (v < 0.01) new Matrix(-1, 1);\n  return v; }`,
    });
    expect(result).toMatchObject({ status: 'failed', location: { line: 4, column: 17 } });
    expect(basename(result.location!.file)).toBe('b.ts');
    expect(result.message).toMatch(/^f threw TypeError: [^\n]*$/);
    expect(result.f).toBeLessThan(17);
  });

  it.each([
    ['a thrown string', 'throw "bad"', /f threw the string "bad"/],
    ['endless recursion', 'return f(x)', /Maximum call stack/],
    ['a branch with no value', 'return', /returned undefined/],
  ])('ends it as failed: %s', async (_name, statement, message) => {
    const result = await solve(
      `${X0}export function f(x) { if (x[1] < 1) { ${statement}; } return x[0] ** 2 + x[1] ** 2; }`,
    );
    expect(result).toMatchObject({ status: 'failed', location: { line: 2 } });
    expect(result.message).toMatch(message);
  });

  it.each([
    ['gradient', `${F}export const gradient = (x) => [2 * (x[0] - 3), x[1]];`],
    [
      'valueAndGradient',
      `\nexport function valueAndGradient(x, g) { g[0] = 2 * (x[0] - 3); g[1] = x[1]; return (x[0] - 3) ** 2 + x[1] ** 2; }`,
    ],
  ])('offers the automatic gradient for a wrong %s, and that works', async (_name, text) => {
    const result = await solve(X0 + text);
    expect(result).toMatchObject({
      status: 'failed',
      remedy: { kind: 'automatic-gradient' },
      location: { line: 3 },
    });
    expect(result.message).toContain('component 1: supplied +2, measured +4');
    const mended = await solve(X0 + text, { gradient: 'automatic' });
    expect(mended).toMatchObject({ status: 'converged', gradientSource: 'automatic' });
    expect(mended.x[0]).toBeCloseTo(3, 7);
  });
});
