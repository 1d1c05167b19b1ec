import type { ThreadMemory } from './thread-memory';

const GB = 2 ** 30;

/**
 * In gigabytes: a worker's JavaScript heap, all that a run takes, and what one call of the user's code takes.
 * Electron gives the heaps of all threads about 4 GB together, and aborts the process past that. Runs get
 * `allHeaps` of it, and the rest is for the editor.
 */
export const MEMORY_LIMITS = { heap: 2, run: 8, call: 1, allHeaps: process.versions.electron ? 3 : Infinity };

/**
 * A thread cannot answer while it fills or copies one large array, and after the last such step V8 aborts within
 * moments. So silence over this many checks, while the process grows by this many gigabytes, counts as an answer.
 */
const SILENCE = { checks: 3, growth: 0.1 };
/** A thread's own figures leave out its code, its stack, and what it has freed but not yet returned. */
const OWN_SHARE = 0.9;

export interface WatchedThread {
  runsUserCode: boolean;
  /** Changes whenever our own code has had control. */
  beats(): number;
  /** How many runs are going on, this one included. */
  runs(): number;
  memory(): Promise<ThreadMemory>;
}

/**
 * Watches a run's memory, because a cap on the worker's heap is not enough. Typed arrays lie outside the heap, and
 * V8 aborts the whole process, not just the worker, when one array outgrows about 1 GB, as it does in an endless
 * loop that pushes. The size of the process is cheap to read, but includes other runs and other extensions. So
 * it only raises the suspicion, and the thread is then asked what it holds itself.
 */
export class MemoryWatch {
  private readonly atStart: number;
  private atBeat: number;
  private beats = 0;
  /** While an answer is due: the size of the process when the thread was asked, and the checks since. */
  private question?: { size: number; checks: number };

  constructor(
    private readonly thread: WatchedThread,
    private readonly limits = MEMORY_LIMITS,
    private readonly processSize = (): number => process.memoryUsage.rss(),
  ) {
    this.atBeat = this.atStart = processSize();
  }

  /** The limit that has been passed, if any. */
  async exceeded(): Promise<number | undefined> {
    const { thread, limits, question } = this;
    const now = this.processSize();
    const beats = thread.beats();
    if (beats !== this.beats || now < this.atBeat) this.atBeat = now;
    this.beats = beats;
    // Shared memory is in no thread's figures, so past this the growth alone decides.
    if (now - this.atStart > limits.run * GB * thread.runs()) return limits.run;
    const inCall = thread.runsUserCode && now - this.atBeat > limits.call * GB;
    const suspected = inCall ? limits.call : now - this.atStart > limits.run * GB ? limits.run : undefined;
    const isCrowded = now > limits.allHeaps * GB;
    if (question)
      return ++question.checks >= SILENCE.checks && now - question.size > SILENCE.growth * GB
        ? suspected
        : undefined;
    if (!suspected && !isCrowded) return undefined;

    this.question = { size: now, checks: 0 };
    // A thread that cannot be asked answers for the growth of the process.
    const { heap, all } = await thread.memory().catch(() => ({ heap: 0, all: Infinity }));
    this.question = undefined;
    if (suspected && all > OWN_SHARE * suspected * GB) return suspected;
    const share = limits.allHeaps / thread.runs();
    return isCrowded && heap > share * GB ? share : undefined;
  }
}
