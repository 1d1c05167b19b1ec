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

/** What may be lost before threads have gained anything; when they are tried again; and after long gains. */
const CREDIT_MS = { first: 10, retry: 1, most: 20 };
/** The most that trying the threads again may cost, as a share of the time spent without them. */
const RETRY_SHARE = 0.05;

/**
 * The time that threads have saved lately, less the time spent waiting for them. On a busy machine a thread is often
 * set aside in the middle of a block. The balance then turns negative, and the caller works alone for a while.
 */
export class Balance {
  private credit = CREDIT_MS.first;
  private resting = false;

  get favoursThreads(): boolean {
    return !this.resting;
  }

  shared(savedMs: number, lostMs: number): void {
    this.credit = Math.min(CREDIT_MS.most, this.credit + savedMs - lostMs);
    this.resting = this.credit < 0;
  }

  alone(ms: number): void {
    if (!this.resting) return;
    this.credit += RETRY_SHARE * ms;
    this.resting = this.credit < CREDIT_MS.retry;
  }
}
