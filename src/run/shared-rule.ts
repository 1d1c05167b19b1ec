// Runs that are compared end by one stopping rule.
import type { Options } from '../base/options';
import type { Outcome } from '../experiment/types';
import type { Declared, MethodJob } from './job';
import type { Prepared } from './jobs';

/**
 * The rule is the paper's wherever a whole method or the paper's recipe takes part. The option `stop` wins over this;
 * in a method file it speaks for all runs. Only running a file tells what it exports, so `perform` does that first.
 */
export async function withSharedRule(
  prepared: Prepared[],
  perform: (job: MethodJob) => Promise<Outcome & { declared?: Declared }>,
): Promise<Prepared[]> {
  const jobs = prepared.filter((job) => job.kind !== 'none');
  const keys = jobs.map(
    ({ methodFile: file }) => file && JSON.stringify([file.compiled.path, file.constants]),
  );
  const declared = new Map<string | undefined, Declared | undefined>();
  const withoutOptions = new Map<string, Declared | undefined>();
  for (const [index, { methodFile, settings, overrides }] of jobs.entries()) {
    const key = keys[index];
    if (!methodFile || declared.has(key) || overrides?.stop || keys.every((other) => other === key)) continue;
    // Constants can change the options that a file exports, but hardly anything else.
    const { path } = methodFile.compiled;
    const found = withoutOptions.has(path)
      ? withoutOptions.get(path)
      : (await perform({ kind: 'method', methodFile, settings, overrides })).declared;
    if (Object.keys(found?.options ?? {}).length === 0) withoutOptions.set(path, found);
    declared.set(key, found);
  }

  const files = [...declared.values()];
  const stated = new Set(files.flatMap((file) => file?.options.stop ?? []));
  const recipes = new Set(
    jobs.map(
      ({ settings, overrides }, index) =>
        overrides?.recipe ?? declared.get(keys[index])?.options.recipe ?? settings?.recipe,
    ),
  );
  const under = (layer: 'settings' | 'overrides', stop: Options['stop']): Prepared[] =>
    prepared.map((job) => (job.kind === 'none' ? job : { ...job, [layer]: { stop, ...job[layer] } }));
  if (stated.size > 0) return under('overrides', stated.has('paper') ? 'paper' : 'tuned');
  const isMixed = files.some((file) => file?.isWhole) || (recipes.has('paper') && recipes.size > 1);
  return isMixed ? under('settings', 'paper') : prepared;
}
