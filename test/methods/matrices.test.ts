import { expect, it } from 'vitest';
import { example, FORMS, laboratory } from './running';

const { file, race, run } = laboratory();
const entries = [1, 2, 3, 4, 5, 6].flatMap((i) => [`${i} ${i} 2`, ...(i > 1 ? [`${i} ${i - 1} -1`] : [])]);
const chain = file(`%%MatrixMarket matrix coordinate real symmetric\n6 6 11\n${entries.join('\n')}\n`, 'mtx');
const eigenvalue = (k) => 2 - 2 * Math.cos((k * Math.PI) / 7);

it.each(Object.keys(FORMS))('finds eigenvalues by a %s, at one product for each point', async (form) => {
  const one = await run(chain, FORMS[form]);
  expect(one).toMatchObject({
    status: 'converged',
    eigenvalue: expect.closeTo(eigenvalue(6), 8),
    message: expect.stringMatching(/by file\d+\.ts/),
  });
  expect(one.matvecs).toBe(one.evaluations + 2);
  const several = await run(chain, FORMS[form], { count: 3, stop: 'tuned', which: 'magnitude' });
  expect(several).toMatchObject({
    status: 'converged',
    eigenvalues: [6, 5, 4].map((k) => expect.closeTo(eigenvalue(k), 10)),
  });
  expect([...several.trace.iteration]).toEqual([...Array(several.iterations + 1).keys()]);
});

it('gives an async method the results and counts of the same one written plainly, with a mass too', async () => {
  const text = `import { method as steps } from ${JSON.stringify(example('methods/barzilai-borwein.ts'))};
    export async function* method(input) { yield* steps(input); }`;
  const [plain, waiting] = await race(
    example('frame-stiffness.mtx'),
    [example('methods/barzilai-borwein.ts'), file(text)],
    { which: 'smallest', count: 3, stop: 'tuned' },
    { mass: example('frame-mass.mtx') },
  );
  const { eigenvalues, matvecs, iterations } = plain;
  expect(waiting).toMatchObject({ status: 'converged', eigenvalues, matvecs, iterations });
});

it.each(['paper', 'tuned'])(
  'does not call a stationary point that is no minimum converged (%s)',
  async (stop) => {
    // Along the second eigenvector v, the slope of f at t v is t (t² − c): its value at 1 gives c.
    const second = `export function method({ gradient }) {
    const v = [1, 2, 3, 4, 5, 6].map((i) => Math.sin((5 * i * Math.PI) / 7) / Math.sqrt(3.5));
    return v.map((entry) => entry * Math.sqrt(1 - gradient(v)[0] / v[0]));
  }`;
    expect(await run(chain, second, { stop })).toMatchObject({
      status: 'stalled',
      message: expect.stringContaining('has no minimum'),
    });
    for (const scale of [0, 1e-9])
      expect(
        (await run(chain, `export const method = ({ x0 }) => x0.map((v) => ${scale} * v);`, { stop })).status,
      ).toBe('stalled');
    expect((await run(chain, 'export function* method() {}', { stop, count: 2 })).status).toBe('stalled');
  },
);

it('names the line of a fault, and refuses what a file cannot work with', async () => {
  for (const text of ['export function* method() {\n  yield [1];\n}', '\nexport const secant = () => [1];'])
    expect(await run(chain, text)).toMatchObject({ status: 'failed', location: { line: 2 } });
  expect(await run(chain, FORMS.generator, { lineSearch: 'exact' })).toMatchObject({ status: 'refused' });
});
