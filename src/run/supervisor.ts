import type { SourceLocation } from '../base/errors';
import { brief } from '../base/format';
import { OPTIONS, type Options } from '../base/options';
import type { Landscape, MatrixResult, Outcome } from '../experiment/types';
import type { MinimizeResult } from '../objective/types';
import type { Channel } from './channel';
import { Checkpoint } from './checkpoint';
import { describeHang } from './hang';
import { codeOf, mergeOptions, type HostMessage, type Job, type WorkerMessage } from './job';
import { MEMORY_LIMITS, MemoryWatch } from './memory-watch';
import type { RunEvent } from './protocol';
import { memoryOf } from './thread-memory';
import type { Thread, Threads } from './threads';

const POLL_MS = 20;
/** How long a thread has to end by itself after Stop or its time limit. Our own code is trusted for longer. */
const GRACE_MS = { userCode: 400, ownCode: 3000 };
/** Loading a file is not held to a time limit shorter than this. */
const LEAST_LOADING_SECONDS = 1;

type Interruption = 'cancelled' | 'budget' | 'failed';

/** Sees one job through on a worker thread, and ends the thread if the job will not end by itself. */
export class Supervisor {
  /** Never rejects. No event follows it. */
  readonly outcome: Promise<Outcome>;
  /** A landscape job's samples, once `outcome` has settled. */
  landscape?: Landscape;

  private readonly thread: Thread;
  private readonly channel: Channel;
  private readonly poller = setInterval(() => this.poll(), POLL_MS);
  private readonly memory: MemoryWatch;
  private readonly grace: number;
  private settle?: (outcome: Outcome) => void;
  private options: Options;
  private solvingSince?: number;
  private deadline?: NodeJS.Timeout;
  private stopper?: NodeJS.Timeout;
  private checkpoint?: Checkpoint;
  private unchecked?: MatrixResult;
  private provisional?: MinimizeResult;
  private readonly delegates = new Set<Supervisor>();

  constructor(
    private readonly threads: Threads,
    private readonly job: Job,
    private readonly onEvent: (event: RunEvent) => void,
    /** Whose later jobs may have the thread. */
    private readonly batch?: object,
  ) {
    this.outcome = new Promise((resolve) => (this.settle = resolve));
    const runsUserCode = codeOf(job).length > 0;
    this.grace = runsUserCode ? GRACE_MS.userCode : GRACE_MS.ownCode;
    this.memory = new MemoryWatch({
      runsUserCode,
      beats: () => this.channel.beats,
      runs: () => threads.busyCount,
      memory: () => memoryOf(this.thread.worker),
    });
    this.options = mergeOptions(job);
    this.thread = threads.take(batch);
    this.channel = this.thread.channel;
    this.thread.worker.on('message', this.onMessage).on('error', this.onError).on('exit', this.onExit);
    this.post({ kind: 'job', job, channel: this.channel.buffer });
    this.setDeadline(LEAST_LOADING_SECONDS);
  }

  /** Asks the solver for its best point, and ends the thread if that does not come within a moment. */
  stop(): void {
    if (!this.settle) return;
    this.channel.requestStop();
    for (const delegate of this.delegates) delegate.stop();
    this.stopper ??= setTimeout(() => void this.overdue('cancelled', 'Stopped on request'), this.grace);
  }

  private post(message: HostMessage): void {
    this.thread.worker.postMessage(message);
  }

  private async delegate(id: number, job: Job): Promise<void> {
    const delegate = new Supervisor(this.threads, job, () => {});
    this.delegates.add(delegate);
    if (this.channel.stopRequested) delegate.stop();
    const outcome = await delegate.outcome;
    this.delegates.delete(delegate);
    if (this.settle) this.post({ kind: 'delegated', id, outcome });
  }

  private readonly onMessage = (message: WorkerMessage): void => {
    if (message.kind === 'event') this.relay(message.event);
    if (message.kind === 'checkpoint') this.checkpoint = new Checkpoint(message.buffer);
    if (message.kind === 'delegate') void this.delegate(message.id, message.job);
    if (message.kind === 'outcome') this.finish(message.outcome, message.isUnmarked);
    if (message.kind === 'landscape') {
      this.landscape = message.landscape;
      this.interrupt('cancelled', 'The samples are complete.');
    }
  };

