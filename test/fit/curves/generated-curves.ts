import { transformSync } from 'esbuild';

/** Runs a generated objective file. */
export function exportsOf(text) {
  const module = { exports: {} };
  new Function('module', transformSync(text, { loader: 'ts', format: 'cjs' }).code)(module);
  return module.exports;
}

export const misfit = (x, y, curve) => y.reduce((sum, value, i) => sum + (value - curve(x[i])) ** 2, 0);

/** Noisy points of a random curve of this kind: in any units, evenly spaced or not, and near x = 0 or far from it. */
export function generatedCase({ name, terms }, random) {
  const between = (low, high) => low + (high - low) * random.uniform();
  const decades = (low, high) => 10 ** between(low, high);
  const sign = () => (random.uniform() < 0.5 ? -1 : 1);
  const hasOffset = name !== 'power' && name !== 'saturation';

  const [place, width, phase] = [between(0.15, 0.85), decades(-1.5, -0.6), between(-3, 3)];
  const [rate, exponent, half] = [sign() * decades(0, 1), between(-2, 3), decades(-1.7, 0)];
  const [cycles, decay] = [between(1.5, 8), between(0, 5)];
  const coefficients = name === 'polynomial' ? terms(0, []).map(() => random.normal()) : [];
  const shape =
    {
      polynomial: (u) => coefficients.reduce((sum, coefficient) => sum * (2 * u - 1) + coefficient),
      exponential: (u) => Math.exp(rate * u),
      power: (u) => u ** exponent,
      logistic: (u) => 1 / (1 + Math.exp((place - u) / width)),
      saturation: (u) => u / (half + u),
      gaussian: (u) => Math.exp(-0.5 * ((u - place) / width) ** 2),
      lorentzian: (u) => 1 / (1 + ((u - place) / width) ** 2),
      wave: (u) => Math.exp(-decay * u) * Math.cos(2 * Math.PI * cycles * u + phase),
    }[name] ?? ((u) => u);

  const count = Math.round(decades(1.6, 2.3));
  const isEven = random.uniform() < 0.6;
  const u = Array.from({ length: count }, (_, i) => (isEven ? (i + 1) / count : between(0.01, 1)));
  const [span, size] = [decades(-6, 6), sign() * decades(-6, 6)];
  const start = hasOffset && random.uniform() < 0.4 ? sign() * span * decades(-1, 3) : 0;
  const range = Math.max(...u.map(shape)) - Math.min(...u.map(shape));
  const offset = hasOffset ? sign() * range * decades(-1, 2) : 0;
  const noise = range * decades(-3, -1.2);
  const truth = (x) => size * (shape((x - start) / span) + offset);
  const x = Float64Array.from(u, (each) => start + span * each);
  return { x, y: x.map((at) => truth(at) + size * noise * random.normal()), truth };
}
