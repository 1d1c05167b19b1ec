// The reader of data files, in turns with NumPy's loadtxt.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { median, ratio, shown, table } from '../figures.mjs';

const ROWS = 1_000_000;
const TURNS = 5;

/** Seconds of processor time, in a fresh process. */
function ours(engine, path) {
  const script = `const { readColumns } = require(process.argv[1]);
    const before = process.cpuUsage();
    try { readColumns(process.argv[2], [0, 1]); } catch (error) { if (!/the limit/.test(error.message)) throw error; }
    const { user, system } = process.cpuUsage(before);
    console.log((user + system) / 1e6);`;
  return Number(execFileSync(process.execPath, ['-e', script, engine.path, path]));
}

export async function reading(engine, scipy) {
  const path = resolve('build/bench/points.csv');
  const rows = [];
  for (const digits of [6, 17]) {
    const random = new engine.Random(1);
    const lines = Array.from(
      { length: ROWS },
      (_, i) => `${(i / 1e4).toPrecision(digits)},${random.normal().toPrecision(digits)}\n`,
    );
    writeFileSync(path, `x,y\n${lines.join('')}`);
    const [own, peer] = [[], []];
    for (let turn = 0; turn < TURNS; turn++) {
      own.push(ours(engine, path));
      peer.push(scipy ? await scipy.ask('read', path) : NaN);
    }
    rows.push([digits, shown(median(own), 2), shown(median(peer), 2), ratio(median(own) / median(peer))]);
  }
  writeFileSync(path, `x,y\n${'1.5,2.25\n'.repeat(5_100_000)}`);
  return [
    '### Reading a file',
    `Seconds of processor time for a CSV of ${ROWS.toLocaleString('en')} rows and two columns, as medians of ${TURNS} turns. ` +
      `A file over the limit of rows is refused in ${shown(ours(engine, path), 2)} s.`,
    table(['Digits', 'Ours', '`loadtxt`', 'Ratio'], rows),
  ];
}
