// A solver from npm, wrapped as a method: the dense BFGS of the package numeric. It needs `npm install numeric`.
// Each new lowest point that it asks for counts as an iterate, and it is stopped by the same rule as the others.
import numeric from 'numeric';

export function method({ x0, f, gradient }) {
  const slopes = (x) => Array.from(gradient(x));
  return numeric.uncmin(f, Array.from(x0), 1e-15, slopes, 100_000).solution;
}
