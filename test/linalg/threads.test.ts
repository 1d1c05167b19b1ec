import type { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { Board } from '../../src/linalg/threads/board';
import { Balance, PATIENCE } from '../../src/linalg/threads/policy';
import { Vectors } from '../../src/linalg/vectors';
import { KernelModule, Workspace } from '../../src/linalg/workspace';

const started = vi.hoisted(() => ({ threads: [] as Worker[], exits: [] as Promise<unknown>[], script: '' }));
vi.mock('node:worker_threads', async (original) => {
  const real = await original<typeof import('node:worker_threads')>();
  class Watched extends real.Worker {
    constructor(script: string, options: object) {
      if (started.script === 'forbidden') throw new Error('Access to this API has been restricted');
      super(started.script + script, options);
      started.threads.push(this);
      started.exits.push(new Promise((resolve) => this.once('exit', resolve)));
    }
  }
  return { ...real, Worker: Watched };
});

afterEach(async () => {
  vi.restoreAllMocks();
  // Also the test that every thread ends with its run.
  await Promise.all(started.exits);
  Object.assign(started, { threads: [], exits: [], script: '' });
});

/** Enough data for three threads beside the caller. It is never touched. */
const LARGE = 100 * 2 ** 20;
const SIZE = 100_003;

function ones(space: Workspace): () => number {
  const vectors = new Vectors(space, SIZE);
  const x = vectors.create().fill(1);
  return () => vectors.dot(x, x);
}

function largeSpace(): Workspace {
  const space = new Workspace();
  space.allocate(LARGE);
  return space;
}

/** Leaves every block to the threads. */
function idleCaller(): void {
  vi.spyOn(Board.prototype, 'work').mockReturnValue(0);
  vi.spyOn(Balance.prototype, 'favoursThreads', 'get').mockReturnValue(true);
}

test('short vectors start no thread, however long the run', () => {
  const space = new Workspace();
  const vectors = new Vectors(space, 30_000);
  const x = vectors.create();
  space.withThreads(8, () => {
    for (let k = 0; k < 10_000; k++) vectors.dot(x, x);
  });
  expect(started.threads).toEqual([]);
});

test.each([
  [1, 0],
  [2, 1],
  [64, 3],
])('with at most %i threads, 100 MB of data start %i more', (most, expected) => {
  const space = largeSpace();
  expect(space.withThreads(most, ones(space))).toBe(SIZE);
  expect(started.threads.length).toBe(expected);
  expect(ones(space)()).toBe(SIZE);
  expect(started.threads.length).toBe(expected);
});

test('threads see memory that was added after they started', () => {
  const space = largeSpace();
  idleCaller();
  space.withThreads(2, () => {
    expect(ones(space)()).toBe(SIZE);
    space.allocate(4 * LARGE);
    expect(ones(space)()).toBe(SIZE);
  });
});

test('an idle thread sleeps', () => {
  const space = largeSpace();
  idleCaller();
  const post = vi.spyOn(Board.prototype, 'post');
  space.withThreads(2, () => {
    ones(space)();
    const words = new Int32Array((post.mock.contexts[0] as Board).buffer);
    // Waking a sleeper, which is harmless, is the one way to count it.
    for (const end = Date.now() + 60_000; Atomics.notify(words, 0) === 0;)
      expect(Date.now()).toBeLessThan(end);
  });
});

test.each([
  ['are forbidden', 'forbidden'],
  ['fail as they start', 'throw new Error("no");'],
])('where threads %s, the caller does the work', (_, script) => {
  started.script = script;
  const space = largeSpace();
  expect(space.withThreads(4, ones(space))).toBe(SIZE);
});

test('a thread that dies within a block fails its run, and no other', () => {
  // A thread makes its instance of a kernel once it holds a block of it.
  started.script = 'WebAssembly.Instance = function () { process.exit(1); };';
  const space = largeSpace();
  idleCaller();
  const { awaitBlocks } = Board.prototype;
  const waits = vi.spyOn(Board.prototype, 'awaitBlocks').mockImplementation(function (this: Board) {
    return awaitBlocks.call(this, 5);
  });
  expect(() => space.withThreads(2, ones(space))).toThrow(/thread of this run has died/);
  expect(waits).toHaveBeenCalledTimes(PATIENCE.waits);

  vi.restoreAllMocks();
  started.script = '';
  expect(space.withThreads(2, ones(space))).toBe(SIZE);
});

test('a block that traps on a thread fails its run', () => {
  // (module (import "env" "memory" (memory 1 65536 shared)) (func (export "trap") unreachable))
  const binary =
    '0061736d01000000 010401600000 021201 03656e76 066d656d6f7279 020301808004 03020100 070801 0474726170 0000 0a05010300000b';
  const module = new KernelModule<{ trap(): void }>(
    Buffer.from(binary.replaceAll(' ', ''), 'hex').toString('base64'),
  );
  const space = largeSpace();
  idleCaller();
  expect(() => space.withThreads(2, () => space.task(module, 'trap')(4))).toThrow(
    /failed \(RuntimeError: unreachable\)/,
  );
});

test('after a long wait for a thread the caller works alone, and later tries again', () => {
  const balance = new Balance();
  for (let job = 0; job < 1000; job++) balance.shared(1, 0.01);
  balance.shared(0, 4);
  expect(balance.favoursThreads).toBe(true);
  balance.shared(0, 26);
  let alone = 0;
  for (; !balance.favoursThreads; alone++) balance.alone(1);
  expect(alone).toBeGreaterThan(100);
  expect(alone).toBeLessThan(1000);
});
