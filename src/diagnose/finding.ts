import { brief } from '../base/format';
import type { Point } from './neighbourhood';
import type { ProblemWalk } from '../solver/problem-walk';
import type { Wording } from '../solver/wording';

/** `symmetric` and `flat`: variables that can change, together or singly, at no cost. */
export interface Confirmation {
  kind: 'minimum';
  symmetric: number[];
  flat: number[];
  accuracy?: number[];
  isCorner?: boolean;
  /** Among many variables, the few that carry a weak direction or have gone far from their start. */
  suspects?: number[];
}

/** Why a point is no minimum, or cannot be shown to be one. */
export type Obstacle =
  /** A runaway or a plateau, on which the variables have come `from` other values. */
  | { kind: 'levels off'; variables: number[]; from: ArrayLike<number> }
  | { kind: 'no effect' | 'isolated' | 'unconfirmed'; variables: number[] }
  | { kind: 'steps' | 'jump' | 'noise'; height: number }
  | { kind: 'edge' | 'kink' | 'offset' };

/** What a review found, at the best point that it saw. From a `better` one the run goes on. */
export type Finding = (Confirmation | Obstacle | { kind: 'better'; curvatures?: Float64Array }) & {
  point?: Point;
};

/** From such a point, another start may well do better. */
export const DEAD_ENDS: Finding['kind'][] = ['levels off', 'no effect', 'unconfirmed'];

/** The cause, and what to do about it. */
export function explain(obstacle: Obstacle, { x, problem }: ProblemWalk, words: Wording): string {
  switch (obstacle.kind) {
    case 'levels off': {
      const { variables, from } = obstacle;
      const limit = (i: number): string =>
        Math.abs(x[i]) < Math.abs(from[i]) && x[i] * from[i] >= 0 ? '0' : x[i] > from[i] ? '+∞' : '−∞';
      const moves = words.list(variables, (i) => `${words.name(i)} → ${limit(i)}`);
      return (
        `This is no ${words.optimum}: f only levels off, on a plateau, as ${moves}${variables.length > 1 ? ' run off together' : ''}. ` +
        `Try other starts. If none does better there may be no ${words.optimum} at finite values, as with separated classes: add bounds or a penalty.`
      );
    }
    case 'no effect':
      return `This is no ${words.optimum} but a plateau, where f does not depend on ${words.list(obstacle.variables)}. Try other starts.`;
    case 'isolated': {
      const where =
        words.list(obstacle.variables, (i) => `${words.name(i)} = ${brief(x[i])}`) || 'this point';
      return `f is NaN or infinite on both sides of ${where}, so this is no ${words.optimum}. Look for text among the numbers, which + joins, or for a variable used as an index.`;
    }
    case 'unconfirmed':
      return `f is nearly level along a valley in ${words.list(obstacle.variables)} that is too narrow to follow, so no ${words.optimum} is confirmed. Try other starts, or fix a variable.`;
    case 'edge':
      return `f is not finite just beyond this point, so it may be best, or go on for ever, at the edge of its domain. ${problem.bounds ? 'Tighten the' : 'Export'} bounds to keep the variables inside.`;
    case 'jump':
      return `f jumps by about ${brief(obstacle.height)} close to this point, as at a penalty wall. If that is a limit on a variable, export it as bounds.`;
    case 'steps':
      return `f moves in steps of about ${brief(obstacle.height)}, through rounding, a table or a time step, and they hide any further gain. Make the steps finer.`;
    case 'noise':
      return `f has noise or rounding of about ${brief(obstacle.height)}, which hides any further gain. Compute f more precisely.`;
    case 'offset':
      return `f is so large beside its changes that differences cannot place the ${words.optimum} well. Take the constant out of f, or supply its gradient.`;
    case 'kink':
      return `f may not be smooth here: it seems to have a kink (abs, max or a branch), at which no ${words.optimum} could be confirmed. This is the best point found.`;
  }
}
