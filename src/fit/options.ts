import { FIT_OPTIONS, type Options } from '../base/options';

/** A warning for each of `chosen` that has no effect because the objective is a fit, or is none. */
export function idleFitOptions(chosen: Options, options: Options, isFit: boolean): string[] {
  if (isFit)
    return chosen.likelihood
      ? ['The option likelihood is ignored: a fit has standard errors without it.']
      : [];
  return FIT_OPTIONS.filter(
    (name) => chosen[name] !== undefined && !(name === 'intervals' && options.likelihood),
  ).map(
    (name) =>
      `The option ${name} has no effect: it is for fits${name === 'intervals' ? ' and likelihoods' : ''}, and this objective is none.`,
  );
}
