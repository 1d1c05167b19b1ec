// Made-up fits with a known truth, and a judge that shares no code with the solver.
import { Matrix, solve } from 'ml-matrix';
import { Random } from '../../src/base/random';

export type Values = Record<string, number>;

export interface MadeFit {
  name: string;
  /** An expression in t and the parameters. */
  model: string;
  x0: Values;
  t: number[];
  y: number[];
  truth: Values;
}

/** `T` is the span of t, `Y` a height, and `u` draws between two numbers. */
type Truth = (T: number, Y: number, u: (least: number, most: number) => number) => Values;

// prettier-ignore
export const CURVES: Record<string, [string, Truth]> = {
  lorentzian: ['a / (1 + ((t - m) / w) ** 2) + c', (T, Y, u) => ({ a: Y, m: T * u(0.2, 0.8), w: T * u(0.04, 0.2), c: Y * u(-0.5, 0.5) })],
  gompertz: ['a * Math.exp(-b * Math.exp(-k * t))', (T, Y, u) => ({ a: Y, b: u(2, 12), k: u(4, 10) / T })],
  weibull: ['a * (1 - Math.exp(-((t / s) ** n)))', (T, Y, u) => ({ a: Y, s: T * u(0.2, 0.5), n: u(0.8, 4) })],
  sine: ['a * Math.sin(w * t + p) + c', (T, Y, u) => ({ a: Y, w: u(6, 35) / T, p: u(-3, 3), c: Y * u(-2, 2) })],
  bateman: ['a * (Math.exp(-k * t) - Math.exp(-m * t))', (T, Y, u) => ({ a: Y, k: u(1.5, 3) / T, m: u(9, 20) / T })],
  doseResponse: ['c + (a - c) / (1 + (t / m) ** n)', (T, Y, u) => ({ a: Y, c: Y * u(0, 0.3), m: T * u(0.2, 0.5), n: u(2, 5) })],
  step: ['a * Math.tanh((t - m) / w) + c', (T, Y, u) => ({ a: Y, m: T * u(0.3, 0.7), w: T * u(0.05, 0.2), c: Y * u(-1, 1) })],
  stretched: ['a * Math.exp(-((t / s) ** n)) + c', (T, Y, u) => ({ a: Y, s: T * u(0.1, 0.3), n: u(0.7, 1.6), c: Y * u(0, 0.5) })],
  inhibition: ['v * t / (k + t + t * t / m)', (T, Y, u) => ({ v: Y, k: T * u(0.05, 0.2), m: T * u(0.2, 0.6) })],
  resonance: ['a / Math.sqrt((m * m - t * t) ** 2 + (g * t) ** 2)', (T, Y, u) => ({ a: Y * T * T, m: T * u(0.3, 0.7), g: T * u(0.06, 0.2) })],
  twoPeaks: ['a * Math.exp(-(((t - m) / w) ** 2)) + b * Math.exp(-(((t - n) / v) ** 2))', (T, Y, u) => ({ a: Y, m: T * u(0.2, 0.35), w: T * u(0.05, 0.12), b: Y * u(0.4, 1.5), n: T * u(0.6, 0.8), v: T * u(0.05, 0.12) })],
  peakOnSlope: ['a * Math.exp(-(((t - m) / w) ** 2)) + b * t + c', (T, Y, u) => ({ a: Y, m: T * u(0.2, 0.8), w: T * u(0.04, 0.12), b: (Y / T) * u(-1, 1), c: Y * u(0, 2) })],
  logNormal: ['a * Math.exp(-(Math.log(t / m) ** 2) / (2 * s * s))', (T, Y, u) => ({ a: Y, m: T * u(0.15, 0.4), s: u(0.25, 0.7) })],
  planck: ['a * t ** 3 / (Math.exp(t / s) - 1)', (T, Y, u) => ({ a: (Y * 500) / T ** 3, s: T * u(0.06, 0.15) })],
  arrhenius: ['a * Math.exp(-e / t)', (T, Y, u) => ({ a: Y, e: T * u(0.5, 4) })],
  delayedRise: ['t < m ? c : c + a * (1 - Math.exp(-(t - m) / s))', (T, Y, u) => ({ a: Y, m: T * u(0.15, 0.4), s: T * u(0.1, 0.3), c: Y * u(0, 1) })],
};

/** Half start from all ones, and half within a factor of 5 of the truth. */
export function madeFit(name: string, seed: number): MadeFit {
  const random = new Random(seed, Object.keys(CURVES).indexOf(name));
  const u = (least: number, most: number): number => least + (most - least) * random.uniform();
  const [model, draw] = CURVES[name];
  const [T, Y, count, noise] = [10 ** u(-1, 3), 10 ** u(-2, 4), Math.round(u(25, 70)), 10 ** u(-2.7, -1.5)];
  const truth = draw(T, Y, u);
  const t = Array.from({ length: count }, (_, i) => (T * (i + 1)) / count);
  const curve = compiled(model, truth);
  const exact = t.map((at) => curve(at, Object.values(truth)));
  const spread = Math.max(...exact) - Math.min(...exact);
  const y = exact.map((value) => value + noise * spread * random.normal());
  const start = (value: number): number => (seed % 2 ? 1 : value * 5 ** u(-1, 1));
  const x0 = Object.fromEntries(Object.entries(truth).map(([key, value]) => [key, start(value)]));
  return { name: `${name}-${seed}`, model, x0, t, y, truth };
}

export function fileOf({ model, x0, t, y }: Omit<MadeFit, 'truth'>): string {
  return `export const data = ${JSON.stringify({ x: t, y })};
export const x0 = ${JSON.stringify(x0)};
export const model = (t, { ${Object.keys(x0).join(', ')} }) => ${model};`;
}

function compiled(model: string, values: Values): (t: number, p: number[]) => number {
  return new Function('t', `[${Object.keys(values).join()}]`, `return ${model}`) as never;
}

/** The least f that Levenberg and Marquardt's method reaches from `start`. */
export function polished(fit: Omit<MadeFit, 'truth'>, start: number[]): number {
  const model = compiled(fit.model, fit.x0);
  const residuals = (p: number[]): number[] => fit.t.map((t, i) => model(t, p) - fit.y[i]);
  const squares = (p: number[]): number => residuals(p).reduce((sum, r) => sum + r * r, 0);
  let p = start;
  for (let round = 0, damping = 1e-6; round < 60 && damping < 1e6; round++) {
    const moved = (j: number, by: number): number[] =>
      residuals(p.map((v, k) => (k === j ? v * (1 + by) : v)));
    // Slopes with respect to each parameter's logarithm.
    const J = new Matrix(
      p.map((_, j) =>
        Matrix.sub([moved(j, 1e-6)], [moved(j, -1e-6)])
          .div(2e-6)
          .getRow(0),
      ),
    );
    const normal = J.mmul(J.transpose());
    normal.add(Matrix.diag(normal.diag().map((entry) => damping * entry || 1)));
    let next = p;
    try {
      const step = solve(normal, J.mmul(Matrix.columnVector(residuals(p)))).getColumn(0);
      next = p.map((v, j) => v * (1 - step[j]));
    } catch {
      // Singular: more damping will do.
    }
    if (squares(next) < squares(p)) [p, damping] = [next, damping / 10];
    else damping *= 100;
  }
  return squares(p);
}
