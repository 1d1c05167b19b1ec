import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { parse } from 'acorn';
import { describe, expect, it } from 'vitest';
import { rewrite } from '../../src/autodiff/rewrite';
import { createRuntime } from '../../src/autodiff/runtime';
import { Tape } from '../../src/autodiff/tape';
import { runWith } from '../../src/loader/module/instantiate';
import { mismatch, Traced } from './trace';

const POINT = [0.7, -1.3, 2.4];
const NAMES = 'let [a, b, c] = x;';

const DIFFERENTIABLE: Record<string, string> = {
  arithmetic: 'return a + b - c * a / b + c % a + c ** a + a ** 3 + 2 ** b + b ** 2 + -a + +b',
  'compound assignment': 'a += b; a -= 2; a *= c; a /= b; a %= 3.1; c **= a; return a * c',
  update: 'const old = a++; const now = --b; c++; --c; return old * a + now * b + c',
  'update of members':
    'const o = { v: a, w: [b, c] }; let i = 0; o.v++; const old = o.w[i++]--; return o.v * old * o.w[0] * ++o.w[i]',
  'targets with side effects':
    'let n = 0; const v = [a, b]; const get = () => (n++, v); get()[n++ - 1] *= c; return v[0] * n + v[1]',
  'logical assignment':
    'let p = a - a, q = b, r = null; p ||= c; q &&= a * q; r ??= b; const o = [0]; o[0] ||= c; return p * q * r * o[0]',
  'bitwise operators':
    'let k = c; k |= 0; k <<= 1; return a * (c | 0) + b * ~~c + (c >> 0) * (c >>> 0) * (c & 3) * c + k * a',
  comparisons:
    'return (a < b) * a + (a > b) * b + (c <= 3) * c + (2 >= c) * a + (a === a + 0) * b + (a !== b) * c + (a == "0.7") * a + (b != null) * b',
  truthiness:
    'const z = a - a; let s = z ? 1 : b; if (!z) s *= c; while (z) s = 0; return (z || a) * (b && c) * s + (z ?? 5) + Boolean(z) * a',
  typeof:
    'return typeof a === "number" && Number.isFinite(a) && isFinite(b) && !isNaN(c) && !Number.isInteger(a) ? a * b : 0',
  'NaN on the way': 'const r = Math.sqrt(b); return Number.isNaN(r) && !isFinite(a / 0) ? (r || a) * c : 0',
  switch: 'switch (a - a + 2) { case 1: return a; case 2: return b * c; default: return c }',
  'numbers in strings and booleans': 'return a * "2" + b / "4" - "1" * c + (true + a) + (null + b)',
  valueOf:
    'const box = { valueOf: () => 3 }; return a * box + (box + b) + Number(c) + parseFloat(a) * parseInt(c)',
  'Math of several':
    'return Math.atan2(a, b) + Math.hypot(a, b, c) + Math.hypot(b) + Math.pow(c, a) + Math.max(a, b, 0) * Math.min(...x) + Math.max(c)',
  'Math that rounds':
    'return a * Math.floor(c) + b * Math.ceil(a) + c * Math.round(b) + a * Math.trunc(b) * Math.sign(b) + Math.imul(c, 3) * a + Math.clz32(c) * b',
  'Math by other names':
    'const { sin, PI } = Math; const M = Math, name = "exp"; return sin(PI * a) + M[name](b) + globalThis.Math.cos(c) + Math.max.apply(null, x)',
  'Math as a callback':
    'return x.map(Math.abs).map(Math.sqrt).reduce((s, v) => s + v) + Array.from(x, Math.tanh)[1]',
  loops:
    'let s = 0; for (const v of x) s += v * v; for (const i in x) s *= x[i]; do s /= 2; while (Math.abs(s) > 1); return s',
  'an inner iteration':
    'let r = c; for (;;) { const next = (r + c / r) / 2; if (Math.abs(next - r) < 1e-15) return next * a; r = next }',
  recursion:
    'const p = (n, v) => n < 2 ? v ** n : ((2 * n - 1) * v * p(n - 1, v) - (n - 1) * p(n - 2, v)) / n; return p(6, a)',
  'closures and generators':
    'function* powers(v) { let p = 1; for (let i = 0; i < 4; i++) yield p *= v } const by = (k) => (v) => k * v; return [...powers(b)].map(by(a)).reduce((s, v) => s + v)',
  classes: `class V { #x; static unit = 2 * 0.5; constructor(x, y = x * 2) { this.#x = x; this.y = y } get size() { return Math.hypot(this.#x, this.y) } scale(k) { this.#x *= k; this.y *= k; return this } }
    class W extends V { scale(k) { return super.scale(k * V.unit) } } return new W(a).scale(b).size * c`,
  'destructuring and spread':
    'const { p, q = a * b, ...rest } = { p: c, r: a }; [a, b] = [b, a]; const [, ...tail] = [...x, q]; return p * rest.r * tail[2] + a',
  'array methods':
    'return [x, [a * b]].flat().concat(c).slice(1).reverse().flatMap((v) => [v, v * v]).reduceRight((s, v) => s / 2 + v) + x.at(-1)',
  'tests on arrays':
    'const v = [a, a - a, b]; return v.filter(Boolean).length * a + v.filter((u) => u)[1] * v.find((u) => u < 0) + v.every((u) => u) * c + v.findIndex((u) => !u) * b',
  sorting:
    'const up = [...x].sort((u, v) => u - v), down = x.toSorted((u, v) => v - u), typed = Float64Array.from(x).sort(); return up[0] + 2 * down[0] + 3 * typed[1]',
  searching:
    'return x.indexOf(Math.max(...x)) * a + x.includes(b + 0) * b + x.lastIndexOf(Math.min(...x)) * c',
  'maps and sets':
    'const m = new Map([["k", a * b]]); return m.get("k") * [...new Set(x)][2] + structuredClone({ c }).c',
  Float64Array:
    'const t = new Float64Array(6); t.set(x); const u = t.subarray(3).fill(a); u[1] *= b; t.copyWithin(0, 4, 5); return t.map((v) => v * v).reduce((s, v) => s + v)',
  'an index from a variable': 'const v = [a, b, c * c], k = c - c % 1; v[k] *= v[k - 1]; return v[k]',
  'integer arrays': 'const k = new Int32Array(1); k[0] = c * 2; return k[0] * a',
  'optional chains':
    'const o = { v: [a, b] }; return (o.w?.filter(Boolean).length ?? c) * o.v?.[1] * o?.v.map((u) => -u)[0]',
  'try and throw': 'try { if (b < 0) throw a * b; return 0 } catch (v) { return v * c } finally { a++ }',
  logging:
    'const v = a * b; let n = 1; console.log("f = " + v, `${v}`, v.toFixed(2), n++); const line = x.join() + JSON.stringify(x); return v * n',
  'arrow bodies':
    'const v = [a, b]; const bump = (i) => v[i % 2]++; const make = (i) => ({ w: v[i + 0] *= c }); bump(2); return make(0).w',
  'no semicolons':
    'let v = [a, b]\nlet i = 0\ni++\n;[a, b] = [b, a]\nv.slice()[0] += 1\n++i\nif (i) v[i - 1] *= c\nelse i--\nreturn-v[1]*i',
  'comments inside': 'return a /* first */ * // second\n (b, c)',
  'changing x': 'x[0] *= x[1]; x.push(c); x.shift(); return x[0] * x[2] * a',
};

