import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import script from '../generated/thread';
import { Board, type Job, type Kernel } from './board';
import { Balance, BYTES_PER_THREAD, PATIENCE, START_AFTER_MS, START_AT_BYTES } from './policy';

/** What a thread is started with. */
export interface Seat {
  memory: WebAssembly.Memory;
  buffer: SharedArrayBuffer;
  seat: number;
}

export interface KernelSource {
  module: WebAssembly.Module;
  name: string;
}

/**
 * Runs the blocks of a job on the caller's thread and on any others that are free. The caller takes blocks too, so it
 * never waits for a thread that has not started, and with no threads it runs the same blocks by itself.
 */
export class ThreadPool {
  /** A thread was lost, and may have left the memory in any state. */
  broken = false;

  private board = new Board();
  private threads: Worker[] = [];
  private readonly kernels: (KernelSource & { call: Kernel })[] = [];
  private readonly kernelOf = (id: number): Kernel => this.kernels[id].call;
  private readonly balance = new Balance();
  /** With the caller's; undefined for the number of cores. */
  private most: number | undefined = 1;
  private expectedBytes = 0;
  private workedMs = 0;
  private readonly posted = { shared: false, at: 0, ms: 0, blocks: 0 };

  constructor(private readonly space: { memory: WebAssembly.Memory; pages: number; bytesInUse: number }) {}

  get hasThreads(): boolean {
    return this.threads.length > 0;
  }

  /** From here until `dismiss`, jobs may use this many threads, the caller's included. The default is every core. */
  allow(most: number | undefined): void {
    if (most !== undefined && most <= this.threads.length) this.dismiss();
    this.most = most;
  }

  /** Says that work on this many bytes is coming, so that threads can start in time. */
  expect(bytes: number): void {
    this.expectedBytes = bytes;
    this.recruit();
  }

  dismiss(): void {
    this.most = 1;
    this.expectedBytes = this.workedMs = 0;
    if (!this.hasThreads) return;
    this.board.close();
    this.board = new Board();
    this.threads = [];
  }

  /** Keeps the threads until the event loop's next turn, so that a solve which follows at once need not start others. */
  dismissSoon(): void {
    if (this.hasThreads) setImmediate(() => this.dismiss());
    else this.dismiss();
  }

  /** The number by which jobs name a kernel. `call` is the caller's own instance of it. */
  register(source: KernelSource, call: Kernel): number {
    const known = this.kernels.findIndex((kernel) => kernel.call === call);
    if (known >= 0) return known;
    for (const thread of this.threads) thread.postMessage(source);
    return this.kernels.push({ ...source, call }) - 1;
  }

  /** What each block returned. It holds until the next job. */
  run(kernel: number, job: Job): Float64Array {
    if (job.blocks > 1) {
      this.begin(kernel, job);
      return this.finish();
    }
    this.board.results[0] = this.kernels[kernel].call(...job.first) ?? 0;
    return this.board.results;
  }

  /** Lets the threads start on a job while the caller does something else. `finish` must come before the next. */
  begin(kernel: number, job: Job): void {
    const { posted } = this;
    if (job.blocks > 1) this.recruit();
    posted.shared = job.blocks > 1 && this.hasThreads && this.balance.favoursThreads;
    posted.blocks = job.blocks;
    const began = performance.now();
    this.board.pages = this.space.pages;
    this.board.post(kernel, job, posted.shared ? this.threads.length + 1 : 1);
    posted.at = performance.now();
    posted.ms = posted.at - began;
  }

  finish(): Float64Array {
    const { board, posted } = this;
    const joined = performance.now();
    const own = board.work(0, this.kernelOf);
    const ended = performance.now();
    this.workedMs += ended - joined;
    for (let waits = 1; !board.awaitBlocks(PATIENCE.ms); waits++) {
      if (waits === PATIENCE.waits) this.abandon('A thread of this run has died, or has stopped answering.');
    }
    const { failure } = board;
    if (failure) this.abandon(`A block of the calculation failed (${failure}).`);

    if (posted.shared) {
      const saved = own > 0 ? ((ended - joined) / own) * (posted.blocks - own) : joined - posted.at;
      this.balance.shared(saved, posted.ms + performance.now() - ended);
    } else this.balance.alone(ended - joined);
    return board.results;
  }

  private abandon(cause: string): never {
    this.broken = true;
    for (const thread of this.threads) void thread.terminate();
    this.dismiss();
    throw new Error(`${cause} Run it again, with the option threads set to 1 if this recurs.`);
  }

  private recruit(): void {
    const bytes = Math.max(this.expectedBytes, this.space.bytesInUse);
    if (bytes < START_AT_BYTES && this.workedMs < START_AFTER_MS) return;
    this.most ??= availableParallelism();
    const wanted = Math.min(this.most - 1, Math.max(1, Math.floor(bytes / BYTES_PER_THREAD)));
    try {
      while (this.threads.length < wanted) this.threads.push(this.start(this.threads.length + 1));
    } catch {
      // Threads are forbidden here, or the system has none left. Those that there are will do.
      this.most = this.threads.length + 1;
    }
  }

  private start(seat: number): Worker {
    const workerData: Seat = { memory: this.space.memory, buffer: this.board.buffer, seat };
    // The caller's flags and NODE_OPTIONS could preload code, and its output is none of the thread's business.
    const thread = new Worker(script, {
      eval: true,
      workerData,
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
    });
    // An 'error' with no listener would be thrown in the caller. A thread that holds no block is not missed.
    thread.on('error', () => {}).unref();
    for (const { module, name } of this.kernels) thread.postMessage({ module, name });
    return thread;
  }
}
