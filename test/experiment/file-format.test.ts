import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors';
import { writeAtomically } from '../../src/experiment/atomic-write';
import { parseExperiment, serializeExperiment } from '../../src/experiment/file-format';
import { resultsTable, traceTable } from '../../src/experiment/run-tables';
import { scratchFolder } from '../run/scratch';

// Written by format version 1. It must open, whole, in every later version, so never regenerate it.
const VERSION_1 = readFileSync('test/experiment/version-1.aggmbfgs.json', 'utf8');
const parse = (text) => parseExperiment(text, 'saved.json');
const { folder, write } = scratchFolder();

describe('a file of version 1', () => {
  it('opens whole', () => {
    expect(JSON.parse(serializeExperiment(parse(VERSION_1)))).toEqual({
      ...JSON.parse(VERSION_1),
      version: 2,
    });
  });

  it('gives back numbers that JSON cannot hold', () => {
    const { runs, landscape } = parse(VERSION_1);
    expect(runs[1].outcome.result).toMatchObject({ f: Infinity, gradientNorm: NaN });
    expect([...landscape.values]).toEqual([1, NaN, -Infinity, 4]);
    expect(runs[0].trace.residual).toEqual(runs[0].trace.f.map(() => NaN));
  });

  it('makes tables with a row for each run, and for each iteration', () => {
    const { runs } = parse(VERSION_1);
    const results = resultsTable(runs);
    expect(results.rows.map((row) => row[results.columns.indexOf('status')])).toEqual([
      'converged',
      'failed',
      'converged',
      undefined,
      'refused',
    ]);
    const trace = traceTable(runs.slice(0, 1));
    expect(trace.rows.map((row) => row[trace.columns.indexOf('f')])).toEqual([...runs[0].trace.f]);
    expect(trace.rows.slice(0, 2).map((row) => row[trace.columns.indexOf('action')])).toEqual([
      'none',
      'added',
    ]);
  });
});

it.each([
  ['cut short', VERSION_1.slice(0, 300), /saved.json is damaged or cut short/],
  ['of another kind', '[1]', /not an AggMBFGS Lab experiment/],
  ['null', 'null', /not an AggMBFGS Lab experiment/],
  [
    'newer',
    JSON.stringify({ ...JSON.parse(VERSION_1), version: 3 }),
    /newer AggMBFGS Lab, in format version 3/,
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

it('refuses or opens a file with any one value replaced, and never trips', () => {
  const places = (value, path) => [
    path,
    ...(value && typeof value === 'object'
      ? Object.keys(value).flatMap((key) => places(value[key], [...path, key]))
      : []),
  ];
  const paths = places(JSON.parse(VERSION_1), []).slice(1);
  const property = fc.property(fc.constantFrom(...paths), fc.jsonValue({ maxDepth: 1 }), (path, value) => {
    const stored = JSON.parse(VERSION_1);
    path.slice(0, -1).reduce((parent, key) => parent[key], stored)[path.at(-1)] = value;
    try {
      const { runs } = parse(JSON.stringify(stored));
      expect(resultsTable(runs).rows).toHaveLength(runs.length);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

it('replaces a file whole, and leaves nothing behind when it cannot', async () => {
  await writeAtomically(write('old.json', 'old'), 'new');
  expect(readFileSync(`${folder}/old.json`, 'utf8')).toBe('new');
  write('taken/inside', '');
  await expect(writeAtomically(`${folder}/taken`, 'new')).rejects.toThrow(/Cannot write .*taken/);
  expect(readdirSync(folder).sort()).toEqual(['old.json', 'taken']);
});