describe('the rewritten code', () => {
  it.each(Object.entries(DIFFERENTIABLE))(
    'has the value and the gradient of the original: %s',
    (name, body) => {
      const traced = new Traced(NAMES + body);
      const { f, g } = traced.record(POINT);
      expect(f).toBe(traced.plain([...POINT]));
      expect(traced.rewritten([...POINT])).toBe(f);
      // Equality with a constant holds at one point only, where differences cannot follow.
      const smooth = name === 'comparisons' ? new Traced(NAMES + body.replace('(a == "0.7")', '1')) : traced;
      expect(mismatch(g, smooth.slopes(POINT))).toBeLessThan(1e-8);
    },
  );

  const unary = Object.getOwnPropertyNames(Math).filter(
    (name) => (Reflect.get(Math, name) as () => number).length === 1,
  );
  it.each(unary.filter((name) => !name.endsWith('round')))('differentiates Math.%s', (name) => {
    const traced = new Traced(`return Math.${name}(x[0])`);
    const points = [-2.6, -0.4, 0.3, 1.7, 25.5].filter((v) => Number.isFinite(traced.plain([v])));
    expect(points.length).toBeGreaterThan(1);
    for (const v of points) {
      const { f, g } = traced.record([v]);
      expect(f).toBe(traced.plain([v]));
      expect(mismatch(g, traced.slopes([v]))).toBeLessThan(1e-8);
    }
  });

  it('rounds what goes into a Float32Array, and differentiates through it', () => {
    const body = `const t = new Float32Array(x); t[0] *= t[1]; t.subarray(1).set([x[0] / 3]); t.fill(x[2] / 7, 2);
      return Float32Array.from(t, (v) => v / 3).map((v) => v * v).reduce((s, v) => s + v) + Float32Array.of(0.1)[0] + Math.fround(x[0])`;
    const traced = new Traced(body);
    const { f, g } = traced.record(POINT);
    expect(f).toBe(traced.plain(POINT));
    const double = new Traced(body.replaceAll('Float32', 'Float64').replace('Math.fround', ''));
    expect(mismatch(g, double.slopes(POINT))).toBeLessThan(1e-6);
  });

  it('leaves other types as they were', () => {
    const body = `let n = 5n, s = "a", d = "7"; n++; n **= 2n; s += 1; d++; const tag = (parts, v) => parts.raw[0] + v;
      return [n * 2n % 7n, -n, s + [1, 2], d, "b" > s, null == undefined, 1 / -(d - d), tag\`x\${d}\`, [10, 9].sort(), (255).toString(16),
        new Number(2) instanceof Number, String(Symbol.iterator), JSON.stringify({ a: [1] }, null, 1), Math.max(), "a,b".indexOf("b"), [NaN].includes(NaN)]`;
    const traced = new Traced(body);
    expect(traced.rewritten([])).toEqual(traced.plain([]));
  });

  it('leaves a large library working as before', () => {
    const source = readFileSync(createRequire(import.meta.url).resolve('acorn'), 'utf8');
    const exports = {} as { parse: typeof parse };
    runWith(rewrite(source), 'acorn.js', { ...createRuntime(new Tape()), exports, module: {} });
    const sample = `function f(x) { {${Object.values(DIFFERENTIABLE).join('}; {')}} }`;
    const treeOf = (parser: typeof parse): string =>
      JSON.stringify(parser(sample, { ecmaVersion: 'latest' }));
    expect(treeOf(exports.parse)).toBe(treeOf(parse));
  });

  it('keeps every line in its place', () => {
    const source = 'let s = a +\n  b;\ns *=\n  -\n  c;\nx\n  .sort();\nmarker;';
    expect(rewrite(source).split('\n').indexOf('marker;')).toBe(7);
  });
});

describe('a singular point', () => {
  it.each<[string, number[], number[]]>([
    ['Math.abs(x[0]) + x[0]', [0], [1]],
    ['Math.sqrt(x[0] ** 2 + x[1] ** 2) + x[1]', [0, 0], [0, 1]],
    ['Math.hypot(...x) + Math.atan2(x[0], x[1])', [0, 0], [0, 0]],
    ['Math.sqrt(Math.max(0, x[0])) + x[0]', [-1], [1]],
    ['Math.max(x[0], 0) + Math.min(x[0], 0)', [0], [1]],
    ['1 / (1 + Math.exp(x[0]))', [1000], [0]],
    ['x[0] ** 0 + x[0] ** 1 + 0 ** x[1] + (x[0] - 2) ** 3', [0, 2], [13, 0]],
  ])('gives %s a finite slope', (formula, x, slopes) => {
    expect(mismatch(new Traced(`return ${formula}`).record(x).g, slopes)).toBe(0);
  });
});
