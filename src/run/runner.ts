import type { Landscape, Outcome } from '../experiment/types';
import { Compiler } from '../loader/compiler';
import { outcomeOfError, type ConsoleTarget, type Job } from './job';
import type { LandscapeRequest, RunEvent, RunHandle, Runner, RunRequest } from './protocol';
import { runSuite, type SuiteHost } from './suite';
import { Supervisor } from './supervisor';
import { Threads } from './threads';

const LANDSCAPE_SECONDS = 5;
const STOPPED: Outcome = {
  kind: 'none',
  reason: 'cancelled',
  message: 'Stopped on request, before the solver started.',
};

export function createRunner(distFolder: string, consoleTarget: ConsoleTarget = 'events'): Runner {
  return new ThreadRunner(new Compiler(distFolder), new Threads(distFolder, consoleTarget));
}

class ThreadRunner implements Runner {
  constructor(
    private readonly compiler: Compiler,
    private readonly threads: Threads,
  ) {}

  start(request: RunRequest, onEvent: (event: RunEvent) => void): RunHandle {
    const run = new Run(this.compiler, this.threads);
    // No event comes before the caller has its handle.
    const outcome = Promise.resolve().then(() => run.carryOut(request, onEvent));
    return { outcome, stop: () => run.stop() };
  }

  async sampleLandscape({ source, ...request }: LandscapeRequest): Promise<Landscape | undefined> {
    const compiled = await this.compiler.compile(source).catch(() => undefined);
    if (!compiled) return undefined;
    const job: Job = { kind: 'landscape', compiled, ...request, overrides: { timeLimit: LANDSCAPE_SECONDS } };
    const supervisor = new Supervisor(this.threads, job, () => {});
    await supervisor.outcome;
    return supervisor.landscape;
  }

  warmUp(): void {
    this.compiler.warmUp();
    this.threads.warmUp();
  }

  async dispose(): Promise<void> {
    this.threads.dispose();
    await this.compiler.dispose();
  }
}

/** One request: a job, or a suite's many, with any compilation before each. */
class Run implements SuiteHost {
  stopped = false;
  private readonly running = new Set<Supervisor>();

  constructor(
    readonly compiler: Compiler,
    private readonly threads: Threads,
  ) {}

  stop(): void {
    this.stopped = true;
    for (const supervisor of this.running) supervisor.stop();
  }

  async carryOut(request: RunRequest, onEvent: (event: RunEvent) => void): Promise<Outcome> {
    try {
      if (request.kind === 'suite') return await runSuite(request, this, onEvent);
      if (request.kind === 'eig') return await this.perform(request, onEvent);
      const { source, ...rest } = request;
      const compiling = this.compiler.compile(source);
      // The thread starts while the file compiles.
      this.threads.prepare();
      return await this.perform({ ...rest, kind: 'objective', compiled: await compiling }, onEvent);
    } catch (error) {
      return outcomeOfError(error);
    }
  }

  async perform(job: Job, onEvent: (event: RunEvent) => void): Promise<Outcome> {
    if (this.stopped) return STOPPED;
    const supervisor = new Supervisor(this.threads, job, onEvent);
    this.running.add(supervisor);
    return supervisor.outcome.finally(() => this.running.delete(supervisor));
  }
}
