import { InputError } from '../base/errors';
import { namedFiles } from '../experiment/output-path';
import { mergeShards, type Part } from '../experiment/shards';
import type { StoredExperiment } from '../experiment/types';
import type { Arguments } from './arguments';
import { readExperiment, saveExperiment } from './journal';
import { checkOutputs, protectInputs, saveOutputs } from './outputs';

interface Shown {
  experiment: StoredExperiment;
  /** Such as the shards that are missing. */
  warnings: string[];
  save: () => Promise<void>;
}

/** Reads a saved experiment, or merges the shards of one. */
export async function openSaved({ operands, flags, options }: Arguments): Promise<Shown> {
  if (operands.length === 0)
    throw new InputError('show takes one file or more, and got none. See aggmbfgs --help.');
  checkOutputs(flags);
  const parts: Part[] = [];
  for (const file of operands) parts.push({ file, experiment: await readExperiment(file) });
  const { experiment, lack } = mergeShards(parts);
  protectInputs(flags, [...operands, ...new Set(experiment.runs.flatMap(({ input }) => namedFiles(input)))]);
  const unused = Object.keys(options).map((name) => `The option ${name} has no effect: show runs nothing.`);
  return {
    experiment,
    warnings: lack ? [lack, ...unused] : unused,
    async save() {
      if (flags.output) await saveExperiment(flags.output, experiment);
      await saveOutputs(experiment, flags);
    },
  };
}
