import type { LandscapeRegion } from './protocol';
import type { Run } from './run';

const MARGIN = 0.18;

/** Where to sample f for the picture of these runs, or undefined where there is nothing safe to draw. */
export function landscapeRegion(runs: Run[]): LandscapeRegion | undefined {
  // An objective that threw, hung or ran off to infinity would only do so again.
  const settled = runs.flatMap((run) =>
    run.outcome?.kind === 'minimum' &&
    ['converged', 'stalled', 'infeasible', 'budget'].includes(run.outcome.result.status)
      ? [{ run, ...run.outcome.result }]
      : [],
  );
  const last = settled.at(-1);
  if (!last || last.run !== runs.at(-1)) return undefined;
  // The samples are of a plain sum of squares over all the points.
  if (last.groups || last.fit?.loss || runs.some(({ input }) => input.path !== last.run.input.path))
    return undefined;
  const { lower = [], upper = [] } = last.bounds ?? {};
  if (last.x.length !== 2 || lower.some((bound, i) => bound === upper[i])) {
    const start = last.run.x0;
    const moved = start?.some((value, i) => value !== last.x[i]);
    return start && moved ? { kind: 'slice', start, solution: last.x } : undefined;
  }
  const [x1, x2] = (['x1', 'x2'] as const).map((column, i): [number, number] => {
    const [from, to] = around(settled.flatMap(({ run, x }) => [run.records.trace[column], [x[i]]]));
    return [Math.max(from, lower[i] ?? -Infinity), Math.min(to, upper[i] ?? Infinity)];
  });
  return [...x1, ...x2].every(Number.isFinite) ? { kind: 'grid', x1, x2 } : undefined;
}

function around(columns: Iterable<number>[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  // A variable that never moved still needs some width.
  const margin = MARGIN * (high - low) || Math.abs(low) / 2 || 1;
  return [low - margin, high + margin];
}
