// How often `converged` is right, on fits written as a plain f.
import { existsSync, readFileSync } from 'node:fs';
import { median, table } from '../figures.mjs';

/** Seeds that no test uses, and that the rule was not tuned on. */
const SEEDS = { first: 100_000, count: 3200 };

export function verdicts({ minimizeProblem, generatedFit, sumOfSquares, isStrictMinimum, nistFile }) {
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
  const row = (label, fits) => {
    const ends = fits
      .filter((fit) => Number.isFinite(fit.f(fit.x0)))
      .map((fit) => {
        const problem = { value: (x) => fit.f([...x]), gradient: (x, g) => g.set(fit.gradient([...x])) };
        const { status, f, x, evaluations } = minimizeProblem(problem, fit.x0, {});
        const isBest = f <= (fit.least ?? fit.f(fit.truth)) * (1 + 1e-6) + 1e-20;
        return {
          isConverged: status === 'converged',
          isMinimum: isStrictMinimum(fit, x),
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
        [...(nist.length > 0 ? [row('NIST', nist)] : []), row('Generated', generated)],
      ),
    ],
  };
}
