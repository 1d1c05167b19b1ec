import type { Line } from '../walk';

/** What a search knows before its first trial. */
export interface SearchStart {
  /** gᵀd, which is negative. */
  readonly slope: number;
  readonly direction: Float64Array;
  /** sᵀȳ/sᵀs of the last step; NaN before the first. */
  readonly curvature: number;
}

/**
 * Finds a step along a line, or returns 0 if there is none. The step is the line's last trial, and both f and
 * the slope are finite there.
 */
export type LineSearch = (line: Line, start: SearchStart) => number;

/** The same, where the search is told the point and the iteration too. */
export type StepSearch = (
  line: Line,
  start: SearchStart & { x: Float64Array; record: { f: number; iteration: number } },
) => number;
