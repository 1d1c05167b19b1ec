import { expect, it } from 'vitest';
import { findLoops } from '../../src/autodiff/find-loops';
import { Tape, TapeFull } from '../../src/autodiff/tape';
import { mismatch, Traced } from './trace';

const SUM = 'let s = 0; for (let i = 0; i < x.length; i++) s += TERM; return s';
const sumOf = (term: string, tape?: Tape): Traced => new Traced(SUM.replace('TERM', term), tape);
const filled = (value: number): number[] => new Array<number>(1000).fill(value);

it('finds the loop of f on its tape', () => {
  const traced = sumOf('(x[i] - i) ** 2');
  traced.record(filled(1));
  const loops = findLoops(traced.tape, 1000);
  expect(loops.map(({ body }) => body.length)).toEqual([4]);
  expect(loops[0].end - loops[0].start).toBeGreaterThan(3900);
});

it('refuses to replay a compiled loop where one round takes another branch', () => {
  const traced = sumOf('x[i] > 0 ? x[i] ** 2 : -x[i]');
  traced.record(filled(1));
  for (const value of [2, 3, 4, 5]) expect(traced.replay(filled(value))?.g).toEqual(filled(2 * value));
  expect(traced.replay(filled(1).with(500, -1))).toBeUndefined();
});

it('takes 0 × ∞ as 0 in a compiled loop too', () => {
  const traced = sumOf('Math.sqrt(Math.max(0, x[i])) + x[i]');
  traced.record(filled(1));
  for (let k = 0; k < 4; k++) traced.replay(filled(4));
  expect(traced.replay(filled(4).with(500, -1))?.g).toEqual(filled(1.25).with(500, 1));
  expect(traced.replay(filled(4))?.g).toEqual(filled(1.25));
});

it('uses the same memory for every recording', () => {
  const traced = sumOf('Math.sin(x[i])');
  traced.record(filled(0));
  const { values, length } = traced.tape;
  for (let k = 1; k < 50; k++) traced.record(filled(k));
  expect(traced.tape.values).toBe(values);
  expect(traced.tape.length).toBe(length);
});

it('stops at the limit of the tape', () => {
  expect(() => sumOf('x[i] * x[i]', new Tape(2500)).record(filled(1))).toThrow(TapeFull);
});

it('does not take a value from an earlier recording for one of this', () => {
  const traced = new Traced('const last = this.kept ?? 0; this.kept = x[0] * 2; return last + x[0]');
  const state = {};
  const record = (): number =>
    traced.recording.record(Float64Array.of(1), (x) => traced.rewritten.call(state, x));
  expect([record(), record()]).toEqual([1, NaN]);
  expect(traced.tape.seen.stale).toBe(true);
});

/** Records at points that flip the branches, as a run does whenever a replay fails. */
function afterFlips(traced: Traced, size: number): void {
  for (let k = 0; k < 6; k++) {
    const x = new Array<number>(size).fill(k % 2 ? 2 : -2);
    if (!traced.replay(x)) traced.record(x);
  }
}

it.each([
  'return x[i] > 0 ? v * v : -v',
  'return v >= 1 ? 3 : (v <= -1) ? Math.exp(v) : v ** 3',
  'return v > 0 ? v * Math.log(v) : 0',
  'if (v > 0) return v * v; return -v',
  'if((v<-1)){return(1)}\nif(v<1)return v*v // inside\nelse{if(v<1.5)return-v;return 2*v}',
  'let s = v; if (x[i] > 0) s += v * v; return s * v',
  'let s, t = v; if (v < -1) s = 1\nelse if (v < 1) { s = v; t *= s } else { s = 2 * v; if (s > 3) t -= 1 }\nreturn s * t',
])('follows both arms once the branches keep changing: %s', (body) => {
  const term = `((v) => {${body}})(x[i])`;
  const traced = sumOf(term);
  afterFlips(traced, 1000);
  for (let k = 0; k < 5; k++) {
    const x = filled(0).map((_, i) => 2 * Math.sin(i + k + 0.5));
    const [replayed, fresh] = [traced.replay(x)!, sumOf(term).record(x)];
    expect([replayed.f, fresh.f]).toEqual([traced.plain(x), traced.plain(x)]);
    expect(mismatch(replayed.g, fresh.g)).toBeLessThan(1e-14);
  }
});

it.each([
  ['an index', 'const v = x[0]; return [1, 2, 3].slice(v < 0 ? 1 : 2)[0] * v', [3, -4, 2]],
  ['objects', 'const v = x[0], a = [v], b = [2 * v]; return (v < 0 ? b : a)[0]', [1, -4, 2]],
  [
    'an arm that would throw',
    'const v = x[0]; if (v > 0) return v; return v < 9 ? 2 * v : absent',
    [1, -4, 2],
  ],
])('takes one arm only where it chooses %s', (_name, body, [above, value, below]) => {
  const traced = new Traced(body);
  afterFlips(traced, 1);
  expect([traced.record([2]).g, traced.record([-2])]).toEqual([[above], { f: value, g: [below] }]);
});

it('differentiates Math.sumPrecise, and has its value', () => {
  // Exact for the whole numbers below, in an engine that lacks the function.
  const exact = (terms: number[]): number => Number([...terms].reduce((sum, term) => sum + BigInt(term), 0n));
  const had = 'sumPrecise' in Math;
  if (!had) Object.assign(Math, { sumPrecise: exact });
  const traced = new Traced('return Math.sumPrecise(new Set([1e20, x[0] * x[1], -1e20, x[0]]))');
  if (!had) Reflect.deleteProperty(Math, 'sumPrecise');
  expect(traced.record([2, 3])).toEqual({ f: 8, g: [4, 2] });
});

it('replays a loop whose last round alone reads its own running sum by a varying index', () => {
  const body = `let s = x[0], t = x[1];
    for (let i = 0; i < 500; i++) { s = s + x[i]; t = t + [x[i % 7], s][+(i === 499)] * x[1]; }
    return s * t`;
  const traced = new Traced(body);
  traced.record(filled(1));
  for (const value of [2, 3, 4, 5])
    expect(traced.replay(filled(value))).toEqual(new Traced(body).record(filled(value)));
});
