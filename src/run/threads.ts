import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Channel } from './channel';
import type { ConsoleTarget, HostMessage } from './job';
import { MEMORY_LIMITS } from './memory-watch';

export interface Thread {
  worker: Worker;
  channel: Channel;
}

/** Hands out worker threads. One that has run a job serves only its batch again, and ends with that. */
export class Threads {
  /** With the batch that each belongs to, or none if it is fresh. */
  private readonly idle = new Map<Thread, object | undefined>();
  private readonly busy = new Set<Thread>();
  private keepSpare = false;
  private disposed = false;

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
    if (this.disposed || this.idleOf(undefined)) return;
    const spare = this.spawn();
    this.idle.set(spare, undefined);
    spare.worker.postMessage({ kind: 'rehearse' } satisfies HostMessage);
  }

  get busyCount(): number {
    return this.busy.size;
  }

  take(batch?: object): Thread {
    const thread = this.idleOf(batch) ?? this.idleOf(undefined) ?? this.spawn();
    this.idle.delete(thread);
    this.busy.add(thread);
    thread.worker.ref();
    return thread;
  }

  /** Keeps the thread for `batch`, or else ends it. */
  release(thread: Thread, batch?: object): void {
    this.busy.delete(thread);
    thread.worker.unref();
    if (batch && !this.disposed) this.idle.set(thread, batch);
    // Not awaited: a thread inside a blocking system call ends only when that returns.
    else void thread.worker.terminate();
    if (this.keepSpare && !batch) this.prepare();
  }

  retire(batch: object): void {
    for (const [thread, owner] of this.idle)
      if (owner === batch && this.idle.delete(thread)) this.release(thread);
  }

  dispose(): void {
    this.disposed = true;
    for (const { worker } of [...this.busy, ...this.idle.keys()]) void worker.terminate();
    this.idle.clear();
  }

  private idleOf(batch: object | undefined): Thread | undefined {
    return [...this.idle].find(([, owner]) => owner === batch)?.[0];
  }

  private spawn(): Thread {
    const worker = new Worker(join(this.distFolder, 'worker.js'), {
      workerData: this.consoleTarget,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 1024 * MEMORY_LIMITS.heap, stackSizeMb: 16 },
    });
    const thread = { worker, channel: new Channel() };
    const forget = (): void => void this.idle.delete(thread);
    // An 'error' with no listener would be thrown in the host.
    worker.on('error', forget).on('exit', forget).unref();
    return thread;
  }
}
