// The curves on offer. Each is a sum of terms with linear coefficients, so that a start can be guessed by
// scanning only the one or two other parameters, its shape.
import type { Points } from './points';

export interface Curve {
  name: string;
  label: string;
  /** For the eye. */
  formula: string;
  /** The shapes to try. */
  shapes(points: Points): number[][];
  terms(x: number, shape: number[]): number[];
  parameters(coefficients: number[], shape: number[]): Record<string, number>;
  /** TypeScript, in the parameters and in the given expression for x. */
  source(x: string): string;
  /** Far from x = 0 its coefficients would overflow or cancel, so there x is counted from near the data. */
  needsOrigin?: boolean;
  /** It has no value, or no meaning, at a negative x. */
  needsPositiveX?: boolean;
}

/** Neighbouring trial lengths differ by this factor, which is well within the solver's reach. */
const LENGTH_RATIO = 1.3;
/** A curve that bends over a length of more spans than this is as good as straight. */
const MOST_SPANS = 10;
/** A step or a peak is tried at this many places spread over the range, and as many spread over the points. */
const PLACES = 40;
/** A wave is tried at every quarter cycle over the span: it is then never out by more than 45° at an end. */
const CYCLE_STEP = 0.25;
/** Over the span, in e-folds. */
const DECAYS = [0, 2, 5, 12];
/** Powers from −4 to 6. */
const POWERS = Array.from({ length: 101 }, (_, k) => (k - 40) / 10);

/** From the data's finest detail up to `longest`. */
function lengths({ gap }: Points, longest: number): number[] {
  const count = Math.log(longest / gap) / Math.log(LENGTH_RATIO);
  return Array.from({ length: Math.floor(count) + 1 }, (_, k) => longest / LENGTH_RATIO ** k);
}

/** Each place with each length. The highest and lowest points are among the places, for a narrow peak. */
function placesAndLengths(points: Points): number[][] {
  const { x, y, span } = points;
  const stride = Math.ceil(x.length / PLACES);
  const extremes = [Math.max(...y), Math.min(...y)].map((value) => x[y.indexOf(value)]);
  const even = Array.from({ length: PLACES }, (_, k) => x[0] + ((k + 0.5) * span) / PLACES);
  const places = [...even, ...x.filter((_, i) => i % stride === 0), ...extremes];
  return lengths(points, span / 2).flatMap((length) => places.map((place) => [place, length]));
}

const line: Curve = {
  name: 'line',
  label: 'Line',
  formula: 'slope·x + intercept',
  shapes: () => [[]],
  terms: (x) => [x, 1],
  parameters: ([slope, intercept]) => ({ slope, intercept }),
  source: (x) => `slope * ${x} + intercept`,
};

export const DEGREES = [2, 3, 4, 5, 6];

export function polynomial(degree: number): Curve {
  const powers = Array.from({ length: degree + 1 }, (_, power) => power);
  return {
    name: 'polynomial',
    label: 'Polynomial',
    formula: 'c0 + c1·x + c2·x² + …',
    shapes: () => [[]],
    terms: (x) => powers.map((power) => x ** power),
    parameters: (coefficients) =>
      Object.fromEntries(coefficients.map((value, power) => [`c${power}`, value])),
    source: (x) =>
      powers.map((power) => ['c0', `c1 * ${x}`][power] ?? `c${power} * ${x} ** ${power}`).join(' + '),
    needsOrigin: true,
  };
}

