// Objectives with corners: how often the minimum is reached and confirmed, and what aggregation gains there.
import { loadEngine } from '../engine.mjs';
import { median, table } from '../figures.mjs';

/** Seeds from here on are used by no test, and the method was not tuned on them. */
const FIRST_SEED = 1_000_000;

export default async function () {
  const engine = await loadEngine('corners', ['index', '../test/solver/corner-population']);
  const { minimize, linearCorner, plantedCorner, curvedCorner, isAtMinimum } = engine;
  /** A programme that cannot be solved, or a start with no value, leaves no problem. */
  const generated = (count, generate) =>
    Array.from({ length: count }, (_, k) => {
      try {
        return generate(FIRST_SEED + k);
      } catch {
        return undefined;
      }
    }).filter((problem) => problem && Number.isFinite(problem.f(problem.x0)));
  const row = (label, problems, options = {}) => {
    const ends = problems.map((problem) => {
      const { f, gradient, x0, lower, upper } = problem;
      const end = minimize(
        { f, gradient, x0, lower, upper },
        { maxEvaluations: 3000 * (x0.length + 5), ...options },
      );
      return { ...end, isFalse: end.status === 'converged' && !isAtMinimum(problem, end) };
    });
    const wrong = ends.filter(({ isFalse }) => isFalse).length;
    const right = ends.filter(({ status }) => status === 'converged').length - wrong;
    const costs = ['evaluations', 'reviewEvaluations'].map((field) => median(ends.map((end) => end[field])));
    return [label, ends.length, right, wrong, ...costs];
  };
  const [linear, planted] = [generated(200, linearCorner), generated(150, plantedCorner)];
  const [someLinear, somePlanted] = [linear.slice(0, 40), planted.slice(0, 30)];
  return table(
    [
      'Problems',
      'Runs',
      'Converged at a minimum',
      '**Falsely converged**',
      'Median evaluations',
      "The review's",
    ],
    [
      row('Linear fits', linear),
      row(
        'Linear fits with bounds',
        generated(100, (seed) => linearCorner(seed, { bounded: true })),
      ),
      row('Penalties and lassos', planted),
      row('Curved fits', generated(96, curvedCorner)),
      row(
        'Linear fits, 50 variables',
        generated(2, (seed) => linearCorner(seed, { size: 50 })),
      ),
      row(
        'Penalties and lassos, 50 variables',
        generated(3, (seed) => plantedCorner(seed, { size: 50 })),
      ),
      row('Some of both, by differences', [...someLinear.slice(20), ...somePlanted.slice(15)], {
        gradient: 'differences',
      }),
      row('Some of both, AggMBFGS', [...someLinear, ...somePlanted]),
      row('The same, M-LBFGS', [...someLinear, ...somePlanted], { method: 'mlbfgs' }),
    ],
  );
}
