// A sum of squares as a function to minimise.
import { dot, sumOfSquares } from '../fit/incremental-qr';
import type { SumOfSquares } from '../fit/sum-of-squares';
import { TapedGradient, type AutomaticGradient } from './automatic-gradient';
import type { Form, Tracer } from './context';

export function formOf(squares: SumOfSquares): Form {
  return {
    functions: { f: (x: Float64Array): number => squares.value(x) },
    signatures: { f: { passing: (x) => [x], kind: 'members' } },
    automatic: (tracer) => gradientOf(squares, tracer),
  };
}

/** From the compiled loop for as long as it gives the plain f, and from a tape after that. */
function gradientOf(squares: SumOfSquares, tracer: Tracer): AutomaticGradient {
  const taped = new TapedGradient({
    ...tracer,
    call: (handles) => {
      const { add, power } = tracer.operators();
      const residuals = squares.terms.trace(tracer, handles, 0, squares.terms.count);
      return Array.from(residuals).reduce((sum, residual) => add(sum, power(residual, 2)), 0);
    },
  });
  let compiled = squares.terms.compiled?.(tracer);
  return {
    gradient: (x, f, g) => {
      let total = 0;
      g.fill(0);
      compiled?.(x, (columns, count) => {
        const residuals = columns[x.length];
        for (let j = 0; j < x.length; j++) g[j] += 2 * dot(columns[j], residuals, count);
        total += sumOfSquares(residuals, count);
      });
      if (compiled && squares.agrees(total, f)) return undefined;
      compiled = undefined;
      return taped.gradient(x, f, g);
    },
    reconsider(x, bounds) {
      compiled = undefined;
      return taped.reconsider(x, bounds);
    },
    suspicion: () => taped.suspicion(),
    remarks: () => taped.remarks(),
  };
}
