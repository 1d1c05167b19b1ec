// When threads are worth having. None of this can change a result.

/** A thread takes some 40 ms to start and 1 ms of the caller's time, so shorter work is left to the caller. */
export const START_AFTER_MS = 20;
/** Work on this many bytes is sure to last longer than that. */
export const START_AT_BYTES = 16 * 2 ** 20;
/** A thread takes 8 MB of memory. One for this many bytes of data keeps the threads to a quarter of it. */
export const BYTES_PER_THREAD = 32 * 2 ** 20;
/**
 * A caller that blocks gets no event from a thread that dies. It takes the thread for dead after this many waits for
 * one block. Counting waits, not time, lets a machine sleep.
 */
export const PATIENCE = { waits: 200, ms: 50 };

/** Earlier gains make up for a hitch of this length. */
const MOST_CREDIT_MS = 20;
/** The most that trying the threads again may cost, as a share of the time spent without them. */
const RETRY_SHARE = 0.03;

/**
 * The time that threads have saved lately, less the time spent waiting for them. On a busy machine a thread is often
 * set aside in the middle of a block. The balance then turns negative, and the caller works alone for a while.
 */
export class Balance {
  private credit = 0;

  get favoursThreads(): boolean {
    return this.credit >= 0;
  }

  shared(savedMs: number, lostMs: number): void {
    this.credit = Math.min(MOST_CREDIT_MS, this.credit + savedMs - lostMs);
  }

  alone(ms: number): void {
    if (this.credit < 0) this.credit += RETRY_SHARE * ms;
  }
}
