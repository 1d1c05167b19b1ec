// Generated curve fits as plain sums of squares, and a judge of end points that shares nothing with the solver.
import { parseExpressionAt } from 'acorn';
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { Random } from '../../src/base/random';

/** Each truth is drawn from `u(low, high)`, the range T of the predictor and the size Y of the response. */
const MODELS = {
  'a * Math.exp(-b * Math.exp(-k * t))': (u, T, Y) => ({ a: Y, b: u(2, 8), k: u(3, 8) / T }),
  'a / (1 + ((t - m) / w) ** 2) + c': (u, T, Y) => ({
    a: Y,
    m: u(0.3, 0.7) * T,
    w: u(0.05, 0.2) * T,
    c: u(0.1, 1) * Y,
  }),
  'a * (1 - Math.exp(-((t / s) ** n)))': (u, T, Y) => ({ a: Y, s: u(0.2, 0.6) * T, n: u(0.8, 3) }),
  'a * t * Math.exp(-k * t)': (u, T, Y) => ({ a: Y / T, k: u(2, 6) / T }),
  '(a + b * t) / (1 + c * t)': (u, T, Y) => ({ a: Y, b: (u(4, 20) * Y) / T, c: u(1, 3) / T }),
  'a * Math.log(1 + k * t) + c': (u, T, Y) => ({ a: Y, k: u(2, 30) / T, c: u(0.2, 2) * Y }),
  'a * Math.tanh((t - m) / w) + c': (u, T, Y) => ({
    a: Y,
    m: u(0.3, 0.7) * T,
    w: u(0.1, 0.3) * T,
    c: u(0.5, 2) * Y,
  }),
  'a * (Math.exp(-k * t) - Math.exp(-m * t))': (u, T, Y) => ({ a: Y, k: u(1, 3) / T, m: u(8, 20) / T }),
  'v * t / (k + t + t * t / s)': (u, T, Y) => ({ v: Y, k: u(0.05, 0.2) * T, s: u(0.3, 1) * T }),
  'c + (a - c) / (1 + (t / m) ** n)': (u, T, Y) => ({
    a: Y,
    c: u(0.05, 0.3) * Y,
    m: u(0.2, 0.5) * T,
    n: u(1, 4),
  }),
  'a * Math.sin(w * t + p) + c': (u, T, Y) => ({ a: Y, w: u(4, 12) / T, p: u(0.3, 2.5), c: u(0.5, 2) * Y }),
  'a * Math.exp(k * t) + b * t + c': (u, T, Y) => ({
    a: Y,
    k: u(2, 4) / T,
    b: (-u(3, 9) * Y) / T,
    c: u(1, 3) * Y,
  }),
  'a / (t + b) + c': (u, T, Y) => ({ a: Y * T, b: u(0.1, 0.5) * T, c: u(0.5, 2) * Y }),
  'a * Math.exp(-(Math.log(t / m) ** 2) / w)': (u, T, Y) => ({ a: Y, m: u(0.2, 0.5) * T, w: u(0.1, 0.8) }),
  'a * Math.exp(-((t / s) ** n)) + c': (u, T, Y) => ({
    a: Y,
    s: u(0.1, 0.4) * T,
    n: u(0.5, 2),
    c: u(0.1, 1) * Y,
  }),
  'a * Math.sqrt(1 + k * t * t) + c': (u, T, Y) => ({ a: Y, k: u(5, 50) / T / T, c: u(0.5, 2) * Y }),
};

/** Half start from all ones, and half within a factor of 5 of the truth. */
export function generatedFit(seed) {
  const random = new Random(seed, 7);
  const u = (low, high) => low + (high - low) * random.uniform();
  const [model, draw] = Object.entries(MODELS)[seed % Object.keys(MODELS).length];
  const [T, Y] = [10 ** u(0, 3), 10 ** u(-1, 3)];
  const truth = draw(u, T, Y);
  const names = Object.keys(truth);
  const curve = new Function('t', ...names, `return ${model}`);
  const count = Math.floor(u(12, 40));
  const t = Array.from({ length: count }, (_, i) => (T * (i + 1)) / count);
  const noise = Y * 10 ** u(-2.5, -1.3);
  const y = t.map((each) => curve(each, ...Object.values(truth)) + noise * random.normal());
  const fromOnes = random.uniform() < 0.5;
  const x0 = names.map((name) => (fromOnes ? 1 : truth[name] * 5 ** u(-1, 1)));
  const fit = sumOfSquares(model, names, t, y);
  return { ...fit, name: `${seed}: ${model}`, model, names, t, y, x0, truth: Object.values(truth) };
}

