// How often `converged` is right, on fits written as a plain f.
import { existsSync, readFileSync } from 'node:fs';
import { loadEngine } from '../engine.mjs';
import { median, table } from '../figures.mjs';

/** Seeds that no test uses, and that the rule was not tuned on. */
const SEEDS = { first: 3_000_000, count: Number(process.env.FITS ?? 16_000) };
/** More variables than a review measures a Hessian for. */
const PADDING = 60;
const NIST = '../shared/fits/nist.json';

export default async function () {
  const engine = await loadEngine('verdicts', ['index', '../test/solver/fit-population']);
  const { minimize, generatedFit, padded, redundantFit, sumOfSquares, isStrictMinimum } = engine;
  const exactly = ({ f, gradient, x0 }) => minimize({ f, gradient, x0 });
  const generated = Array.from({ length: SEEDS.count }, (_, k) => generatedFit(SEEDS.first + k));
  const nist = (existsSync(NIST) ? JSON.parse(readFileSync(NIST, 'utf8')) : []).flatMap(
    ({ model, starts, x, y, f }) =>
      starts.map((x0) => {
        const code = model.replace(/b\[(\d+)\]/g, 'b$1').replace(/\bx\b/g, 't');
        return {
          ...sumOfSquares(
            code,
            x0.map((_, i) => `b${i}`),
            x,
            y,
          ),
          x0,
          least: f,
        };
      }),
  );
  const row = (label, fits, solve = exactly) => {
    const ends = fits
      .filter((fit) => Number.isFinite(fit.f(fit.x0)))
      .map((fit) => {
        const { status, f, x, evaluations } = solve(fit);
        const isBest = f <= (fit.least ?? fit.f(fit.truth)) * (1 + 1e-6) + 1e-20;
        return {
          isConverged: status === 'converged',
          isMinimum: isStrictMinimum(fit, x.slice(0, fit.x0.length)),
          isBest,
          evaluations,
        };
      });
    const having = (isConverged, isMinimum) =>
      ends.filter((end) => end.isConverged === isConverged && end.isMinimum === isMinimum);
    const cost = (some) => {
      const counts = some.map(({ evaluations }) => evaluations);
      return counts.length > 0 ? `${median(counts)}; ${Math.max(...counts)}` : '–';
    };
    const [right, refused] = [having(true, true), having(false, false)];
    const best = right.filter(({ isBest }) => isBest).length;
    return [
      label,
      ends.length,
      best,
      right.length - best,
      refused.length,
      having(true, false).length,
      having(false, true).length,
      cost(right),
      cost(refused),
    ];
  };
  const fewer = generated.slice(0, SEEDS.count / 10);
  const symmetric = fewer
    .map((_, k) => redundantFit(SEEDS.first + k))
    .flatMap((fit) => {
      const end = exactly(fit);
      return end.f <= fit.least ? [end] : [];
    });
  const told = symmetric.filter(
    ({ status, message }) => status === 'converged' && message.includes('symmetry'),
  );
  const heads = [
    'Fits',
    'Runs',
    'Best minimum',
    'Another minimum',
    'No minimum, and says so',
    '**Falsely converged**',
    '**Minimum denied**',
    'Evaluations to a minimum (median; most)',
    'To say there is none',
  ];
  const rows = [
    ...(nist.length > 0 ? [row('NIST', nist)] : []),
    row('Generated', generated),
    row('With differences for the gradient', fewer, ({ f, x0 }) => minimize({ f, x0 })),
    row(`Among ${PADDING} other variables`, fewer, (fit) => exactly(padded(fit, PADDING))),
  ];
  return `${table(heads, rows)}\n\nOf ${fewer.length} fits with a redundant parameter, ${symmetric.length} reach the best fit, and ${told.length} of those converge and tell of the symmetry.`;
}
