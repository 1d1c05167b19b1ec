import { resolve } from 'node:path';
import { afterAll } from 'vitest';
import { planRuns } from '../../src/experiment/plan';
import { createRunner } from '../../src/run/runner';
import { scratchFolder } from '../run/scratch';

export const example = (name) => resolve('examples', name);

/** Runs methods on a file or a CUTEst problem as the command line does, on the built engine. */
export function laboratory() {
  const { write } = scratchFolder();
  const runner = createRunner(resolve('dist'));
  afterAll(() => runner.dispose());
  let files = 0;
  const file = (text, ending = 'ts') => write(`file${++files}.${ending}`, text);

  /** A run for each method, whose outcome's fields are spread into it. */
  async function race(problem, method, options = {}, { constants, onEvent, settings, ...rest } = {}) {
    const where = /^[A-Z]/.test(problem) ? { path: '', cutest: problem } : { path: problem };
    const request = { kind: problem.endsWith('.mtx') ? 'eig' : 'minimize', ...where, overrides: {}, ...rest };
    const batch = runner.start(planRuns([request], { options: { method, ...options }, constants }), {
      surround: async () => ({ settings }),
      onEvent: (_, event) => onEvent?.(event, batch),
    });
    return (await batch.runs).map((run) => {
      const { outcome, trace, options } = run.stored();
      return { status: outcome.reason, ...outcome, ...outcome.result, trace, options };
    });
  }
  const run = async (problem, text, options, more) => (await race(problem, file(text), options, more))[0];
  return { file, race, run };
}

export const BOWL =
  'export const x0 = [4, -2];\nexport const f = ([a, b]) => (a - 1) ** 2 / 2 + (b - 1) ** 2 / 2;';

/** Gradient descent in each form that a whole method may take. On the bowl each step halves the gradient. */
const STEP = 'const g = gradient(x); x = x.map((v, i) => v - 0.5 * g[i]);';
const PAUSE = 'if (k % 50 === 3) await new Promise((resolve) => setTimeout(resolve));';
const LOOP = 'let x = x0; for (let k = 0; k < 1e5; k++)';
export const FORMS = {
  generator: `export function* method({ x0, gradient }) { ${LOOP} { ${STEP} yield x; } }`,
  'async generator': `export async function* method({ x0, gradient }) { ${LOOP} { ${PAUSE} ${STEP} yield [...x]; } }`,
  function: `export function method({ x0, gradient }) { ${LOOP} { ${STEP} } return x; }`,
  'async function': `export async function method({ x0, gradient }) { ${LOOP} { ${PAUSE} ${STEP} } return x; }`,
  'function with callbacks': `export const method = ({ x0: x, gradient }) =>
    new Promise(() => { const step = () => { ${STEP} setImmediate(step); }; step(); });`,
};
