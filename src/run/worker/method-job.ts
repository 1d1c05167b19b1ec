import { DEFAULTS } from '../../base/resolve-options';
import type { Outcome } from '../../experiment/types';
import { loadMethod } from '../../loader/method-file';
import type { OwnMethod } from '../../methods/own-method';
import type { Code, Declared, MethodJob, OptionLayers } from '../job';

/** The job's method file, run afresh. */
export async function methodOf({
  methodFile,
  settings,
  overrides,
}: OptionLayers & { methodFile?: Code }): Promise<OwnMethod | undefined> {
  const seed = overrides?.seed ?? settings?.seed ?? DEFAULTS.seed;
  return methodFile && loadMethod(methodFile.compiled, seed, methodFile.constants);
}

export async function declare(job: MethodJob): Promise<Outcome & { declared: Declared }> {
  const { options, isWhole } = (await methodOf(job))!;
  return {
    kind: 'none',
    reason: 'cancelled',
    message: 'The file is loaded.',
    declared: { options, isWhole },
  };
}
