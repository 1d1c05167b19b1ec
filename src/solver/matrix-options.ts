import { InputError } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';

/** Refuses a method or line search that only a matrix can have. */
export function refuseMatrixOptions(options: Options): void {
  for (const name of ['method', 'lineSearch'] as const) {
    const matrixOnly: readonly string[] = OPTIONS[name].matrixOnly;
    const value = options[name];
    if (value === undefined || !matrixOnly.includes(value)) continue;
    const others = OPTIONS[name].choices.filter((choice) => !matrixOnly.includes(choice));
    throw new InputError(
      `The ${name} "${value}" is for matrices only. For an objective, use one of ${others.join(', ')}.`,
    );
  }
}
