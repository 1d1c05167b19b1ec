import { resolve } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import type { Options } from '../../src/base/options';
import { Random } from '../../src/base/random';
import type { Start } from '../../src/experiment/types';
import { minimize } from '../../src/index';
import type { MinimizeResult } from '../../src/objective/types';
import type { RunEvent } from '../../src/run/protocol';
import { createRunner } from '../../src/run/runner';
import { write } from './workbench';

/** Wells near 1 and −1, of which the second is lower. */
const wells = ([x]: number[]): number => (x * x - 1) ** 2 + 0.3 * x;

describe('restarts', () => {
  it('find the lower well, and say from where', () => {
    const result = minimize(wells, [2], { restarts: 8 });
    const { starts, bestStart } = result;
    expect(result).toMatchObject({
      status: 'converged',
      x: [expect.closeTo(-1.0356, 3)],
      f: starts![bestStart!].f,
    });
    expect(starts).toHaveLength(9);
    expect(starts![0]).toMatchObject({ x0: [2], x: [expect.closeTo(0.96, 2)] });
    expect(result.message).toContain(`further start ${bestStart} of 8`);
    expect(result.evaluations).toBe(starts!.reduce((sum, start) => sum + start.evaluations, 0));
  });

  it('keep the answer from x0 where none is clearly better', () => {
    const himmelblau = ([x, y]: number[]): number => (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2 + 1;
    expect(minimize(himmelblau, [3.5, 2.5], { restarts: 10 }).bestStart).toBe(0);
  });

  it('look for the highest maximum with maximize', () => {
    const { x, f } = minimize((v) => -wells(v), [2], { restarts: 8, maximize: true });
    expect([x[0], f]).toEqual([expect.closeTo(-1.0356, 3), expect.closeTo(0.3054, 3)]);
  });

  it('prefer a confirmed minimum to a run that went lower, and tell of that', () => {
    const result = minimize(([x]) => x ** 3 - 3 * x, [-2], { restarts: 8 });
    expect(result).toMatchObject({ status: 'converged', x: [expect.closeTo(1, 6)] });
    expect(result.warnings).toContainEqual(expect.stringMatching(/From x0, f reached .* lower/));
  });

  it('give the lowest point where no start converges', () => {
    const result = minimize(wells, [2], { restarts: 8, maxIterations: 2 });
    expect(result.starts.map(({ status }) => status)).not.toContain('converged');
    expect(result.bestStart).toBeGreaterThan(0);
    expect(result.f).toBe(Math.min(...result.starts.map(({ f }) => f)));
  });

  it('report every iteration, and count the evaluations of the review apart', () => {
    const seen = [];
    const result = minimize(wells, [2], {
      restarts: 8,
      onIteration: (record, x) => seen.push({ ...record, x }),
    });
    expect(seen.map(({ iteration }) => iteration)).toEqual([...seen.keys()]);
    expect([seen[0].x, seen.at(-1).x]).toEqual([[2], result.x]);
    expect(result.reviewEvaluations).toBeGreaterThan(0);
    expect(result.reviewEvaluations).toBeLessThan(result.evaluations);
    expect(minimize(wells, [2], { stop: 'paper' }).reviewEvaluations).toBe(0);
  });

  it('depend on the seed and their number alone', () => {
    const startsOf = (options: Options): number[][] =>
      minimize(wells, [2], options).starts!.map(({ x0 }) => x0);
    expect(startsOf({ restarts: 6 }).slice(0, 4)).toEqual(startsOf({ restarts: 3, method: 'lbfgs' }));
    expect(startsOf({ restarts: 3, seed: 2 })[1]).not.toEqual(startsOf({ restarts: 3 })[1]);
  });

  it('share one limit on evaluations', () => {
    const maxEvaluations = 3 * minimize(wells, [2]).evaluations;
    const result = minimize(wells, [2], { restarts: 100, maxEvaluations });
    expect(result).toMatchObject({ status: 'converged', evaluations: maxEvaluations });
    expect(result.warnings).toContainEqual(expect.stringMatching(/reached maxEvaluations/));
  });

  it('and standard errors never call f outside the box', () => {
    const random = new Random(7);
    for (let trial = 0; trial < 20; trial++) {
      const lower = [0, 1, 2].map(() => (random.uniform() < 0.3 ? -Infinity : random.normal()));
      const upper = lower.map(
        (low) => [Infinity, Math.max(low, -1) + random.uniform(), Math.max(low, -1)][trial % 3],
      );
      const strays: number[][] = [];
      const f = (x: number[]): number => {
        if (!x.every((value, i) => value >= lower[i] && value <= upper[i])) strays.push(x);
        return x.reduce((sum, value) => sum + wells([value]), 0);
      };
      minimize(
        { f, lower, upper, x0: lower.map(() => 3 * random.normal()) },
        { restarts: 3, likelihood: true, seed: trial },
      );
      expect(strays).toEqual([]);
    }
  });
});

describe('restarts in a run', () => {
  const runner = createRunner(resolve('dist'));
  afterAll(() => runner.dispose());
  const WELLS = '(x * x - 1) ** 2 + 0.3 * x';
  /** Waits without using the processor. */
  const SLOW = `const pause = new Int32Array(new SharedArrayBuffer(4));
    export const x0 = { x: 2 }, f = ({ x }) => (Atomics.wait(pause, 0, 0, 2), ${WELLS});`;

  async function run(text: string, overrides: Options, start?: Start, stopAt?: RunEvent['kind']) {
    const events: RunEvent[] = [];
    const handle = runner.start([{ kind: 'minimize', path: write(text), overrides, start }], {
      onEvent(_, event) {
        events.push(event);
        if (event.kind === stopAt) handle.stop();
      },
    });
    const { result } = (await handle.runs)[0].outcome as { result: MinimizeResult };
    return { result, events };
  }

  it('give the same result on any number of threads, after the answer from x0', async () => {
    const reporting = `import { threadId } from 'node:worker_threads';
      const channel = new BroadcastChannel('calls'), pause = new Int32Array(new SharedArrayBuffer(4));
      export const x0 = { x: 2 }, options = { gradient: 'differences' };
      export const f = ({ x }) => (channel.postMessage(threadId), Atomics.wait(pause, 0, 0, 2), ${WELLS});`;
    const one = await run(reporting, { restarts: 7, threads: 1 });
    const channel = new BroadcastChannel('calls');
    const callers = [];
    channel.onmessage = ({ data }) => callers.push(data);
    const three = await run(reporting, { restarts: 7, threads: 3 });
    await vi.waitUntil(() => callers.length >= three.result.calls);
    channel.close();
    // Helpers took whole starts, and none was run twice: the only other calls try out f as it loads.
    expect(callers.filter((id) => id !== callers[0]).length).toBeGreaterThan(20);
    expect(callers.length).toBeLessThanOrEqual(three.result.calls + 10);
    expect({ ...three.result, seconds: 0 }).toEqual({ ...one.result, seconds: 0 });
    expect(three.events.find(({ kind }) => kind === 'provisional')).toMatchObject({
      result: { f: one.result.starts![0].f },
    });
    const charted = three.events.flatMap((event) => (event.kind === 'trace' ? [...event.trace.f] : []));
    expect(charted.at(-1)).toBe(three.result.f);
  });

  it('end at Stop with the best so far', async () => {
    const { result } = await run(SLOW, { restarts: 1000 }, undefined, 'provisional');
    expect(result).toMatchObject({ status: 'cancelled', names: ['x'] });
    expect(result.f).toBeLessThan(0.3);
  });

  it("are drawn as the panel's scattered starts are", async () => {
    const text = `export const x0 = [2], lower = -3, f = ([x]) => ${WELLS};`;
    const [{ result }, { events }] = [
      await run(text, { restarts: 1, seed: 9 }),
      await run(text, { seed: 9 }, { scattered: true }),
    ];
    expect(events.find(({ kind }) => kind === 'started')).toMatchObject({ x0: result.starts![1].x0 });
  });

  it('leave the shape of x0 in a result whose thread had to be ended', async () => {
    const text = 'export const x0 = { w: [5] }, f = ({ w }) => { while (w[0] < 1); return w[0] ** 4; };';
    const { result } = await run(text, {}, undefined, 'trace');
    expect(result).toMatchObject({ status: 'cancelled', names: ['w[0]'], parameters: { w: result.x } });
  });

  it('have a landscape that stays inside the box', async () => {
    const text =
      'export const x0 = [1, 1], lower = 0, f = (a, b) => { while (a < 0 || b < 0); return a + b; };';
    const region = { kind: 'grid' as const, x1: [-1, 1] as [number, number], x2: [0, 1] as [number, number] };
    const { values } = (await runner.sampleLandscape({
      request: { kind: 'minimize', path: write(text), overrides: {} },
      region,
    }))!;
    expect([values[0], values.at(-1)]).toEqual([NaN, 2]);
  });
});
