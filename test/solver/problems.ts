// Small problems with analytic gradients, and a way to run them.
import { minimizeProblem } from '../../src/solve/solve';

export function solve({ f, gradient, x0, lower, upper }, options = {}, observer = {}) {
  const bounds = lower && { lower: Float64Array.from(lower), upper: Float64Array.from(upper) };
  const problem = { value: (x) => f([...x]), gradient: (x, g) => g.set(gradient([...x])), bounds };
  return minimizeProblem(problem, x0, options, observer);
}

export function rosenbrock(n) {
  return {
    x0: Array.from({ length: n }, (_, i) => (i % 2 ? 1 : -1.2)),
    f: (x) => x.slice(1).reduce((sum, next, i) => sum + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0),
    gradient: (x) =>
      x.map(
        (entry, i) =>
          (i > 0 ? 200 * (entry - x[i - 1] ** 2) : 0) +
          (i < n - 1 ? -400 * entry * (x[i + 1] - entry ** 2) - 2 * (1 - entry) : 0),
      ),
  };
}

/** Σ term(xᵢ, i) */
export function separable(x0, term, slope) {
  return {
    x0,
    f: (x) => x.reduce((sum, entry, i) => sum + term(entry, i), 0),
    gradient: (x) => x.map(slope),
  };
}

/** offset + factor × f((x − origin) / units) */
export function transformed(
  { f, gradient, x0 },
  { factor = 1, offset = 0, units = x0.map(() => 1), origin = 0 },
) {
  const inner = (x) => x.map((entry, i) => (entry - origin) / units[i]);
  return {
    x0: x0.map((entry, i) => origin + entry * units[i]),
    f: (x) => offset + factor * f(inner(x)),
    gradient: (x) => gradient(inner(x)).map((entry, i) => (factor * entry) / units[i]),
    inner,
  };
}

/** Every iteration's record, with its x. */
export function history(problem, options) {
  const records = [];
  const result = solve(problem, options, {
    onIteration: (record, x) => records.push({ ...record, x: [...x] }),
  });
  return { result, records };
}
