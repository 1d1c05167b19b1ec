// The host's model on the real engine, and the page's model fed from it, with no editor.
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { History, HISTORY_LIMITS } from '../../src/editor/experiments/history';
import { comparison, withOptions } from '../../src/editor/experiments/request';
import { Experiments } from '../../src/editor/experiments/experiments';
import { requiringTrust, UNTRUSTED_MESSAGE } from '../../src/editor/experiments/trust';
import { experimentView } from '../../src/editor/panel/experiment-view';
import { Feed } from '../../src/editor/panel/feed';
import { runView } from '../../src/editor/panel/run-view';
import { suiteProblems } from '../../src/experiment/suite';
import type { RunRequest } from '../../src/experiment/types';
import { createRunner } from '../../src/run/runner';
import { Model } from '../../webview/model';

const ROSENBROCK =
  'export const x0 = [-1.2, 1]; export const f = (x) => 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;';
const ENDLESS = 'export const x0 = [1]; export function f(x) { for (;;); }';

let folder: string;
let opened: Experiments[];
let settings: object;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'aggmbfgs-experiments-'));
  opened = [];
  settings = {};
});
afterEach(async () => {
  await Promise.all(opened.map((experiments) => experiments.dispose()));
  rmSync(folder, { recursive: true });
});

function openExperiments(limits = HISTORY_LIMITS, isTrusted = () => true): Experiments {
  const surround = requiringTrust(async () => ({ settings: { ...settings }, describe: true }), isTrusted);
  opened.push(
    new Experiments(createRunner(resolve('dist')), surround, new History(join(folder, 'history'), limits)),
  );
  return opened[opened.length - 1];
}

function objective(text: string, name = 'f.js'): RunRequest {
  writeFileSync(join(folder, name), text);
  return { kind: 'minimize', path: join(folder, name), overrides: {} };
}

describe('an experiment', () => {
  it('labels runs by what differs, and notices an edit between them', async () => {
    const experiments = openExperiments();
    const request = objective(ROSENBROCK);
    await experiments.start(comparison([request], ['aggmbfgs', 'mlbfgs', 'krylov']));
    const experiment = experiments.current!;
    await experiments.extend(experiment, withOptions(request, { memory: 3 }));
    expect(experimentView(experiment, []).notices).toEqual([]);
    await experiments.extend(
      experiment,
      withOptions(objective(ROSENBROCK.replace('100', '10')), { method: 'aggmbfgs' }),
    );
    expect(experiment.runs.map((run) => run.label)).toEqual([
      'AggMBFGS, memory 10',
      'M-LBFGS, memory 10',
      'AggMBFGS, memory 3',
      'AggMBFGS, memory 10 (2)',
    ]);
    expect(experimentView(experiment, []).notices).toEqual([expect.stringMatching(/input changed/)]);
  });

  it('names several matrices by file alone, also when one cannot be read', async () => {
    const paths = ['small.mtx', 'damaged.mtx'].map((name) => resolve('test/editor/workspace', name));
    const runs = await openExperiments().start(paths.map((path) => ({ kind: 'eig', path, overrides: {} })));
    expect(runs.map((run) => run.label)).toEqual(['small.mtx', 'damaged.mtx']);
  });

  it('does not repeat a syntax error for every method, nor store it', async () => {
    const experiments = openExperiments();
    const runs = await experiments.start(comparison([objective('export const = ;')], ['aggmbfgs', 'mlbfgs']));
    expect(runs.map((run) => runView(run))).toMatchObject([{ state: 'refused', location: 'f.js:1' }]);
    await experiments.dispose();
    expect(await experiments.recent()).toEqual([]);
  });

  it('is stopped, with the runs still to come, by a repeat of itself but not by another experiment', async () => {
    const experiments = openExperiments();
    const stuck = experiments.start(comparison([objective(ENDLESS, 'endless.js')], ['aggmbfgs', 'mlbfgs']));
    const experiment = experiments.current!;
    await experiments.start([objective(ROSENBROCK)]);
    expect(experiments.running).toEqual([experiment]);
    void experiments.repeat(experiment);
    expect((await stuck).map((run) => runView(run).state)).toEqual(['cancelled']);
  });
});

describe('the feed', () => {
  it('leaves a page that follows live with the same runs as one that opens late', async () => {
    const experiments = openExperiments();
    const follow = (feed: Feed, model: Model): void =>
      model.apply(structuredClone(feed.next(experiments.current, experimentView(experiments.current!, []))));
    const [feed, live, late] = [new Feed(), new Model(() => {}), new Model(() => {})];
    experiments.on('change', () => follow(feed, live));
    await experiments.start([objective(ROSENBROCK, 'earlier.js')]);
    await experiments.start(comparison([objective(ROSENBROCK)], ['aggmbfgs', 'mlbfgs']));
    await vi.waitFor(() => expect(live.landscape?.kind).toBe('grid'), 60_000);
    follow(new Feed(), late);

    expect(live.runs).toEqual(late.runs);
    expect(live.runs.map((run) => run.trace)).toEqual(
      experiments.current!.runs.map((run) => run.records.trace),
    );
    expect(feed.next(experiments.current, undefined)).toMatchObject({
      reset: false,
      runs: [],
      landscape: undefined,
    });
    expect(live.selected?.view.label).toBe('AggMBFGS');
    await experiments.extend(experiments.current!, withOptions(objective(ROSENBROCK), { memory: 1 }));
    expect(live.selected?.view.label).toBe('AggMBFGS, memory 1');
  });
});

