// From a fit back to its data.
import { basename } from 'node:path';
import type { Run } from '../../../run/run';
import { reveal } from '../../documents';
import type { Experiment } from '../../experiments/experiment';
import { notifyBriefly } from '../../notify';
import { mentionedFiles } from '../../source/mentioned-files';

const nameOf = ({ latest }: Run): string | undefined =>
  latest?.kind === 'minimum' ? latest.result.fit?.file : undefined;

/** A result holds the file's name alone, since it may be opened on another machine. */
export function dataFileOf(experiment: Experiment, run: Run): string | undefined {
  const name = nameOf(run);
  return (
    name &&
    [...mentionedFiles([run.input.path]), ...experiment.files.keys()].find((path) => basename(path) === name)
  );
}

export async function revealPoint(experiment: Experiment, run: Run, line: number): Promise<void> {
  const file = dataFileOf(experiment, run);
  if (file && !/\.xls[xm]$/i.test(file)) await reveal({ file, line });
  else notifyBriefly(`That is ${file ? 'row' : 'line'} ${line} of ${nameOf(run)}`);
}
