import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors';
import { formatExperiment, FORMATS } from '../../src/report/formats';
import { writeAtomically } from '../../src/experiment/atomic-write';
import { parseExperiment, serializeExperiment } from '../../src/experiment/file-format';
import { runJson } from '../../src/experiment/result-json';
import { resultsTable, traceCsv } from '../../src/report/run-tables';
import { scratchFolder } from '../run/scratch';

// Written by format versions 1 to 3. They must open, whole, in every later version, so never regenerate them.
const VERSION_1 = readFileSync('test/experiment/version-1.aggmbfgs.json', 'utf8');
const VERSION_3 = readFileSync('test/experiment/version-3.aggmbfgs.json', 'utf8');
const VERSION_2 = readFileSync('test/experiment/version-2.aggmbfgs.json', 'utf8');
const parse = (text) => parseExperiment(text, 'saved.json');
const { folder, write } = scratchFolder();

it.each([
  [1, VERSION_1],
  [2, VERSION_2],
])('opens a file of version %i whole, with each row of a suite as a run', (_, text) => {
  const old = JSON.parse(text);
  const saved = serializeExperiment(parse(text));
  const now = JSON.parse(saved);
  expect({ ...now, runs: now.runs.filter(({ inSuite }) => !inSuite) }).toEqual({
    ...old,
    version: 3,
    runs: old.runs.filter(({ outcome }) => outcome.kind !== 'suite'),
  });
  const rows = old.runs.flatMap(({ outcome }) => outcome.rows ?? []);
  const ofSuite = parse(saved).runs.filter(({ inSuite }) => inSuite);
  expect(JSON.parse(JSON.stringify(ofSuite.map(runJson)))).toMatchObject(rows);
});

it('opens a file of version 3 whole: constraints, groups, buckling, and a shard with a method file', () => {
  expect(JSON.parse(serializeExperiment(parse(VERSION_3)))).toEqual(JSON.parse(VERSION_3));
});

describe('a file of version 1', () => {
  it('gives back numbers that JSON cannot hold', () => {
    const { runs, landscape } = parse(VERSION_1);
    expect(runs[1].outcome.result).toMatchObject({ f: Infinity, gradientNorm: NaN });
    expect([...landscape.values]).toEqual([1, NaN, -Infinity, 4]);
    expect(runs[0].trace.residual).toEqual(runs[0].trace.f.map(() => NaN));
  });

  it('makes tables with a row for each run, and for each iteration', () => {
    const { runs } = parse(VERSION_1);
    const results = resultsTable(runs.filter(({ inSuite }) => !inSuite));
    expect(results.rows.map((row) => row[results.columns.indexOf('status')])).toEqual([
      'converged',
      'failed',
      'converged',
      'refused',
    ]);
    const [columns, ...rows] = [...traceCsv(runs.slice(0, 1))]
      .join('')
      .trim()
      .split('\r\n')
      .map((line) => line.split(','));
    expect(rows.map((row) => Number(row[columns.indexOf('f')]))).toEqual([...runs[0].trace.f]);
    expect(rows.slice(0, 2).map((row) => row[columns.indexOf('action')])).toEqual(['none', 'added']);
  });
});

describe('a file of version 2', () => {
  it('gives back packed lists, missing errors and open bounds', () => {
    const { plot, standardErrors, bounds } = parse(VERSION_2).runs[0].outcome.result;
    expect(plot.x).toEqual(Float64Array.from({ length: 1000 }, (_, i) => i / 100));
    expect(standardErrors.slice(2)).toEqual([null, null]);
    expect(bounds.upper).toEqual([Infinity, Infinity, 3, 0]);
  });

  it.each([false, true])('keeps any parameters and any doubles, with packsAll %s', (packsAll) => {
    const experiment = parse(VERSION_2);
    const { result } = experiment.runs[0].outcome;
    result.parameters = { constructor: 1, plot: Array(1000).fill(0.1), w: [[1, NaN], [], { z: -Infinity }] };
    result.plot.y = new Float64Array(1001).fill(5e-324).fill(NaN, 1, 9).subarray(1);
    expect(parse(serializeExperiment(experiment, { packsAll }))).toEqual(experiment);
  });

  it('is refused before it outgrows a string', () => {
    expect(() => serializeExperiment(parse(VERSION_2), { mostBytes: 20_000 })).toThrow(
      'too large for one file',
    );
  });
});

it.each([
  ['with a damaged packed list', VERSION_2.replace(/(?<=float64:.{40})./, '!'), /damaged at .*plot.x/],
  ['with a packed list cut short', VERSION_2.replace(/(?<=float64:).{32}/, ''), /a value for each point/],
  ['cut short', VERSION_1.slice(0, 300), /saved.json is damaged or cut short/],
  ['of another kind', '[1]', /not an AggMBFGS Lab experiment/],
  ['null', 'null', /not an AggMBFGS Lab experiment/],
  [
    'newer',
    JSON.stringify({ ...JSON.parse(VERSION_1), version: 4 }),
    /newer AggMBFGS Lab, in format version 4/,
  ],
  [
    'with a wrong field',
    VERSION_1.replace('"converged"', '"fine"'),
    /damaged at runs.0.outcome.result.status/,
  ],
  ['with a ragged trace', VERSION_1.replace(/"iteration":\s*\[/, '$&0,'), /damaged at runs.0.trace/],
])('refuses a file that is %s', (_, text, message) => {
  expect(() => parse(text)).toThrow(message);
});

it.each([
  [1, VERSION_1],
  [2, VERSION_2],
  [3, VERSION_3],
])('refuses or opens version %i with any one value replaced, and never trips', (_, text) => {
  const places = (value, path) => [
    path,
    ...(value && typeof value === 'object'
      ? Object.keys(value).flatMap((key) => places(value[key], [...path, key]))
      : []),
  ];
  const paths = places(JSON.parse(text), []).filter((path) => path.length > 0 && !(path.at(-1) > 3));
  const property = fc.property(fc.constantFrom(...paths), fc.jsonValue({ maxDepth: 1 }), (path, value) => {
    const stored = JSON.parse(text);
    path.slice(0, -1).reduce((parent, key) => parent[key], stored)[path.at(-1)] = value;
    try {
      const { runs } = parse(JSON.stringify(stored));
      expect(resultsTable(runs).rows.length).toBeGreaterThanOrEqual(runs.length);
      for (const format of FORMATS) formatExperiment({ runs }, format);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('replaces a file whole, and leaves nothing behind when it cannot', async () => {
  await writeAtomically(write('old.json', 'old'), 'new');
  expect(readFileSync(`${folder}/old.json`, 'utf8')).toBe('new');
  write('taken/inside', '');
  await expect(writeAtomically(`${folder}/taken`, 'new')).rejects.toThrow(/Cannot write .*taken/);
  expect(readdirSync(folder).sort()).toEqual(['old.json', 'taken']);
});
