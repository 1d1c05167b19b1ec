import { expect, it } from 'vitest';
import { BOWL, example, laboratory } from './running';

const { file, race, run } = laboratory();
const boxed = file(`${BOWL}\nexport const lower = [-5, -5];`);

/** The body's last line is the file's third. */
const whole = (body, kind = 'function*') =>
  `export ${kind} method({ x0, f, gradient, search }) {\n  f([2, 2]);\n  ${body}\n}`;
const FAULTS = [
  [whole('throw new RangeError("no");'), 'method threw RangeError: no', 3],
  [whole('yield [2, 2];\n yield [1, NaN];\n yield x0;'), 'yielded a vector whose entry 1 is NaN', 4],
  [
    whole('yield [2, 2];\n yield [1];', 'async function*'),
    'yielded an array of length 1, where 2 numbers were expected',
    4,
  ],
  [whole('yield;'), 'yielded undefined', 3],
  [whole('yield [1e200, 0];'), 'yielded a point where f is Infinity', 3],
  [whole('yield [0, -6];'), 'outside the bounds: x[1] = -6 is below -5', 3],
  [
    whole('try { gradient([-9, 0]); } catch {} yield [1, 1];'),
    'called gradient with a point outside the bounds',
    3,
  ],
  [whole('search(x0, [1]);'), 'direction an array of length 1', 3],
  [whole('return { x: x0 };', 'function'), 'returned an object', 1],
  [whole('await null; x0.nothing();', 'async function'), 'threw TypeError', 3],
  [whole('await new Promise(() => setTimeout(() => x0.nothing()));', 'async function'), 'threw TypeError', 3],
  [whole('await new Promise(() => {});', 'async function*'), 'nothing will settle', 3],
  [whole('process.exit(1);'), 'process.exit() was called', 3],
  [
    '\nexport const lineSearch = () => NaN;',
    'lineSearch must return a positive step, or 0 for none, but returned NaN',
    2,
  ],
  ['\nexport const lineSearch = async () => 1;', 'Only a whole method can be async', 2],
  ['export function lineSearch({ f }) {\n  return f();\n}', 'asked for the step undefined', 2],
  ['\nexport const secant = ({ y }) => y.slice(1);', 'secant returned an array of length 1', 2],
  ['export function secant({ z }) {\n  return z[0];\n}', 'secant threw TypeError', 2],
  ['\nexport const scaling = () => [1, -1];', 'entry 1 is -1', 2],
  ['\nexport const scaling = () => NaN;', 'but returned NaN', 2],
];

it('gives each faulty method its row, with the cause and its line, and goes on', async () => {
  const paths = FAULTS.map(([text]) => file(text));
  const runs = await race(boxed, [...paths, 'aggmbfgs']);
  FAULTS.forEach(([, cause, line], k) => {
    expect(runs[k]).toMatchObject({
      status: 'failed',
      message: expect.stringContaining(cause),
      location: { file: paths[k], line },
    });
    expect(runs[k].message).toContain(`${runs[k].methodFile}, line ${line}: `);
    expect(runs[k].f).toBeLessThanOrEqual(9);
  });
  expect(runs.at(-1).status).toBe('converged');
});

it('blames the objective for its own fault, even if the method catches it', async () => {
  const objective = file(
    'export const x0 = [3];\nexport function f([a]) {\n  if (a === 7) throw new Error("seven");\n  return a * a;\n}',
  );
  const result = await run(
    objective,
    'export function* method({ f }) { try { f([7]); } catch {} yield [0]; }',
  );
  expect(result).toMatchObject({
    status: 'failed',
    message: 'f threw Error: seven',
    location: { file: objective, line: 3 },
  });
});

it('ends a method that hangs at the time limit or on Stop, at its line and with its last iterate', async () => {
  const hanging = file(whole('yield x0.map((v) => v / 2);\n for (;;);'));
  const place = { location: { file: hanging, line: 4 }, message: expect.stringContaining('endless loop') };
  expect((await race(boxed, hanging, { timeLimit: 0.1 }))[0]).toMatchObject({
    status: 'budget',
    x: [2, -1],
    ...place,
  });
  const onEvent = (event, batch) =>
    event.kind === 'trace' && event.trace.iteration.includes(1) && batch.stop();
  expect((await race(boxed, hanging, {}, { onEvent }))[0]).toMatchObject({
    status: 'cancelled',
    x: [2, -1],
    ...place,
  });
  const silent = file('export function method() {\n  for (;;);\n}');
  expect((await race(example('laplacian.mtx'), silent, { timeLimit: 0.1 }))[0]).toMatchObject({
    status: 'budget',
    location: { file: silent, line: 2 },
  });
});

it('stops a method that only yields, without force', async () => {
  const onEvent = (event, batch) => event.kind === 'trace' && batch.stop();
  const result = await run(
    boxed,
    'export function* method({ x0 }) { for (;;) yield x0; }',
    { maxIterations: 1e12 },
    { onEvent },
  );
  expect(result).toMatchObject({ status: 'cancelled', message: expect.stringContaining("the paper's rule") });
});

it.each([
  ['export const f = () => 1;', 'is no method file'],
  ["export const method = 'lbfgs';", 'name it in the export options'],
  ['export const options = { memry: 3 };', 'there is no option "memry"'],
])('refuses %s', async (text, cause) => {
  expect(await run(boxed, text)).toMatchObject({
    status: 'refused',
    message: expect.stringContaining(cause),
  });
});