  private readonly onError = (error: unknown): void => {
    const { code, message = String(error) } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
    if (code === 'ERR_WORKER_OUT_OF_MEMORY') this.outOfMemory(MEMORY_LIMITS.heap);
    else this.interrupt('failed', `The run ended on an error outside f: ${message}`);
  };

  private readonly onExit = (code: number): void => {
    this.interrupt('failed', `The run's thread ended with code ${code} before it had a result.`);
  };

  private relay(event: RunEvent): void {
    if (event.kind === 'unchecked') this.unchecked = event.result;
    if (event.kind === 'provisional') this.provisional = event.result;
    // An answer comes after the records that led to it.
    if ('result' in event) this.drain();
    this.onEvent(event);
    if (event.kind !== 'started') return;
    this.options = event.options;
    this.solvingSince = performance.now();
    this.setDeadline(0);
  }

  /** The solver keeps the time limit itself, unless the user's code does not return to it. */
  private setDeadline(leastSeconds: number): void {
    const { timeLimit } = this.options;
    clearTimeout(this.deadline);
    const { job } = this;
    // Reading a matrix is not held to the limit.
    if (timeLimit === undefined || (job.kind === 'eig' && !(job.methodFile && this.solvingSince))) return;
    this.deadline = setTimeout(
      () => void this.overdue('budget', `Reached the limit of ${brief(timeLimit)} s`),
      // A longer delay would overflow, and fire at once.
      Math.min(1000 * Math.max(timeLimit, leastSeconds) + this.grace, 2 ** 31 - 1),
    );
  }

  /** The thread has not ended by itself. */
  private async overdue(status: Interruption, cause: string): Promise<void> {
    const { phrase, location } = await describeHang(
      this.thread.worker,
      this.job,
      this.solvingSince === undefined,
    );
    this.interrupt(status, cause + phrase, location);
  }

  private poll(): void {
    // Records wait for the `started` event, which comes by a slower road.
    if (this.solvingSince !== undefined) this.drain();
    void this.memory.exceeded().then((limit) => limit && this.outOfMemory(limit));
  }

  private drain(): void {
    const trace = this.channel.read();
    if (trace) this.onEvent({ kind: 'trace', trace });
  }

  private outOfMemory(limit: number): void {
    this.interrupt(
      'failed',
      `The run passed a memory limit of ${brief(limit)} GB. Look for an endless loop that fills an array, or for something that grows with every call of f.`,
    );
  }

  /** Ends the job with whatever it had reached. */
  private interrupt(status: Interruption, message: string, location?: SourceLocation): void {
    const { method = OPTIONS.method.default, recipe = OPTIONS.recipe.default } = this.options;
    const reached = this.checkpoint?.restore(method, recipe);
    if (this.provisional) {
      const warnings = [
        ...this.provisional.warnings,
        `The search from other starts did not finish. ${message}`,
      ];
      this.finish({
        kind: 'minimum',
        result: { ...this.provisional, ...(status === 'cancelled' && { status, message }), warnings },
      });
    } else if (reached) {
      const seconds = (performance.now() - (this.solvingSince ?? 0)) / 1000;
      this.finish({ kind: 'minimum', result: { status, message, location, ...reached, seconds } });
    } else if (this.unchecked) {
      const warnings = [...this.unchecked.warnings, `The check did not finish. ${message}`];
      this.finish({ kind: 'eigenvalue', result: { ...this.unchecked, warnings } });
    } else {
      this.finish({ kind: 'none', reason: status, message, location });
    }
  }

  private finish(outcome: Outcome, isUnmarked = false): void {
    const { settle } = this;
    if (!settle) return;
    this.settle = undefined;
    clearInterval(this.poller);
    clearTimeout(this.deadline);
    clearTimeout(this.stopper);
    this.thread.worker.off('message', this.onMessage).off('error', this.onError).off('exit', this.onExit);
    for (const delegate of this.delegates) delegate.interrupt('cancelled', 'Its run has ended.');
    this.drain();
    // A matrix's memory returns only with its thread.
    const isReusable = isUnmarked && !this.channel.stopRequested && this.job.kind !== 'eig';
    this.threads.release(this.thread, isReusable ? this.batch : undefined);
    settle(outcome);
  }
}
