import { InputError } from '../../base/errors';
import { counted } from '../../base/format';
import type { Outcome } from '../../experiment/types';
import { objectiveFromInstance } from '../../objective/from-functions';
import { clamped } from '../../objective/layout';
import { loadObjective } from '../../objective/load';
import { Minimization } from '../../objective/minimize';
import type { LoadedObjective } from '../../objective/define';
import { cutestProblem } from '../../problems/catalogue';
import { paperStart } from '../../problems/random-start';
import { Checkpoint } from '../checkpoint';
import { dataSeed } from '../job';
import { helpWithStarts, runFurtherStarts, type MinimizeJob } from './further-starts';
import type { Host } from './host';
import { methodOf } from './method-job';

export async function solveObjective(job: MinimizeJob, host: Host): Promise<Outcome> {
  const objective = await objectiveOf(job);
  const cancelled = (): boolean => {
    host.channel.beat();
    return host.channel.stopRequested;
  };
  if (job.helps) return helpWithStarts(objective, job.helps, host, cancelled);

  const method = await methodOf(job);
  const file = job.kind === 'objective' ? job : undefined;
  // Only the user's code may have to be ended by force.
  const checkpoint = (file ?? job.methodFile) && Checkpoint.forVariables(objective);
  // A scattered run is itself one of several starts.
  const isScattered = job.start?.scattered;
  const overrides = isScattered ? { ...job.overrides, restarts: 0 } : job.overrides;
  const run = new Minimization(
    objective,
    { settings: job.settings, overrides, method },
    {
      cancelled,
      onIteration(record, x) {
        checkpoint?.save(record, x, run.series.gradientSource);
        host.channel.write(record, x.length === 2 ? x[0] : NaN, x.length === 2 ? x[1] : NaN);
      },
    },
  );
  const { search, options } = run;
  let { x0 } = objective;
  if (job.start?.random) x0 = paperStart(x0.length, run.series.options.seed);
  if (isScattered) x0 = search.start(1);
  const compiled = file?.compiled;
  host.emit({
    kind: 'started',
    options,
    x0: Array.from(clamped(x0, objective.bounds)),
    ...(compiled && {
      hash: objective.data?.hashWith(compiled.hash) ?? compiled.hash,
      files: [...(compiled.files ?? [compiled.path]), ...(objective.data ? [objective.data.path] : [])],
      exportName: objective.exportName,
    }),
  });
  if (checkpoint) host.post({ kind: 'checkpoint', buffer: checkpoint.buffer });

  await run.step(() => search.runFirst(x0));
  if (search.canGoOn && search.pending.length > 0) {
    host.emit({ kind: 'provisional', result: run.resultOf(await run.step(() => search.firstAnswer())) });
    await runFurtherStarts(run, job, host);
  }
  return { kind: 'minimum', result: await run.step(() => run.finish()) };
}

export async function objectiveOf(job: MinimizeJob): Promise<LoadedObjective> {
  if (job.kind === 'objective') {
    const { compiled, exportName, constants, start } = job;
    return loadObjective(compiled, {
      exportName,
      constants,
      x0: start?.x0,
      named: start?.named,
      seed: dataSeed(job),
    });
  }
  const instance = cutestProblem(job.name, job.dataFolder, job.n);
  if (!instance) throw new InputError(`${job.name} needs a folder with its measurements.`);
  const { x0, named } = job.start ?? {};
  if (named || (x0 && x0.length !== job.n))
    throw new InputError(`The start of ${job.name} must be ${counted(job.n, 'number')}, with no names.`);
  return objectiveFromInstance(x0 ? { ...instance, x0: Float64Array.from(x0) } : instance);
}
