// Which runs ended at another minimum than the best. To be quick to a worse answer is no win.
import { stopsByPaper } from '../../base/options';
import { traceLength } from '../../experiment/trace';
import type { StoredRun } from '../../experiment/types';

/** Of f's size: differences that the stopping rule cannot tell. */
const RESOLUTION = { paper: 1e-3, tuned: 1e-6 };
/** A run may have this many times the fall of its last tenth still before it. That covers a gap that shrinks as 1/√k. */
const STILL_TO_FALL = 30;

/** What the run tried to make small, at its end or for a value of its trace. NaN where that is no single number. */
export function levelOf({ outcome, options }: StoredRun, f?: number): number {
  if (outcome.kind === 'minimum') return (options.maximize ? -1 : 1) * (f ?? outcome.result.f);
  const isLargest =
    outcome.kind === 'eigenvalue' && outcome.result.quantity === 'largest-algebraic' && f === undefined;
  return isLargest ? -outcome.result.eigenvalue : NaN;
}

/** For the runs of one problem: whether each converged clearly above another that converged. */
export function endedHigher(runs: StoredRun[]): boolean[] {
  const levels = runs.map((run) =>
    'result' in run.outcome && run.outcome.result.status === 'converged' ? levelOf(run) : NaN,
  );
  const best = levels.reduce((least, level) => (level < least ? level : least), Infinity);
  return runs.map((run, k) => {
    const fall = levelOf(run, run.trace.f[0] ?? NaN) - best;
    const size = Math.max(Math.abs(best), fall < 1 ? fall : 1);
    const resolution = RESOLUTION[stopsByPaper(run.options) ? 'paper' : 'tuned'] * size;
    return levels[k] - best > Math.max(resolution, remainingFall(run) || 0);
  });
}

/** How much lower the run might have gone in the same valley, judged by how f and its gradient were falling. */
function remainingFall({ trace }: StoredRun): number {
  const last = traceLength(trace) - 1;
  const from = trace.iteration.findLastIndex((iteration) => iteration <= 0.9 * trace.iteration[last]);
  const slowing = Math.min(1, trace.gradientNorm[last] / trace.gradientNorm[from]);
  return STILL_TO_FALL * Math.abs(trace.f[from] - trace.f[last]) * slowing;
}
