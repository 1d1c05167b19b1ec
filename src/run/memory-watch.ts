const GB = 2 ** 30;

/** In gigabytes: a worker's JavaScript heap, all that a run takes, and what one call of the user's code takes. */
export const MEMORY_LIMITS = { heap: 2, run: 8, call: 1 };

/**
 * Watches the growth of the process during a run, because a cap on the worker's heap is not enough. Typed
 * arrays lie outside the heap, and V8 aborts the whole process, not just the worker, when one array outgrows
 * about 1 GB, as it does in an endless loop that pushes.
 */
export class MemoryWatch {
  private readonly atStart = process.memoryUsage.rss();
  private atBeat = this.atStart;
  private beats = 0;

  constructor(private readonly runsUserCode: boolean) {}

  /** The limit that has been passed, if any. `beats` changes whenever our own code has had control. */
  exceeded(beats: number): number | undefined {
    const now = process.memoryUsage.rss();
    if (beats !== this.beats || now < this.atBeat) this.atBeat = now;
    this.beats = beats;
    if (now - this.atStart > MEMORY_LIMITS.run * GB) return MEMORY_LIMITS.run;
    return this.runsUserCode && now - this.atBeat > MEMORY_LIMITS.call * GB ? MEMORY_LIMITS.call : undefined;
  }
}