describe('an experiment that is kept', () => {
  const iterations = ([run]) => run.outcome.result.iterations;
  const reopened = async (earlier: Experiments) => {
    await earlier.dispose();
    const next = openExperiments();
    await next.resume();
    return next;
  };

  it('is repeated with the settings that it had, and with the options that its file has now', async () => {
    settings = { memory: 1 };
    const experiments = openExperiments();
    const first = iterations(await experiments.start([objective(ROSENBROCK)]));
    settings = { memory: 7, maxIterations: 3 };
    const next = await reopened(experiments);
    expect(iterations(await next.repeat(next.current!))).toBe(first);
    objective(`${ROSENBROCK} export const options = { maxIterations: 2 };`);
    expect(iterations(await next.repeat(next.current!))).toBe(2);
  });

  it('follows a folder that is renamed, also from deep in the history', async () => {
    const experiments = openExperiments();
    mkdirSync(join(folder, 'a'));
    await experiments.start([objective(ROSENBROCK, 'a/f.js')]);
    await experiments.start([objective(ROSENBROCK, 'ab.js')]);
    const next = await reopened(experiments);
    renameSync(join(folder, 'a'), join(folder, 'b'));
    await next.follow(join(folder, 'a'), join(folder, 'b'));
    const entries = await next.recent();
    expect(entries.map(({ jobs }) => jobs[0].path)).toEqual([join(folder, 'ab.js'), join(folder, 'b/f.js')]);
    await next.showStored(entries[1]);
    expect(runView((await next.repeat(next.current!))[0]).state).toBe('converged');
  });

  it('is there for the next window while it still runs', async () => {
    const experiments = openExperiments();
    void experiments.start([objective(ROSENBROCK), objective(ENDLESS, 'endless.js')]);
    const next = openExperiments();
    await vi.waitFor(async () => {
      await next.showStored((await next.recent())[0]);
      expect(next.current!.runs.map(runView)).toMatchObject([
        { state: 'converged' },
        { state: 'cancelled', message: expect.stringMatching(/window was reloaded/) },
      ]);
    }, 60_000);
  });

  it("of the first release's suite runs the same solvers again", async () => {
    cpSync('test/panel/history-1', join(folder, 'history'), { recursive: true });
    const experiments = openExperiments();
    await experiments.resume();
    const { requests, runs } = experiments.current!;
    expect(requests.map(({ cutest, overrides }) => [cutest, overrides.method, overrides.recipe])).toEqual(
      runs.map(({ input, options }) => [input.cutest, options.method, options.recipe]),
    );
    expect(runs.map(({ asInPaper }) => asInPaper)).toEqual([undefined, true, undefined, true]);
  });
});

describe('the history', () => {
  it('keeps the latest experiments for the next window, and no older ones', async () => {
    const experiments = openExperiments({ ...HISTORY_LIMITS, experiments: 2 });
    for (const name of ['a.js', 'b.js', 'c.js']) await experiments.start([objective(ROSENBROCK, name)]);
    await experiments.dispose();
    const next = openExperiments();
    await next.resume();
    expect(next.current!.stored()).toEqual(experiments.current!.stored());
    expect((await next.recent()).map(({ title }) => title)).toEqual(['c.js', 'b.js']);
  });

  it('says when an experiment is too large to keep', async () => {
    const experiments = openExperiments({ ...HISTORY_LIMITS, bytes: 3000 });
    await experiments.start([objective(ROSENBROCK)]);
    await experiments.dispose();
    expect(await experiments.recent()).toEqual([]);
    expect(experiments.unkept.get(experiments.current!)).toMatch(/over/);
  });
});

describe('the trust gate', () => {
  it("holds back every request for users' code, and no other", async () => {
    const mark = join(folder, 'mark');
    const { path } = objective(
      `require('node:fs').writeFileSync(${JSON.stringify(mark)}, ''); ${ROSENBROCK}`,
    );
    let trusted = false;
    const experiments = openExperiments(HISTORY_LIMITS, () => trusted);
    const matrix = resolve('test/editor/workspace/small.mtx');
    const states = async (requests: RunRequest[]) =>
      (await experiments.start(requests))
        .map(runView)
        .map(({ state, message }) => (state === 'refused' ? message : state));

    expect(await states([{ kind: 'minimize', path, overrides: {} }])).toEqual([UNTRUSTED_MESSAGE]);
    expect(await states(suiteProblems(['HILBERTA', folder, matrix]))).toEqual([
      'converged',
      UNTRUSTED_MESSAGE,
      'converged',
    ]);
    expect(await states(comparison(suiteProblems(['HILBERTA', matrix]), [path]))).toEqual([
      UNTRUSTED_MESSAGE,
      UNTRUSTED_MESSAGE,
    ]);
    expect(existsSync(mark)).toBe(false);
    trusted = true;
    expect(await states([{ kind: 'minimize', path, overrides: {} }])).toEqual(['converged']);
    expect(existsSync(mark)).toBe(true);
  });
});
