import { InputError } from '../../base/errors';
import { OPTIONS, type Options } from '../../base/options';
import type { Outcome } from '../../experiment/types';
import { clamped } from '../../objective/layout';
import { loadObjective } from '../../objective/load';
import { Search } from '../../drivers/restarts/search';
import { cutestProblem } from '../../problems/catalogue';
import { asProblem } from '../../problems/definition';
import { paperStart } from '../../problems/random-start';
import { minimizeProblem } from '../../solve/solve';
import { Checkpoint } from '../checkpoint';
import { dataSeed, mergeOptions, type CutestJob } from '../job';
import { helpWithStarts, runFurtherStarts, type HelpingJob } from './further-starts';
import type { Host } from './host';

export async function solveObjective(job: HelpingJob, host: Host): Promise<Outcome> {
  const { compiled, start, exportName } = job;
  const objective = await loadObjective(compiled, { exportName, ...start, seed: dataSeed(job) });
  const options = mergeOptions(job, objective.options);
  const cancelled = (): boolean => {
    host.channel.beat();
    return host.channel.stopRequested;
  };
  if (job.helps) {
    host.emit({ kind: 'started', options });
    return helpWithStarts(objective, options, job.helps, cancelled);
  }

  const checkpoint = Checkpoint.forVariables(objective);
  // A scattered run is itself one of several starts.
  const search = new Search(objective, start?.scattered ? { ...options, restarts: 0 } : options, {
    cancelled,
    onIteration(record, x, { gradientSource, gradientEvaluations }) {
      checkpoint.save(record, x, gradientSource, gradientEvaluations);
      host.channel.write(record, x.length === 2 ? x[0] : NaN, x.length === 2 ? x[1] : NaN);
    },
  });
  let { x0 } = objective;
  if (job.random) x0 = paperStart(x0.length, seedOf(options));
  if (start?.scattered) x0 = search.start(1);
  host.emit({
    kind: 'started',
    options,
    hash: objective.data?.hashWith(compiled.hash) ?? compiled.hash,
    x0: Array.from(clamped(x0, objective.bounds)),
    files: [...(compiled.files ?? [compiled.path]), ...(objective.data ? [objective.data.path] : [])],
    exportName: objective.exportName,
  });
  host.post({ kind: 'checkpoint', buffer: checkpoint.buffer });

  search.runFirst(x0);
  if (search.canGoOn && search.pending.length > 0) {
    host.emit({ kind: 'provisional', result: search.firstResult() });
    await runFurtherStarts(search, objective, options, job, host);
  }
  return { kind: 'minimum', result: search.finish() };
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
