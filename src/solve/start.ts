// What a run has to say about its start.
import { EvaluationError } from '../base/errors';
import { brief } from '../base/format';
import { Random } from '../base/random';
import { clamp } from '../solver/bounded-walk';
import type { Problem } from '../solver/types';
import type { Wording } from '../solver/wording';

/** Other points at which f is tried, when it is NaN at the start. */
const OTHER_POINTS = 24;

/** The note for a start that had to be moved into its bounds, if it had. */
export function movedStartNote(given: ArrayLike<number>, start: Float64Array, words: Wording): string[] {
  const moved = [...start.keys()].filter((i) => start[i] !== given[i]);
  if (moved.length === 0) return [];
  const moves = words.list(moved, (i) => `${words.name(i)} from ${brief(given[i])} to ${brief(start[i])}`);
  return [`The start was outside its bounds, and was moved in: ${moves}.`];
}

/** Tells a start outside f's domain from an f that is NaN whatever x is. `f` is the user's value there. */
export function explainUndefinedStart(problem: Problem, x0: Float64Array, f: number): string {
  const opening = `f is ${f} at the start`;
  if (!Number.isNaN(f) || !isAlwaysNaN(problem, x0)) return `${opening}. Choose an x0 where f is finite.`;
  return (
    `${opening}, and at ${OTHER_POINTS} other points of all sizes and signs. So look at the data, not at x0: ` +
    'a blank line, a header, a missing value or an index past the end gives NaN.'
  );
}

/** Domains mostly ask for positive, small or ordered values, so the points are of those kinds and of none. */
function isAlwaysNaN(problem: Problem, x0: Float64Array): boolean {
  const random = new Random(0);
  for (let k = 0; k < OTHER_POINTS; k++) {
    const size = 10 ** (k % 6) / 100;
    const kind = Math.floor(k / 6);
    const point = x0.map((start) => {
      const draw = size * random.uniform();
      return kind < 2 ? draw : kind === 2 ? start + size * random.normal() : -draw;
    });
    if (kind === 1) point.sort();
    try {
      if (!Number.isNaN(problem.value(problem.bounds ? clamp(point, problem.bounds) : point, true)))
        return false;
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
    }
  }
  return true;
}
