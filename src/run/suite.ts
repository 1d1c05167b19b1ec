import { METHOD_LABELS } from '../base/options';
import type { Outcome, SuiteRow, SuiteSolver } from '../experiment/types';
import type { Compiler } from '../objective/compiler';
import { NEEDS_DATA, PROBLEM_SIZES } from '../problems/names';
import { paperCounts } from '../problems/paper-counts';
import { refuseMatrixOptions } from '../solver/matrix-options';
import { mergeOptions, outcomeOfError, type Job } from './job';
import type { RunEvent, SuiteRequest } from './protocol';
import { suiteMembers, type Member } from './suite-members';

/** For each run of a suite, unless the options say otherwise. */
const TIME_LIMIT = 60;

export interface SuiteHost {
  readonly stopped: boolean;
  readonly compiler: Compiler;
  perform(job: Job, onEvent: (event: RunEvent) => void): Promise<Outcome>;
}

/** Runs each problem with each solver, as jobs of their own, so that no failure reaches the next. */
export async function runSuite(
  request: SuiteRequest,
  host: SuiteHost,
  onEvent: (event: RunEvent) => void,
): Promise<Outcome> {
  for (const solver of request.solvers) refuseMatrixOptions({ ...mergeOptions(request), ...solver });
  const members = suiteMembers(request.problems);
  const total = members.length * request.solvers.length;
  const rows: SuiteRow[] = [];
  for (const member of members) {
    for (const solver of request.solvers) {
      if (host.stopped) return { kind: 'suite', rows, cancelled: true };
      onEvent({
        kind: 'progress',
        activity: `${member.name}, ${METHOD_LABELS[solver.method]}`,
        fraction: rows.length / total,
      });
      const row = await runMember(
        member,
        solver,
        request,
        host,
        (event) => event.kind === 'log' && onEvent(event),
      );
      rows.push(row);
      onEvent({ kind: 'row', row, done: rows.length, total });
    }
  }
  return { kind: 'suite', rows, cancelled: host.stopped };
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
  const outcome = await makeJob().then((job) => host.perform(job, onEvent), outcomeOfError);
  if (outcome.kind === 'minimum') {
    const { x, ...result } = outcome.result;
    return { ...blank, ...result, n: x.length };
  }
  if (outcome.kind !== 'none') return blank;
  const { reason, message, location } = outcome;
  return { ...blank, status: reason === 'refused' ? 'failed' : reason, message, location };
}
