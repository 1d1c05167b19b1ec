import { MOST_VARIABLES } from '../fit/uncertainty';
import type { Minimum } from '../solver/types';
import { listed } from '../base/describe';
import type { Layout } from './layout';
import { variableName } from './variable-names';

/** Says why standard errors are missing. `undetermined` is undefined where they could not be looked into at all. */
export function uncertaintyWarnings(
  { x, status }: Minimum,
  undetermined: number[] | undefined,
  { names }: Layout,
): string[] {
  if (undetermined?.length) {
    const [which, them] = undetermined.length === 1 ? ['it has', 'it'] : ['they have', 'one of them'];
    const variables = listed(undetermined.map((j) => variableName(names, j)));
    return [
      `The data do not determine ${variables}, so ${which} no standard error. Fix ${them}, or simplify the model.`,
    ];
  }
  if (undetermined || status !== 'converged') return [];
  const cause =
    x.length > MOST_VARIABLES
      ? `they are found for at most ${MOST_VARIABLES} variables`
      : 'the slopes at the solution could not be found';
  return [`There are no standard errors: ${cause}.`];
}
