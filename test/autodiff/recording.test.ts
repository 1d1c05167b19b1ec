import { expect, it } from 'vitest';
import { findLoops } from '../../src/autodiff/find-loops';
import { Tape, TapeFull } from '../../src/autodiff/tape';
import { Traced } from './trace';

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
