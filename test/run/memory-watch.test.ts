import { expect, it } from 'vitest';
import { MemoryWatch } from '../../src/run/memory-watch';

const GB = 2 ** 30;
const UNDER_ELECTRON = { heap: 2, run: 8, call: 1, allHeaps: 3 };

// Sizes are in gigabytes. The process starts at 0.5.
it.each([
  ['a call that takes too much', { size: 1.7, own: { heap: 0.1, all: 1.2 } }, 1],
  ['growth elsewhere in the process', { size: 1.7, own: { heap: 0.1, all: 0.1 } }, undefined],
  [
    'the same memory, taken over many calls',
    { size: 1.7, own: { heap: 1.2, all: 1.2 }, beats: 5 },
    undefined,
  ],
  ['a run that takes too much', { size: 9, own: { heap: 0.1, all: 8.4 }, beats: 5 }, 8],
  ['a large heap that has room', { size: 2.5, own: { heap: 1.9, all: 1.9 }, beats: 5, runs: 4 }, undefined],
  ['a heap over its share of what is full', { size: 3.2, own: { heap: 1, all: 1 }, beats: 5, runs: 4 }, 0.75],
  ['a heap within its share', { size: 3.2, own: { heap: 0.5, all: 0.5 }, beats: 5, runs: 4 }, undefined],
  ['a thread that cannot be asked', { size: 1.7 }, 1],
])('judges %s', async (_name, { size, own, beats = 0, runs = 1 }, limit) => {
  const sizes = [0.5, size];
  const thread = {
    runsUserCode: true,
    beats: () => beats,
    runs: () => runs,
    memory: async () => ({ heap: own.heap * GB, all: own.all * GB }),
  };
  expect(await new MemoryWatch(thread, UNDER_ELECTRON, () => sizes.shift() * GB).exceeded()).toBe(limit);
});

it.each([
  ['grows', [0.5, 1.6, 1.7, 1.8, 1.9], 1],
  ['does not grow', [0.5, 1.6, 1.6, 1.6, 1.6], undefined],
])('judges a thread that does not answer while the process %s', async (_name, sizes, limit) => {
  const thread = { runsUserCode: true, beats: () => 0, runs: () => 1, memory: () => new Promise(() => {}) };
  const watch = new MemoryWatch(thread, UNDER_ELECTRON, () => sizes.shift() * GB);
  void watch.exceeded();
  const verdicts = [await watch.exceeded(), await watch.exceeded(), await watch.exceeded()];
  expect(verdicts).toEqual([undefined, undefined, limit]);
});
