import { cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { describe, expect, it } from 'vitest';
import { History, HISTORY_LIMITS } from '../../src/editor/experiments/history';
import { parseExperiment } from '../../src/experiment/file-format';
import { scratchFolder } from '../run/scratch';

const { folder } = scratchFolder();
let stores = 0;
const newStore = () => join(folder, String(stores++));

const SAMPLE = parseExperiment(readFileSync('test/experiment/version-1.aggmbfgs.json', 'utf8'), 'sample');
const keep = (history, id) => history.keep({ ...SAMPLE, title: id }, { id, jobs: [], imported: false });
const titles = async (history) => (await history.entries()).map(({ title }) => title);

// Written by release 0.1. It must open, whole, in every later version, so never regenerate it.
const FROZEN = 'test/panel/history-1';
const INDEX = JSON.parse(readFileSync(`${FROZEN}/index-1.json`, 'utf8'));
const original = (id) => deserialize(readFileSync(`${FROZEN}/${id}.bin`));

function frozenStore() {
  const store = newStore();
  cpSync(FROZEN, store, { recursive: true });
  return store;
}

describe("the first release's history", () => {
  it('opens whole, and is still whole once it is stored again', async () => {
    const history = new History(frozenStore());
    expect(await history.entries()).toEqual(INDEX);
    for (const entry of INDEX) {
      const { id, jobs, imported, labels } = entry;
      const experiment = await history.load(entry);
      const { rows } = original(id).runs[0].outcome;
      if (rows) {
        const counts = ({ name, method, f, evaluations }) => [name, method, f, evaluations];
        expect(experiment.runs.map(({ name, outcome }) => counts({ name, ...outcome.result }))).toEqual(
          rows.map(counts),
        );
      } else {
        expect(experiment).toMatchObject(original(id));
        expect(experiment.runs.map(({ label }) => label)).toEqual(labels);
      }
      await history.keep(experiment, { id, jobs, imported });
      const [latest, ...others] = await history.entries();
      expect([latest.id, latest.jobs, others.length]).toEqual([id, jobs, 2]);
      expect(await history.load(latest)).toEqual(experiment);
    }
  });

  it('opens where a later V8 wrote it', async () => {
    const store = frozenStore();
    const file = join(store, `${INDEX[2].id}.bin`);
    writeFileSync(file, readFileSync(file).fill(99, 1, 2));
    expect(await new History(store).load(INDEX[2])).toMatchObject(original(INDEX[2].id));
  });

  it('gives way to newer experiments, the oldest first', async () => {
    const history = new History(frozenStore(), { ...HISTORY_LIMITS, experiments: 3 });
    await keep(history, 'new');
    expect(await titles(history)).toEqual(['new', 'Benchmark suite', 'chain.mtx']);
  });
});

it("keeps both windows' experiments in a store that they share", async () => {
  const store = newStore();
  const [left, right] = [new History(store), new History(store)];
  await Promise.all([keep(left, 'a'), keep(right, 'b'), keep(left, 'c'), keep(right, 'd')]);
  const entries = await left.entries();
  expect(entries.map(({ id }) => id).sort()).toEqual(['a', 'b', 'c', 'd']);
  for (const entry of entries) expect(await right.load(entry)).toEqual({ ...SAMPLE, title: entry.id });
});

it('drops the oldest files past the limit in bytes, and refuses what is over it alone', async () => {
  const store = newStore();
  await keep(new History(store), 'a');
  const [{ bytes }] = await new History(store).entries();
  const history = new History(store, { ...HISTORY_LIMITS, bytes: 2.5 * bytes });
  for (const id of ['b', 'c']) await keep(history, id);
  expect(readdirSync(store).sort()).toEqual(['b.jsonl', 'c.jsonl']);
  expect(await keep(new History(store, { ...HISTORY_LIMITS, bytes: bytes / 2 }), 'd')).toBe(false);
  expect(await titles(history)).toEqual(['c', 'b']);
});

it('loses only the experiment whose file is damaged', async () => {
  const store = newStore();
  const history = new History(store);
  for (const id of ['a', 'b', 'c']) await keep(history, id);
  writeFileSync(join(store, 'index-1.json'), '[null, 3]');
  truncateSync(join(store, 'b.jsonl'), 10);
  truncateSync(join(store, 'c.jsonl'), 500);
  const [cut, whole] = await history.entries();
  await expect(history.load(cut)).rejects.toThrow('experiment c is missing or damaged');
  expect((await history.load(whole)).title).toBe('a');
});
