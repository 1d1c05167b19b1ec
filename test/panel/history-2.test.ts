// The history as release 0.2 wrote it, and the views that its panel made of it. Never regenerate either.
// The panel's words and layout may change; the numbers and names that it showed must still be there.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Experiments } from '../../src/editor/experiments/experiments';
import { History } from '../../src/editor/experiments/history';
import { experimentView } from '../../src/editor/panel/experiment-view';
import { Feed } from '../../src/editor/panel/feed';
import { scratchFolder } from '../run/scratch';

const SHOWN = JSON.parse(readFileSync('test/panel/history-2.shown.json', 'utf8'));
const NUMBER = /-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?/g;
const { folder } = scratchFolder();

/** What the page is sent for a stored experiment. Showing it stores it again, in today's form. */
async function show(store, id) {
  const experiments = new Experiments(undefined, undefined, new History(store));
  const entries = await experiments.recent();
  expect(entries).toHaveLength(Object.keys(SHOWN).length);
  await experiments.showStored(entries.find((entry) => entry.id === id));
  return new Feed().next(experiments.current, experimentView(experiments.current, []));
}

const textOf = (view) =>
  JSON.stringify(view)
    .replaceAll('−', '-')
    .replace(/"[^"]*"/g, (text) => text.replace(/(?<=\d),(?=\d{3})/g, ''));

/** The numbers in `facts` that `view` does not have, to the digits that were shown. */
function missing(facts, view) {
  const numbers = textOf(view).match(NUMBER).map(Number);
  return [...textOf(facts).matchAll(NUMBER)].flatMap(([fact, decimals = '', exponent = 0]) => {
    const rounding = 0.5001 * 10 ** (exponent - decimals.length);
    return numbers.some((number) => Math.abs(number - fact) <= rounding) ? [] : [fact];
  });
}

function expectRun({ view, records, pictures }, now) {
  const { answer, cells, solution, values, correlations, minima, reference } = view;
  expect([now.view.label, now.view.state]).toEqual([view.label, view.state]);
  expect(now.trace.iteration).toHaveLength(records);
  expect(Object.keys(now.pictures)).toEqual(expect.arrayContaining(pictures));
  const counts = [cells.iterations, cells.evaluations, cells.aggregations, cells.time];
  const tables = [values, correlations, minima].map((table) => table?.rows);
  const variables = solution?.head.map(({ full, error }) => [full, error]);
  const facts = [answer.full ?? answer.value, answer.statistics, counts, tables, variables, reference];
  expect(missing(facts, now.view)).toEqual([]);
  for (const { name } of solution?.head ?? []) expect(textOf(now.view)).toContain(name);
}

/** Each problem's row has its counts and the paper's, in whichever table now holds them. */
function expectSuite({ table }, update) {
  const rows = [];
  JSON.stringify(update, (key, value) => {
    if (key === 'rows' && Array.isArray(value)) rows.push(...value);
    return value;
  });
  for (const row of table.rows) {
    const same = rows.filter((each) => textOf(each).includes(`"${row[0]}"`));
    expect(same.length, row[0]).toBeGreaterThan(0);
    expect(missing(row, same), row[0]).toEqual([]);
  }
  expect(textOf(update)).toMatch(/paper's/i);
}

describe("the second release's history", () => {
  it.each(Object.keys(SHOWN))('opens whole, and again once it is stored anew: %s', async (name) => {
    const { experiment, runs, landscape } = SHOWN[name];
    const store = join(folder, name);
    cpSync('test/panel/history-2', store, { recursive: true });
    for (const update of [await show(store, experiment.id), await show(store, experiment.id)]) {
      expect(update.experiment).toMatchObject({ title: experiment.title, repeatable: true });
      expect(update.landscape?.kind).toBe(landscape);
      if (name === 'suite') {
        expectSuite(runs[0].view.suite, update);
        continue;
      }
      expect(update.experiment.subtitle).toContain(experiment.subtitle);
      expect(missing([experiment.minima?.rows], update.experiment)).toEqual([]);
      expect(update.runs).toHaveLength(runs.length);
      runs.forEach((run, index) => expectRun(run, update.runs[index]));
    }
  });
});
