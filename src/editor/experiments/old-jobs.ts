// What Run again repeats, from the entries of releases 0.1 and 0.2. They kept a suite as one job, and no settings.
import type { Method, Options, Recipe } from '../../base/options';
import { isAsInPaper } from '../../experiment/paper';
import { planRuns } from '../../experiment/plan';
import { suiteProblems } from '../../experiment/suite';
import type { RunRequest, StoredRun } from '../../experiment/types';
import { requestOf } from '../../run/run';
import type { Settings } from './experiment';

export interface SuiteJob {
  kind: 'suite';
  problems: string[];
  solvers: { method: Method; recipe: Recipe }[];
  starts: 'standard' | 'random';
  dataFolder?: string;
  overrides: Options;
}

/** Also marks the runs that had the paper's starts, which release 0.1 noted in the job alone. */
export function requestsOfJobs(jobs: (RunRequest | SuiteJob)[], runs: StoredRun[]): RunRequest[] {
  const [job] = jobs;
  if (job?.kind !== 'suite') return job ? (jobs as RunRequest[]) : runs.map(requestOf);
  for (const run of job.starts === 'random' ? runs : []) {
    run.start = { random: true };
    run.asInPaper ||= isAsInPaper(run) || undefined;
  }
  const hasRecipes = new Set(job.solvers.map(({ recipe }) => recipe)).size > 1;
  try {
    return suiteProblems(job.problems, job).flatMap((problem) =>
      job.solvers.flatMap(({ method, recipe }) =>
        planRuns([{ ...problem, overrides: job.overrides }], {
          options: { method: [method], recipe: hasRecipes ? [recipe] : recipe },
        }),
      ),
    );
  } catch {
    // One of its files has gone. That problem's row will say so.
    return runs.map(requestOf);
  }
}

/** What the first run had beyond what it asked for. */
export function settingsOfRuns([request]: RunRequest[], [run]: StoredRun[]): Settings {
  if (!request || !run) return {};
  const options = Object.entries(run.options).filter(([name]) => !(name in request.overrides));
  return { [request.kind]: Object.fromEntries(options) };
}
