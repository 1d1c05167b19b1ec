// The paper's own experiment, beside whose runs its printed counts are shown.
import type { Options } from '../base/options';
import type { StoredRun } from './types';

/** The options that would change the counts, as the paper has them. */
export const PAPERS_OPTIONS: Options = {
  recipe: 'paper',
  stop: 'paper',
  tolerance: 1e-6,
  memory: 5,
  lineSearch: 'mals',
  sigma: 0.2,
  mu: 1,
  backtrack: 0.3,
  lipschitz0: 1,
};

/** The paper printed its counts for its own recipe, unchanged, from random starts. */
export function isAsInPaper({
  input,
  options,
  start,
}: Pick<StoredRun, 'input' | 'options' | 'start'>): boolean {
  const isUnchanged = Object.entries(PAPERS_OPTIONS).every(
    ([name, value]) => (options[name as keyof Options] ?? value) === value,
  );
  const isPlain = input.cutest !== undefined && !input.methodFile && !input.constants && !options.restarts;
  return isPlain && options.recipe === 'paper' && start?.random === true && isUnchanged;
}
