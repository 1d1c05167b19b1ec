import type { Outcome, RunRequest } from '../experiment/types';
import type { Compiler } from '../loader/compiler';
import { namesOwnedBy, ownerOf } from './constants';
import { codeOf, type CutestJob, type Job } from './job';
import { prepareJobs, type Prepared, type Surround } from './jobs';
import type { RunEvent } from './protocol';
import { Run } from './run';
import { withSharedRule } from './shared-rule';
import { laneCount, sideBySide } from './side-by-side';
import { Supervisor } from './supervisor';
import type { Threads } from './threads';

/** Enough for V8 to optimise a problem's code, whichever ends first. A much longer run hardly feels that. */
const REHEARSAL = { seconds: 0.1, runs: 8 };
const STOPPED: Outcome = {
  kind: 'none',
  reason: 'cancelled',
  message: 'Stopped on request, before the solver started.',
};

export interface Watcher {
  /** Asked for each input once, before the first run, so that an edit does not reach the later ones. It may refuse. */
  surround?: Surround;
  /** Asked when a run's turn comes. */
  wants?(request: RunRequest, index: number): boolean;
  onBegin?(run: Run): void;
  /** The run has taken the event in. */
  onEvent?(run: Run, event: RunEvent): void;
  onEnd?(run: Run): void;
}

/** Runs that were asked for together. Each is a job of its own, so that no failure reaches the next. */
export class Batch {
  /** Those that took place, in the order of the requests. Never rejects. */
  readonly runs: Promise<Run[]>;
  private isStopped = false;
  private readonly running = new Set<Supervisor>();

  constructor(
    requests: RunRequest[],
    private readonly watcher: Watcher,
    private readonly compiler: Compiler,
    private readonly threads: Threads,
  ) {
    // No event comes before the caller has its batch.
    this.runs = Promise.resolve().then(() => this.runAll(requests));
  }

  /** Those that have begun end with their best point. The rest do not run. */
  stop(): void {
    this.isStopped = true;
    for (const supervisor of this.running) supervisor.stop();
  }

  private async runAll(requests: RunRequest[]): Promise<Run[]> {
    const { watcher } = this;
    const jobs = prepareJobs(requests, watcher.surround ?? (() => Promise.resolve({})), this.compiler).then(
      (prepared) => withSharedRule(prepared, (job) => this.perform(job, () => {})),
    );
    // The thread starts while the files compile.
    this.threads.prepare();
    const isTimed = comparesTimes(requests);
    const lanes = isTimed ? (requests[0].overrides.threads ?? 1) : laneCount(requests[0]?.overrides ?? {});
    const runs: Run[] = [];
    const order = isTimed ? takingTurns(requests) : [...requests.keys()];
    await sideBySide(order, lanes, async (index) => {
      const request = requests[index];
      if ((this.isStopped && runs.length > 0) || watcher.wants?.(request, index) === false) return;
      const run = new Run(request, index);
      runs.push(run);
      watcher.onBegin?.(run);
      run.finish(await this.carryOut(run, (await jobs)[index], isTimed));
      watcher.onEnd?.(run);
    });
    this.threads.retire(this);
    return runs.sort((a, b) => a.index - b.index);
  }

  private async carryOut(run: Run, job: Prepared, isTimed: boolean): Promise<Outcome> {
    if (job.kind === 'none') return job;
    const onEvent = (event: RunEvent): void => {
      run.apply(event);
      this.watcher.onEvent?.(run, event);
    };
    run.options = { ...job.settings, ...job.overrides };
    if (job.methodFile) {
      const { compiled } = job.methodFile;
      const methodConstants = namesOwnedBy(ownerOf(compiled), run.input.constants);
      run.input = { ...run.input, methodHash: compiled.hash, methodConstants };
    }
    onEvent({
      kind: 'files',
      files: codeOf(job).flatMap(({ compiled }) => compiled.files ?? [compiled.path]),
    });
    if (isTimed && job.kind === 'cutest' && !job.methodFile) await this.rehearse(job);
    return this.perform(job, onEvent);
  }

  /** Runs share a thread, so the first method would pay for optimising the code that the others then use. */
  private async rehearse(job: CutestJob): Promise<void> {
    for (let run = 0, timeLimit = REHEARSAL.seconds; run < REHEARSAL.runs && timeLimit > 0; run++) {
      const outcome = await this.perform({ ...job, overrides: { ...job.overrides, timeLimit } }, () => {});
      timeLimit -= outcome.kind === 'minimum' ? outcome.result.seconds : Infinity;
    }
  }

  private async perform(job: Job, onEvent: (event: RunEvent) => void): Promise<Outcome> {
    if (this.isStopped) return STOPPED;
    const supervisor = new Supervisor(this.threads, job, onEvent, this);
    this.running.add(supervisor);
    return supervisor.outcome.finally(() => this.running.delete(supervisor));
  }
}

/** The times of several methods are set side by side, so their runs must not compete for the cores. */
function comparesTimes(requests: RunRequest[]): boolean {
  // The seed is the one option that makes no other method of a suite's.
  const methods = requests.map(({ methodFile, inSuite, overrides }) =>
    JSON.stringify([methodFile, inSuite ? { ...overrides, seed: 0 } : [overrides.method, overrides.recipe]]),
  );
  return new Set(methods).size > 1;
}

/** The first run of a problem is some 20% slower, even after a rehearsal, so the methods take turns at going first. */
function takingTurns(requests: RunRequest[]): number[] {
  const problems = new Map<string, number[]>();
  requests.forEach(({ cutest, path }, index) => {
    if (!problems.has(cutest ?? path)) problems.set(cutest ?? path, []);
    problems.get(cutest ?? path)!.push(index);
  });
  return [...problems.values()].flatMap((runs, turn) => runs.map((_, k) => runs[(k + turn) % runs.length]));
}
