// With constraints the driver takes its own steps, and always reviews the answer.
import type { OptionName, Options } from '../../base/options';

const OF_LINE_SEARCHES: OptionName[] = ['lineSearch', 'sigma', 'mu', 'backtrack', 'lipschitz0'];

/** Those of the options that have an effect on such a run. */
export function optionsInUse(options: Options): Options {
  const kept = Object.entries(options).filter(([name]) => !OF_LINE_SEARCHES.includes(name as OptionName));
  return { ...Object.fromEntries(kept), ...(options.stop && { stop: 'tuned' }) };
}

/** A warning for each of the others. */
export function idleOptionWarnings(chosen: Options): string[] {
  const inUse = optionsInUse(chosen);
  return (Object.keys(chosen) as OptionName[])
    .filter((name) => inUse[name] !== chosen[name])
    .map(
      (name) => `The option ${name} has no effect: constraints have their own line search and stopping rule.`,
    );
}
