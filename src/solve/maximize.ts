// A maximum of f is a minimum of −f. The solver sees only that, and the user only f.
import type { Problem } from '../solver/types';

export function negatedProblem(problem: Problem): Problem {
  return {
    bounds: problem.bounds,
    names: problem.names,
    gradientStandsAlone: problem.gradientStandsAlone,
    get gradientIsEstimated() {
      return problem.gradientIsEstimated;
    },
    value: (x, exploring) => -problem.value(x, exploring),
    gradient(x, g) {
      problem.gradient(x, g);
      for (let i = 0; i < g.length; i++) g[i] = -g[i];
    },
    audit: (x, f, g) =>
      problem.audit?.(
        x,
        -f,
        g.map((slope) => -slope),
      ) ?? 'sound',
    sharpen: (steps) => problem.sharpen?.(steps),
    coarsen: (jump) => problem.coarsen?.(jump) ?? false,
  };
}
