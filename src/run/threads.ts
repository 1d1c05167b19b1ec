import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { ConsoleTarget, HostMessage } from './job';
import { MEMORY_LIMITS } from './memory-watch';

/** Hands out worker threads. One that has run the user's code, or held a matrix, is never used again. */
export class Threads {
  private spare?: Worker;
  private keepSpare = false;
  private disposed = false;
  private readonly busy = new Set<Worker>();

  constructor(
    private readonly distFolder: string,
    private readonly consoleTarget: ConsoleTarget,
  ) {}

  /** From now on a started thread waits for the next run. */
  warmUp(): void {
    this.keepSpare = true;
    this.prepare();
  }

  /** Starts a thread for a run that is about to need one. */
  prepare(): void {
    if (this.disposed || this.spare) return;
    this.spare = this.spawn();
    this.spare.postMessage({ kind: 'rehearse' } satisfies HostMessage);
  }

  get busyCount(): number {
    return this.busy.size;
  }

  take(): Worker {
    const thread = this.spare ?? this.spawn();
    this.spare = undefined;
    this.busy.add(thread);
    thread.ref();
    return thread;
  }

  release(thread: Worker, reusable: boolean): void {
    this.busy.delete(thread);
    thread.unref();
    if (reusable && !this.spare && !this.disposed) this.spare = thread;
    // Not awaited: a thread inside a blocking system call ends only when that returns.
    else void thread.terminate();
    if (this.keepSpare) this.prepare();
  }

  dispose(): void {
    this.disposed = true;
    for (const thread of [...this.busy, this.spare]) void thread?.terminate();
    this.spare = undefined;
  }

  private spawn(): Worker {
    const thread = new Worker(join(this.distFolder, 'worker.js'), {
      workerData: this.consoleTarget,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 1024 * MEMORY_LIMITS.heap, stackSizeMb: 16 },
    });
    const forget = (): void => {
      if (this.spare === thread) this.spare = undefined;
    };
    // An 'error' with no listener would be thrown in the host.
    thread.on('error', forget).on('exit', forget).unref();
    return thread;
  }
}