/** A fit among `count` more variables, each in a plain well of its own. */
export function padded(fit, count) {
  const n = fit.x0.length;
  const weights = Array.from({ length: count }, (_, i) => fit.f(fit.truth) * 100 ** (i / count));
  return {
    x0: [...fit.x0, ...weights.map(() => 0)],
    f: (x) => weights.reduce((sum, weight, i) => sum + weight * (x[n + i] - 1) ** 2, fit.f(x)),
    gradient: (x) => [...fit.gradient(x), ...weights.map((weight, i) => 2 * weight * (x[n + i] - 1))],
  };
}

/** Dense linear least squares whose singular values span some decades. */
export function illConditioned(seed, n, decades) {
  const random = new Random(seed, 9);
  const draw = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });
  const weights = Array.from({ length: n }, (_, k) => 10 ** ((-decades * k) / n));
  const A = draw(2 * n, n)
    .mulRowVector(weights)
    .mmul(draw(n, n));
  const y = A.mmul(draw(n, 1)).add(draw(2 * n, 1).mul(1e-3));
  const [rows, columns] = [A.to2DArray(), A.transpose().to2DArray()];
  const times = (matrix, v) => matrix.map((row) => row.reduce((sum, entry, i) => sum + entry * v[i], 0));
  const residuals = (x) => times(rows, x).map((value, j) => value - y.get(j, 0));
  const f = (x) => residuals(x).reduce((sum, r) => sum + (r * r) / 2, 0);
  const gradient = (x) => times(columns, residuals(x));
  return { f, gradient, x0: weights.map(() => 0), least: f(solve(A, y).to1DArray()) };
}

/** Curves in which one parameter is redundant. */
const REDUNDANT = [
  'a * b * Math.exp(-k * t)',
  '(a + b) * Math.exp(-k * t) + c',
  'a * Math.exp(b - k * t)',
  '(a + b * t) / (c + k * t)',
  'a * t / (b * t + c)',
  'a + b * t + c * (2 * t + 1)',
  'a * Math.log(b * t) + c',
  'a * (b * t) ** k',
];

/** A fit with a true symmetry, and noise from a tenth of the data down to none. */
export function redundantFit(seed) {
  const random = new Random(seed, 3);
  const u = (low, high) => low + (high - low) * random.uniform();
  const model = REDUNDANT[seed % REDUNDANT.length];
  const names = ['a', 'b', 'c', 'k'].filter((name) => new RegExp(`\\b${name}\\b`).test(model));
  const Y = 10 ** u(-1, 4);
  const truth = names.map((name) => (name === 'k' ? u(0.3, 1) : (name === 'a' ? Y : 1) * u(0.5, 2)));
  const curve = new Function('t', ...names, `return ${model}`);
  const t = Array.from({ length: 20 }, (_, i) => (i + 1) / 4);
  const noise = Y * 10 ** -u(1, 18);
  const y = t.map((each) => curve(each, ...truth) + noise * random.normal());
  const fromOnes = random.uniform() < 0.5;
  const x0 = truth.map((value) => (fromOnes ? 1 : value * 3 ** u(-1, 1)));
  const fit = sumOfSquares(model, names, t, y);
  return { ...fit, name: `${seed}: ${model}`, x0, truth, least: fit.f(truth) + 1e-22 * Y * Y };
}

/** Σ term over the points (t, y), for each of the terms. */
function summed(terms, names) {
  const code = `const sums = [${terms.map(() => 0)}];
    for (let row = 0; row < ts.length; row++) {
      const t = ts[row], y = ys[row];
      ${terms.map((term, k) => `sums[${k}] += ${term};`).join('\n')}
    }
    return sums;`;
  return new Function('ts', 'ys', `[${names}]`, code);
}

