import { resolve } from 'node:path';
import { loadEngine } from '../engine.mjs';
import { geometricMean, ratio, table } from '../figures.mjs';

const SEEDS = [101, 102];
const GROUPS = { hs: 'Hock–Schittkowski', everyday: 'Everyday', awkward: 'Awkward' };
const DISGUISES = {
  'All, in other units': (seed) => ({ units: seed }),
  'All, from random starts': (seed) => ({ start: seed }),
};

/** The small problems of ../shared/constraints, against the recorded runs of SLSQP and Ipopt. */
export default async function constraints() {
  const { Compiler, listedProblems, runTrial } = await loadEngine('constraints', [
    'loader/compiler',
    '../test/shared/constraint-trials',
  ]);
  const compiler = new Compiler(resolve('dist'));
  const small = listedProblems().filter(({ group }) => group !== 'large');
  const runAll = async (disguises) => {
    const marks = [];
    for (const listed of small)
      for (const disguise of disguises) marks.push(await runTrial(compiler, listed, disguise));
    return marks;
  };
  const rowOf = (name, marks, hasPeers) => {
    const count = (test) => marks.filter(test).length;
    const peer = (column) => (hasPeers ? count(({ listed }) => listed[column] === '1') : '–');
    const shares = marks.flatMap(({ share }) => share ?? []);
    return [
      name,
      marks.length,
      count(({ isSolved }) => isSolved),
      count(({ isUnlisted }) => isUnlisted),
      peer('slsqp_solved'),
      peer('ipopt_solved'),
      hasPeers ? ratio(geometricMean(shares)) : '–',
    ];
  };
  const plain = await runAll([{}]);
  const rows = Object.entries(GROUPS).map(([group, name]) =>
    rowOf(
      name,
      plain.filter(({ listed }) => listed.group === group),
      true,
    ),
  );
  rows.push(rowOf('All', plain, true));
  const all = [...plain];
  for (const [name, disguise] of Object.entries(DISGUISES)) {
    const marks = await runAll(SEEDS.map(disguise));
    rows.push(rowOf(name, marks, false));
    all.push(...marks);
  }
  await compiler.dispose();
  const others = all
    .filter(({ isSolved }) => !isSolved)
    .map(({ listed, result }) => `${listed.name} (${result.status})`);
  const wrong = plain.flatMap(({ wrongSensitivities }) => wrongSensitivities).length;
  return [
    table(
      [
        'Problems',
        'Runs',
        'Solved',
        'Converged elsewhere',
        'SLSQP solves',
        'Ipopt solves',
        "Evaluations, to SLSQP's",
      ],
      rows,
    ),
    `Runs that are not solved: ${[...new Set(others)].join(', ') || 'none'}. Sensitivities that are off by more than 1e-3, from the given starts: ${wrong}.`,
  ].join('\n\n');
}
