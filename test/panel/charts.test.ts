import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { makeTrace } from '../../src/experiment/trace';
import { MEMORY_ACTIONS } from '../../src/solver/types';
import { Records } from '../../webview/records';
import { nearest, thin } from '../../src/report/figures/thin';

const count = (length: number): Float64Array => Float64Array.from({ length }, (_, i) => i);

describe('thin', () => {
  it('keeps single spikes and both ends of 100,000 points, in a few points for each column', () => {
    const x = count(100_000);
    const y = x.map((i) => Math.exp(-i / 1e4));
    y[31_415] = 50;
    y[77_777] = 1e-30;
    const kept = thin(x, y, [0, 99_999], 300);
    expect(kept).toEqual(expect.arrayContaining([0, 31_415, 77_777, 99_999]));
    expect(kept.length).toBeLessThanOrEqual(2 * 301 + 2);
  });

  it('keeps every point once zoomed in, and one beyond each edge', () => {
    expect(thin(count(100_000), count(100_000), [500.5, 503.5], 300)).toEqual([500, 501, 502, 503, 504]);
  });

  it('gives finite points in order, with the extremes among them', () => {
    const values = fc.array(fc.oneof(fc.double(), fc.constant(NaN)), { maxLength: 300 });
    const property = fc.property(values, fc.integer({ min: 1, max: 20 }), (list, columns) => {
      const kept = thin(count(list.length), Float64Array.from(list), [0, list.length], columns);
      const [shown, finite] = [kept.map((i) => list[i]), list.filter(Number.isFinite)];
      const ordered = kept.every((index, k) => k === 0 || index > kept[k - 1]);
      return (
        ordered && Math.min(...shown) === Math.min(...finite) && Math.max(...shown) === Math.max(...finite)
      );
    });
    fc.assert(property, { seed: 1 });
  });

  it('finds the nearest record, also beyond the ends', () => {
    expect([-9, 2.4, 2.6, 99].map((target) => nearest(Float64Array.of(0, 1, 4), target))).toEqual([
      0, 1, 2, 2,
    ]);
  });
});

describe("a trace's outline", () => {
  it('stays short while 300,000 records arrive, and keeps spikes, rare actions and both ends', () => {
    const records = new Records();
    const value = (name: string, i: number): number => {
      if (name === 'action')
        return MEMORY_ACTIONS.indexOf(i === 123_457 ? 'rejected' : i % 3 ? 'dropped' : 'aggregated');
      return name === 'iteration' ? i : name === 'step' && i === 31_415 ? 50 : Math.sin(i * name.length);
    };
    for (let from = 0; from < 300_000; from += 3000) {
      records.append(makeTrace((name) => count(3000).map((i) => value(name, from + i))));
      expect(records.outline.iteration.length).toBeLessThanOrEqual(16_384);
    }
    expect([...records.outline.iteration]).toEqual(expect.arrayContaining([0, 31_415, 123_457, 299_999]));
    expect(records.aggregations).toMatchObject({ made: 100_000, rejected: 1 });
    expect(records.trace.iteration).toHaveLength(300_000);
  });
});
