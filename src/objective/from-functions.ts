import type { Options } from '../base/options';
import { CheckedProblem } from './checked-problem';
import type { ObjectiveFunctions, ObjectiveProblem } from './types';
import { UserFunctions } from './user-functions';

export type { ObjectiveFunctions, ObjectiveProblem };

/** A problem from functions whose source is not at hand: the supplied gradient, else differences. */
export function problemFromFunctions(
  objective: ObjectiveFunctions,
  size: number,
  options: Options,
): ObjectiveProblem {
  return new CheckedProblem(new UserFunctions(objective, size), options);
}