export const CURVES: Curve[] = [
  line,
  polynomial(DEGREES[0]),
  {
    name: 'exponential',
    label: 'Exponential',
    formula: 'amplitude·exp(rate·x) + offset: decay or growth',
    shapes: (points) =>
      lengths(points, MOST_SPANS * points.span).flatMap((each) => [[-1 / each], [1 / each]]),
    terms: (x, [rate]) => [Math.exp(rate * x), 1],
    parameters: ([amplitude, offset], [rate]) => ({ amplitude, rate, offset }),
    source: (x) => `amplitude * Math.exp(rate * ${x}) + offset`,
    needsOrigin: true,
  },
  {
    name: 'power',
    label: 'Power',
    formula: 'factor·x^exponent',
    shapes: () => POWERS.filter((power) => power !== 0).map((power) => [power]),
    terms: (x, [exponent]) => [x ** exponent],
    parameters: ([factor], [exponent]) => ({ factor, exponent }),
    source: (x) => `factor * ${x} ** exponent`,
    needsPositiveX: true,
  },
  {
    name: 'logistic',
    label: 'Logistic',
    formula: 'height / (1 + exp(−(x − midpoint) / width)) + offset: an S-shaped step',
    shapes: placesAndLengths,
    terms: (x, [midpoint, width]) => [1 / (1 + Math.exp((midpoint - x) / width)), 1],
    parameters: ([height, offset], [midpoint, width]) => ({ height, midpoint, width, offset }),
    source: (x) => `height / (1 + Math.exp((midpoint - ${x}) / width)) + offset`,
  },
  {
    name: 'saturation',
    label: 'Saturation',
    formula: 'limit·x / (half + x): Michaelis–Menten, Langmuir',
    shapes: (points) => lengths(points, MOST_SPANS * Math.max(...points.x)).map((half) => [half]),
    terms: (x, [half]) => [x / (half + x)],
    parameters: ([limit], [half]) => ({ limit, half }),
    source: (x) => `(limit * ${x}) / (half + ${x})`,
    needsPositiveX: true,
  },
  {
    name: 'gaussian',
    label: 'Gaussian peak',
    formula: 'height·exp(−½((x − centre) / width)²) + offset',
    shapes: placesAndLengths,
    terms: (x, [centre, width]) => [Math.exp(-0.5 * ((x - centre) / width) ** 2), 1],
    parameters: ([height, offset], [centre, width]) => ({ height, centre, width, offset }),
    source: (x) => `height * Math.exp(-0.5 * ((${x} - centre) / width) ** 2) + offset`,
  },
  {
    name: 'lorentzian',
    label: 'Lorentzian peak',
    formula: 'height / (1 + ((x − centre) / halfWidth)²) + offset',
    shapes: placesAndLengths,
    terms: (x, [centre, halfWidth]) => [1 / (1 + ((x - centre) / halfWidth) ** 2), 1],
    parameters: ([height, offset], [centre, halfWidth]) => ({ height, centre, halfWidth, offset }),
    source: (x) => `height / (1 + ((${x} - centre) / halfWidth) ** 2) + offset`,
  },
  {
    name: 'wave',
    label: 'Damped wave',
    formula: 'amplitude·exp(−decay·x)·cos(2π·frequency·x + phase) + offset',
    // Up to two points a cycle.
    shapes: ({ x, span }) =>
      Array.from(
        { length: (x.length - 2) / 2 / CYCLE_STEP },
        (_, k) => ((k + 1) * CYCLE_STEP) / span,
      ).flatMap((frequency) => DECAYS.map((decay) => [frequency, decay / span])),
    terms(x, [frequency, decay]) {
      const [envelope, angle] = [Math.exp(-decay * x), 2 * Math.PI * frequency * x];
      return [envelope * Math.cos(angle), envelope * Math.sin(angle), 1];
    },
    parameters: ([cosine, sine, offset], [frequency, decay]) => ({
      amplitude: Number(Math.hypot(cosine, sine).toPrecision(3)),
      decay,
      frequency,
      phase: Number(Math.atan2(-sine, cosine).toFixed(2)),
      offset,
    }),
    source: (x) =>
      `amplitude * Math.exp(-decay * ${x}) * Math.cos(2 * Math.PI * frequency * ${x} + phase) + offset`,
    needsOrigin: true,
  },
  {
    ...line,
    name: 'own',
    label: 'Your own',
    formula: 'starts as a line, for you to rewrite',
    parameters: ([a, b]) => ({ a, b }),
    source: (x) => `a * ${x} + b`,
  },
];
