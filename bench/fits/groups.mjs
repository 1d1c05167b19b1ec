// Fits of many groups, apart and with a shared parameter.
import { resolve } from 'node:path';
import { processorSeconds, shown, table } from '../figures.mjs';

const POINTS = 50;
const MODEL = 'bottom + (top - bottom) / (1 + (half / t) ** slope)';

/** Dose–response curves, all from one rough start. */
function plate({ Random }, groups) {
  const random = new Random(3);
  const x = Array.from({ length: POINTS }, (_, i) => 10 ** (-2 + (4 * i) / POINTS));
  const curve = new Function('t', '{ bottom, top, half, slope }', `return ${MODEL}`);
  const y = Array.from({ length: groups }, () => {
    const truth = {
      bottom: 10 * random.uniform(),
      top: 50 + 100 * random.uniform(),
      half: 10 ** (2 * random.uniform() - 1),
      slope: 1.4,
    };
    return x.map((t) => curve(t, truth) + 3 * random.normal());
  });
  return { x, y };
}

export async function groups(engine) {
  const compiler = new engine.Compiler(resolve('dist'));
  const path = resolve('build/bench/groups.ts');
  const rows = [];
  for (const count of [96, 24, 384]) {
    const row = [count];
    for (const shared of [[], ['slope']]) {
      const text = `export const data = ${JSON.stringify(plate(engine, count))}, shared = ${JSON.stringify(shared)};
        export const x0 = { bottom: 0, top: 100, half: 1, slope: 1 };
        export const model = (t, { bottom, top, half, slope }) => ${MODEL};`;
      const objective = await engine.loadObjective(
        await compiler.compile({ path, unsaved: { [path]: text } }),
      );
      const seconds = processorSeconds(() => {
        const { status, message } = engine.solveObjective(objective);
        if (status !== 'converged') throw new Error(message);
      });
      row.push(shown(seconds, 2));
    }
    rows.push(row);
  }
  await compiler.dispose();
  return [
    '### Groups',
    `Seconds of processor time for dose–response curves of ${POINTS} points and four parameters, with default options. The 96 run first, on cold code.`,
    table(
      ['Groups', 'Each alone', 'With a shared slope'],
      rows.sort(([a], [b]) => a - b),
    ),
  ];
}
