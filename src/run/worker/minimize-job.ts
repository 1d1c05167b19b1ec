import { InputError } from '../../base/errors';
import { OPTIONS, type Options } from '../../base/options';
import type { Outcome } from '../../experiment/types';
import { loadObjective } from '../../objective/load';
import type { ObjectiveProblem } from '../../objective/types';
import { cutestProblem } from '../../problems/catalogue';
import { asProblem } from '../../problems/definition';
import { paperStart, scatteredStart } from '../../problems/random-start';
import { minimizeProblem } from '../../solver/minimize';
import type { Problem } from '../../solver/types';
import { Checkpoint } from '../checkpoint';
import { dataSeed, mergeOptions, type CutestJob, type ObjectiveJob } from '../job';
import type { Host } from './host';

export async function solveObjective(job: ObjectiveJob, host: Host): Promise<Outcome> {
  const { compiled, start } = job;
  const seed = dataSeed(job);
  const loaded = await loadObjective(compiled, { exportName: job.exportName, x0: start?.x0, seed });
  const options = mergeOptions(job, loaded.options);
  let x0 = loaded.x0;
  if (job.random) x0 = paperStart(x0.length, seedOf(options));
  if (start?.scattered) x0 = scatteredStart(x0, seedOf(options));
  const problem = loaded.problem(options);
  host.emit({
    kind: 'started',
    options,
    hash: compiled.hash,
    x0: Array.from(x0),
    exportName: loaded.exportName,
  });
  return solveWithCheckpoints(problem, x0, options, host);
}

function solveWithCheckpoints(
  problem: ObjectiveProblem,
  x0: Float64Array,
  options: Options,
  host: Host,
): Outcome {
  const checkpoint = Checkpoint.forSize(x0.length);
  host.post({ kind: 'checkpoint', buffer: checkpoint.buffer });
  let gradients = 0;
  const counting: Problem = {
    value(x) {
      host.channel.beat();
      return problem.value(x);
    },
    audit: problem.audit?.bind(problem),
    get gradientIsEstimated() {
      return problem.gradientIsEstimated;
    },
    gradient(x, g) {
      gradients++;
      host.channel.beat();
      problem.gradient(x, g);
    },
  };
  const minimum = minimizeProblem(counting, x0, options, {
    cancelled: () => host.channel.stopRequested,
    onIteration(record, x) {
      checkpoint.save(record, x, problem.gradientSource, gradients);
      host.channel.write(record, x.length === 2 ? x[0] : NaN, x.length === 2 ? x[1] : NaN);
    },
  });
  const warnings = [...problem.warnings, ...minimum.warnings];
  return { kind: 'minimum', result: { ...minimum, warnings, gradientSource: problem.gradientSource } };
}

export function solveCutest(job: CutestJob, host: Host): Outcome {
  const instance = cutestProblem(job.name, job.dataFolder);
  if (!instance) throw new InputError(`${job.name} needs a folder with its measurements.`);
  const options = mergeOptions(job);
  const x0 = job.random ? paperStart(instance.x0.length, seedOf(options)) : instance.x0;
  host.emit({ kind: 'started', options });
  const minimum = minimizeProblem(asProblem(instance), x0, options, {
    cancelled: () => host.channel.stopRequested,
  });
  return { kind: 'minimum', result: { ...minimum, gradientSource: 'supplied' } };
}

function seedOf(options: Options): number {
  return options.seed ?? OPTIONS.seed.default;
}
