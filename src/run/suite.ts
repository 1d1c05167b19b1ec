import { METHOD_LABELS, OPTIONS, type Options } from '../base/options';
import type { Outcome, SuiteRow, SuiteSolver } from '../experiment/types';
import type { Compiler } from '../loader/compiler';
import { NEEDS_DATA, PROBLEM_SIZES } from '../problems/names';
import { paperCounts } from '../problems/paper-counts';
import { refuseMatrixOptions } from '../solver/matrix-options';
import { mergeOptions, outcomeOfError, type Job } from './job';
import type { RunEvent, SuiteRequest } from './protocol';
import { laneCount, sideBySide } from './side-by-side';
import { suiteMembers, type Member } from './suite-members';

/** For each run of a suite, unless the options say otherwise. */
const TIME_LIMIT = 60;
/** Enough for V8 to optimise a problem's code, whichever ends first. A much longer run hardly feels that. */
const REHEARSAL = { seconds: 0.1, runs: 8 };

/** The options that would change the counts, as the recipe `paper` has them. */
export const PAPERS_OPTIONS: Options = {
  stop: 'paper',
  tolerance: 1e-6,
  memory: 5,
  lineSearch: 'mals',
  sigma: OPTIONS.sigma.default,
  mu: OPTIONS.mu.default,
  backtrack: OPTIONS.backtrack.default,
  lipschitz0: OPTIONS.lipschitz0.default,
};

/** What a row takes of a result, besides what every row has. The rest grows with the problem. */
const OPTIONAL_FIELDS = ['calls', 'location', 'remedy'];

export interface SuiteHost {
  readonly stopped: boolean;
  readonly compiler: Compiler;
  perform(job: Job, onEvent: (event: RunEvent) => void): Promise<Outcome>;
}

/**
 * Runs each problem with each solver, as jobs of their own, so that no failure reaches the next. They go side by
 * side, unless the times of several solvers are to be compared and the option `threads` does not ask for it.
 */
export async function runSuite(
  request: SuiteRequest,
  host: SuiteHost,
  onEvent: (event: RunEvent) => void,
): Promise<Outcome> {
  const { solvers } = request;
  const options = mergeOptions(request);
  for (const solver of solvers) refuseMatrixOptions({ ...options, ...solver });
  const runs = suiteMembers(request.problems).flatMap((member) =>
    solvers.map((solver) => ({ member, solver })),
  );
  const lanes = solvers.length > 1 ? (options.threads ?? 1) : laneCount(options);
  const total = runs.length;
  const rows: SuiteRow[] = [];
  let reported = 0;
  await sideBySide(runs, lanes, async ({ member, solver }, index) => {
    if (host.stopped) return;
    const activity = `${member.name}, ${METHOD_LABELS[solver.method]}`;
    onEvent({ kind: 'progress', activity, fraction: reported / total });
    rows[index] = await runMember(
      member,
      solver,
      request,
      host,
      (event) => event.kind === 'log' && onEvent(event),
    );
    while (rows[reported]) onEvent({ kind: 'row', row: rows[reported++], done: reported, total });
  });
  return { kind: 'suite', rows, cancelled: host.stopped };
}

/** The paper printed its counts for its own recipe, unchanged, from random starts. */
function isPapersExperiment(request: SuiteRequest, { recipe }: SuiteSolver): boolean {
  const options = mergeOptions(request);
  const unchanged = Object.entries(PAPERS_OPTIONS).every(
    ([name, value]) => (options[name as keyof Options] ?? value) === value,
  );
  return recipe === 'paper' && request.starts === 'random' && unchanged;
}

/** CUTEst problems share a thread, so the first solver would pay for optimising the code that the others then use. */
async function rehearse(job: Job, host: SuiteHost): Promise<void> {
  for (let run = 0, timeLimit = REHEARSAL.seconds; run < REHEARSAL.runs && timeLimit > 0; run++) {
    const outcome = await host.perform({ ...job, overrides: { ...job.overrides, timeLimit } }, () => {});
    timeLimit -= outcome.kind === 'minimum' ? outcome.result.seconds : Infinity;
  }
}

async function runMember(
  { name, path }: Member,
  solver: SuiteSolver,
  request: SuiteRequest,
  host: SuiteHost,
  onEvent: (event: RunEvent) => void,
): Promise<SuiteRow> {
  const { dataFolder } = request;
  const blank: SuiteRow = {
    name,
    n: path ? 0 : PROBLEM_SIZES[name],
    status: 'failed',
    message: '',
    warnings: [],
    ...solver,
    iterations: 0,
    evaluations: 0,
    aggregations: 0,
    seconds: 0,
    f: NaN,
    gradientNorm: NaN,
    gradientEvaluations: 0,
    gradientSource: 'supplied',
    paper: paperCounts(name, solver.method),
    asInPaper: isPapersExperiment(request, solver) || undefined,
  };
  if (NEEDS_DATA.includes(name) && dataFolder === undefined) {
    return {
      ...blank,
      skipped: true,
      message: `Skipped: it needs the measurements in ${name}.json. Name their folder (--data).`,
    };
  }

  const common = {
    settings: { timeLimit: TIME_LIMIT, ...request.settings },
    overrides: { ...request.overrides, ...solver },
    random: request.starts === 'random',
  };
  const makeJob = async (): Promise<Job> =>
    path
      ? { kind: 'objective', compiled: await host.compiler.compile({ path }), ...common }
      : { kind: 'cutest', name, dataFolder, ...common };
  if (!path && request.solvers.length > 1) await rehearse(await makeJob(), host);
  const outcome = await makeJob().then((job) => host.perform(job, onEvent), outcomeOfError);
  if (outcome.kind === 'minimum') {
    const { result } = outcome;
    const summary = Object.entries(result).filter(
      ([field]) => field in blank || OPTIONAL_FIELDS.includes(field),
    );
    return { ...blank, ...Object.fromEntries(summary), n: result.x.length };
  }
  if (outcome.kind !== 'none') return blank;
  const { reason, message, location } = outcome;
  return { ...blank, status: reason === 'refused' ? 'failed' : reason, message, location };
}
