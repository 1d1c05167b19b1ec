import { describe, expect, it } from 'vitest';
import { Experiment } from '../../src/editor/experiments/experiment';
import { Feed } from '../../src/editor/panel/feed';
import { makeTrace } from '../../src/experiment/trace';
import { Run } from '../../src/run/run';
import { Model } from '../../webview/model';

/** A run for each load and method, in that order, whose f is its load. `ending` may change or withhold its outcome. */
function study(loads, ending = (outcome) => outcome) {
  const requests = Array.from({ length: loads }, (_, load) =>
    ['aggmbfgs', 'mlbfgs'].map((method) => ({
      kind: 'minimize',
      path: 'f.ts',
      constants: { load },
      varied: { load, method },
      overrides: { method },
    })),
  ).flat();
  const experiment = new Experiment(requests);
  for (const [index, request] of experiment.requests.entries()) {
    const run = new Run(request, index);
    const { load, method } = request.varied;
    const counts = { iterations: 1, evaluations: 5, aggregations: 0, seconds: 1 };
    const result = { status: 'converged', message: '', warnings: [], method, f: load, x: [load], ...counts };
    run.apply({ kind: 'trace', trace: makeTrace(() => Float64Array.of(0, 1)) });
    run.outcome = ending({ kind: 'minimum', result }, index);
    experiment.runs.push(run);
    if (!run.outcome) experiment.pending++;
  }
  return experiment;
}

describe('a large experiment', () => {
  it('sends its table once, and the runs of one row at a time', () => {
    const [experiment, feed] = [study(500), new Feed()];
    const model = new Model(
      () => {},
      (run) => (feed.chosen = run),
    );
    const held = () => model.runs.map(({ index, series, trace }) => [index, series, trace.f.length]);
    model.apply(feed.next(experiment, undefined));
    expect(model.overview.listing.rows).toHaveLength(500);
    expect(held()).toEqual([
      [0, 0, 2],
      [1, 1, 2],
    ]);
    for (const row of [400, 0]) {
      model.select(model.overview.listing.rows[row][1]);
      const update = feed.next(experiment, undefined);
      expect(update.overview).toBeUndefined();
      model.apply(update);
      expect(held()).toEqual([
        [2 * row, 0, 2],
        [2 * row + 1, 1, 2],
      ]);
      expect(model.selected.view.cells.value).toBe(String(row));
    }
  });

  it('names runs by their place among all, while an earlier one is still under way', () => {
    const { overview, shown } = new Feed().next(
      study(30, (outcome, index) => (index === 2 ? undefined : outcome)),
      undefined,
    );
    expect(overview.listing.rows.slice(0, 3)).toEqual([
      [0, 1],
      [-1, 3],
      [4, 5],
    ]);
    expect(overview.sweep.runs.slice(0, 3).map(({ index }) => index)).toEqual([0, 1, 3]);
    expect(shown.map(({ index }) => index)).toEqual([2]);
  });

  it('says beside f that a run did not converge, and has a tab for each kind of cost', () => {
    const stalling = (outcome, index) =>
      index === 3 ? { ...outcome, result: { ...outcome.result, status: 'stalled' } } : outcome;
    const { table, tabs, scores, state } = new Feed().next(study(30, stalling), undefined).overview.listing;
    expect(table.rows[1]).toContain('1 (stalled)');
    expect([state, ...scores]).toEqual(['stalled', 'AggMBFGS solved 30 of 30', 'M-LBFGS solved 29 of 30']);
    const titles = tabs.map(({ columns }) => [...new Set(table.columns.filter((_, i) => columns[i]))].join());
    expect(titles).toEqual(['Problem,Evals,f', 'Problem,Iter.,Aggr.,f', 'Problem,f,Seconds']);
  });

  it('shows a fault that stopped every run as itself, and not as a finished table', () => {
    const { overview, runs } = new Feed().next(
      study(30, () => ({ kind: 'none', reason: 'refused', message: 'No f.' })),
      undefined,
    );
    expect(overview).toBeNull();
    expect(runs[0].view).toMatchObject({ state: 'refused', message: 'No f.' });
  });
});
