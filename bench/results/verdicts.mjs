// How often `converged` is right, on fits written as a plain f.
import { existsSync, readFileSync } from 'node:fs';
import { median, table } from '../figures.mjs';

/** Seeds that no test uses, and that the rule was not tuned on. */
const SEEDS = { first: 1_000_000, count: 16_000, fewer: 1600 };
/** More variables than a review measures a Hessian for. */
const PADDING = 60;

export function verdicts(engine) {
  const { minimize, generatedFit, padded, redundantFit, sumOfSquares, isStrictMinimum, nistFile } = engine;
  const exactly = ({ f, gradient, x0 }) => minimize({ f, gradient, x0 });
  const generated = Array.from({ length: SEEDS.count }, (_, k) => generatedFit(SEEDS.first + k));
  const nist = (existsSync(nistFile) ? JSON.parse(readFileSync(nistFile, 'utf8')) : []).flatMap(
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
  const fewer = generated.slice(0, SEEDS.fewer);
  const symmetric = Array.from({ length: SEEDS.fewer }, (_, k) => redundantFit(SEEDS.first + k)).flatMap(
    (fit) => {
      const end = exactly(fit);
      return end.f <= fit.least ? [end] : [];
    },
  );
  const told = symmetric.filter(
    ({ status, message }) => status === 'converged' && message.includes('symmetry'),
  );
  return {
    markdown: [
      '## Whether converged means a minimum',
      'Curve fits written as a plain sum of squares, with default options, the exact gradient and no restarts. Each end point is judged apart from the solver: ' +
        "it is a minimum if the symbolic Hessian is positive definite, Newton's step is under 1e-4 of each variable, and each variable has an effect that is above the rounding of f. " +
        'The generated fits are of 16 curves, half from all ones and half from within a factor of 5 of the truth; those whose start has no value are left out. ' +
        "NIST's are its Statistical Reference Datasets for nonlinear regression, from both starts.",
      table(
        [
          'Fits',
          'Runs',
          'Best minimum',
          'Another minimum',
          'No minimum, and says so',
          '**Falsely converged**',
          '**Minimum denied**',
          'Evaluations to a minimum (median; most)',
          'To say there is none',
        ],
        [
          ...(nist.length > 0 ? [row('NIST', nist)] : []),
          row('Generated', generated),
          row('With differences for the gradient', fewer, ({ f, x0 }) => minimize({ f, x0 })),
          row(`Among ${PADDING} other variables`, fewer, (fit) => exactly(padded(fit, PADDING))),
        ],
      ),
      `Of ${SEEDS.fewer} generated fits with a redundant parameter, ${symmetric.length} reach the best fit, and ${told.length} of those converge and tell of the symmetry. ` +
        'What can still fool the review is in [Verdicts](verdicts.md#limits).',
    ],
  };
}
