// A sum of squares as a function to minimise.
import { dot, sumOfSquares } from '../fit/incremental-qr';
import type { SumOfSquares } from '../fit/sum-of-squares';
import type { Jacobian } from '../fit/types';
import { TapedGradient, type AutomaticGradient } from './automatic-gradient';
import type { Tracer } from './user-code';
import type { Functions } from './user-functions';

export function functionsOfFit(squares: SumOfSquares): Functions {
  return {
    given: { f: (x: Float64Array): number => squares.value(x) },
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
  // The tape of f has no loss, which leaves the tape of the residuals.
  const jacobians = squares.traced(tracer).slice(0, squares.loss ? undefined : -1);
  return {
    gradient: (x, f, g) => {
      for (; jacobians.length > 0; jacobians.shift())
        if (squares.agrees(gradientBy(jacobians[0], x, g), f)) return undefined;
      return squares.loss
        ? 'the traced model gives other values than the model itself'
        : taped.gradient(x, f, g);
    },
    reconsider(x, bounds) {
      jacobians.length = 0;
      return !squares.loss && taped.reconsider(x, bounds);
    },
    suspicion: () => taped.suspicion(),
    remarks: () => taped.remarks(),
  };
}

/** Fills g with 2Jᵀr, and returns f. */
function gradientBy(jacobian: Jacobian, x: Float64Array, g: Float64Array): number {
  let total = 0;
  g.fill(0);
  try {
    jacobian(x, (columns, count, loss) => {
      const residuals = columns[x.length];
      for (let j = 0; j < x.length; j++) g[j] += 2 * dot(columns[j], residuals, count);
      total += loss ?? sumOfSquares(residuals, count);
    });
  } catch {
    return -1;
  }
  return total;
}