/** A model's loops are compiled once, for all its fits. */
const models = new Map();

/** f, its gradient and its Hessian, by symbolic differentiation of a model in t. */
export function sumOfSquares(model, names, t, y) {
  if (!models.has(model)) {
    const [residual, slopes] = [`(${model} - y)`, names.map((name) => derivative(model, name))];
    const second = (a) =>
      slopes.map((b, j) => `2 * (${a} * ${b} + ${residual} * ${derivative(a, names[j])})`);
    models.set(model, {
      value: summed([`${residual} ** 2`], names),
      gradient: summed(
        slopes.map((slope) => `2 * ${residual} * ${slope}`),
        names,
      ),
      rows: slopes.map((slope) => summed(second(slope), names)),
    });
  }
  const { value, gradient, rows } = models.get(model);
  return {
    f: (p) => value(t, y, p)[0],
    gradient: (p) => gradient(t, y, p),
    hessian: (p) => rows.map((row) => row(t, y, p)),
  };
}

/**
 * Whether the exact Hessian is positive definite, Newton's step is tiny, and every variable has an effect:
 * by itself, and one above f's rounding with the others free to follow it.
 */
export function isStrictMinimum({ f, gradient, hessian }, x) {
  const H = hessian(x);
  const units = H.map((row, i) => 1 / Math.sqrt(row[i]));
  const scaled = new Matrix(H).mulRowVector(units).mulColumnVector(units);
  if (!Number.isFinite(scaled.sum())) return false;
  const { realEigenvalues, eigenvectorMatrix: modes } = new EigenvalueDecomposition(scaled, {
    assumeSymmetric: true,
  });
  if (!(realEigenvalues[0] > 1e-13)) return false;
  const along = modes.transpose().mmul(Matrix.columnVector(gradient(x).map((slope, i) => slope * units[i])));
  const step = modes.mmul(along.divColumnVector(realEigenvalues)).to1DArray();
  return x.every((value, i) => {
    const effect = H[i][i] * value ** 2;
    const inflation = realEigenvalues.reduce((sum, lambda, k) => sum + modes.get(i, k) ** 2 / lambda, 0);
    const hasEffect = effect > 1e-10 * f(x) && effect / inflation > 1e-14 * f(x);
    return Math.abs(step[i] * units[i]) < 1e-4 * Math.abs(value) && hasEffect;
  });
}

export function derivative(code, name) {
  const text = (node) => `(${code.slice(node.start, node.end)})`;
  const times = (a, b) => (a === '0' || b === '0' ? '0' : `(${a}*${b})`);
  const plus = (a, b) => (a === '0' ? b : b === '0' ? a : `(${a}+${b})`);
  const d = (node) => {
    if (node.type === 'ParenthesizedExpression') return d(node.expression);
    if (node.type === 'Identifier') return node.name === name ? '1' : '0';
    if (node.type === 'UnaryExpression') return times('(-1)', d(node.argument));
    if (node.type === 'CallExpression') {
      const a = text(node.arguments[0]);
      const outer = {
        exp: `Math.exp${a}`,
        log: `(1/${a})`,
        sin: `Math.cos${a}`,
        cos: `(-Math.sin${a})`,
        tanh: `(Math.cosh${a}**(-2))`,
        cosh: `Math.sinh${a}`,
        sqrt: `(0.5/Math.sqrt${a})`,
        atan: `(1/(1+${a}**2))`,
      };
      return times(outer[node.callee.property.name], d(node.arguments[0]));
    }
    if (node.type !== 'BinaryExpression') return '0';
    const [a, b, da, db] = [text(node.left), text(node.right), d(node.left), d(node.right)];
    return {
      '+': plus(da, db),
      '-': plus(da, times('(-1)', db)),
      '*': plus(times(da, b), times(a, db)),
      '/': times(plus(da, times(`(-${a}/${b})`, db)), `(1/${b})`),
      '**': plus(times(`(${b}*${a}**(${b}-1))`, da), times(`(${a}**${b}*Math.log${a})`, db)),
    }[node.operator];
  };
  return d(parseExpressionAt(code, 0, { ecmaVersion: 2022, preserveParens: true }));
}
