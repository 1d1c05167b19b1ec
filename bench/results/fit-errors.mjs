// By simulation: how often a fit's 95% intervals hold the truth, and how often plain noise raises a warning.
import { loadEngine } from '../engine.mjs';
import { table } from '../figures.mjs';

const TRIALS = Number(process.env.TRIALS ?? 500);
const TRUTH = { a: 10, k: 0.3, c: 1 };
const model = (t, { a, k, c }) => a * Math.exp(-k * t) + c;
const derived = ({ k }) => ({ halfLife: Math.LN2 / k });
const times = (count) => Array.from({ length: count }, (_, i) => (15 * i) / count);

function poisson(mean, random) {
  let count = 0;
  for (let time = -Math.log(1 - random.uniform()); time < mean; time -= Math.log(1 - random.uniform()))
    count++;
  return count;
}

const noisy = (x, noise) => ({ x, y: x.map((t) => model(t, TRUTH) + noise(model(t, TRUTH))) });
const spoilt = (random) => () => (random.uniform() < 0.1 ? 3 : 0.2) * random.normal();

/** Each makes what a file would export besides the model. */
const CASES = {
  '8 points': (random) => ({ data: noisy(times(8), () => 0.2 * random.normal()) }),
  '50 points': (random) => ({ data: noisy(times(50), () => 0.2 * random.normal()) }),
  '20 points with sigma': (random) => ({
    data: { ...noisy(times(20), () => 0.2 * random.normal()), sigma: 0.2 },
  }),
  '20 points, noise of 5%, with weights': (random) => ({
    data: {
      ...noisy(times(20), (y) => 0.05 * y * random.normal()),
      weights: times(20).map((t) => model(t, TRUTH) ** -2),
    },
  }),
  '50 points, noise of 5%, without weights': (random) => ({
    data: noisy(times(50), (y) => 0.05 * y * random.normal()),
  }),
  '50 counts from 11 down to 1, `poisson`': (random) => ({
    data: noisy(times(50), (y) => poisson(y, random) - y),
    options: { loss: 'poisson' },
  }),
  '50 points, a tenth outliers, `huber`': (random) => ({
    data: noisy(times(50), spoilt(random)),
    options: { loss: 'huber' },
  }),
  '50 points, a tenth outliers, `cauchy`': (random) => ({
    data: noisy(times(50), spoilt(random)),
    options: { loss: 'cauchy' },
  }),
  '3 groups of 10, k shared': (random) => ({
    data: { x: times(10), y: [0, 1, 2].map(() => noisy(times(10), () => 0.2 * random.normal()).y) },
    shared: ['k'],
  }),
};

export default async function fitErrors() {
  const engine = await loadEngine('fit-errors', [
    'base/random',
    'fit/student',
    'objective/from-functions',
    'objective/minimize',
  ]);
  const rows = Object.entries(CASES).map(([name, make], stream) => {
    const random = new engine.Random(7, stream);
    const counts = [0, 0, 0, 0, 0];
    for (let trial = 0; trial < TRIALS; trial++) {
      const exported = make(random);
      if (exported.options?.loss === 'poisson') exported.data.y = exported.data.y.map(Math.round);
      const objective = engine.objectiveFromMembers({
        x0: { a: 8, k: 0.4, c: 1.5 },
        model,
        derived,
        ...exported,
      });
      const result = engine.solveObjective(objective, {
        intervals: 0.95,
        restarts: exported.options ? 1 : 0,
      });
      if (result.status !== 'converged') continue;
      const { x, standardErrors, intervals, derived: quantities, fit } = result.groups?.[0] ?? result;
      const t = engine.studentQuantile(
        0.95,
        fit.errors === 'scaled' ? result.fit.degreesOfFreedom : Infinity,
      );
      const { value, standardError } = quantities.halfLife;
      [
        true,
        (intervals[1][0] ?? -Infinity) <= TRUTH.k && TRUTH.k <= (intervals[1][1] ?? Infinity),
        Math.abs(x[1] - TRUTH.k) <= t * standardErrors[1],
        Math.abs(value - Math.LN2 / TRUTH.k) <= t * standardError,
        (result.groups ?? [result]).some((each) => each.fit.extremePoints),
      ].forEach((holds, at) => (counts[at] += Number(holds)));
    }
    return [name, counts[0], ...counts.slice(1).map((count) => `${((100 * count) / counts[0]).toFixed(1)}%`)];
  });
  return [
    `${TRIALS.toLocaleString('en')} seeded data sets in each row, of y = 10·exp(−k·t) + 1 with k = 0.3. The middle columns say how often the 95% interval held the truth.`,
    table(
      ['Data', 'Converged', 'Profile of k', 'k ± t·error', 'Half-life ± t·error', 'A point called extreme'],
      rows,
    ),
  ].join('\n\n');
}
