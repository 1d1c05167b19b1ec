// The shared memory on which a caller posts one job at a time, and from which it and its threads take blocks.

export const MOST_BLOCKS = 256;
const MOST_ARGUMENTS = 32;
/** Waking a thread takes about as long as this, so a shorter wait is cheaper spent awake. */
const SPIN_MS = 0.1;

export type Kernel = (...addressesAndNumbers: number[]) => number | void;

/** Block b calls the kernel with `first` + b × `steps`. The last block's last argument is `remainder`, if given. */
export interface Job {
  blocks: number;
  first: readonly number[];
  steps: readonly number[];
  remainder?: number;
}

// Indices of words. Those that different threads write at the same time lie a cache line apart.
const TICKET = 0;
const SLEEPERS = 16;
const UNFINISHED = 32;
const FAILED = 33;
const KERNEL = 48;
const BLOCKS = 49;
const ARITY = 50;
const SEATS = 51;
const PAGES = 52;
/** A block is open while its claim holds the job's ticket, so a thread that is late can take none of the next job's. */
const CLAIMS = 64;
/** The text of a failure. FAILED holds its length. */
const CAUSE = CLAIMS + MOST_BLOCKS;
const CAUSE_LENGTH = 128;
const WORDS = CAUSE + CAUSE_LENGTH;
const CLOSED = -1;

// Indices of numbers.
const STEPS = MOST_ARGUMENTS;
const REMAINDER = 2 * MOST_ARGUMENTS;
const RESULTS = REMAINDER + 8;

export class Board {
  /** What each block returned. */
  readonly results: Float64Array;
  private readonly words: Int32Array;
  private readonly numbers: Float64Array;
  private ticket = 0;

  constructor(readonly buffer = new SharedArrayBuffer(4 * WORDS + 8 * (RESULTS + MOST_BLOCKS))) {
    this.words = new Int32Array(buffer, 0, WORDS);
    this.numbers = new Float64Array(buffer, 4 * WORDS);
    this.results = this.numbers.subarray(RESULTS);
  }

  /** What a block of the finished job threw first, on any thread. Empty if none did. */
  get failure(): string {
    const length = Atomics.load(this.words, FAILED);
    return length === 0 ? '' : String.fromCharCode(...this.words.subarray(CAUSE, CAUSE + length));
  }

  /** The size of the kernels' memory when the job was posted. */
  get pages(): number {
    return this.words[PAGES];
  }

  set pages(pages: number) {
    this.words[PAGES] = pages;
  }

  /** Opens a job's blocks to this many `seats`. The caller has seat 0. */
  post(kernel: number, { blocks, first, steps, remainder }: Job, seats: number): void {
    const { words, numbers } = this;
    for (let k = 0; k < first.length; k++) {
      numbers[k] = first[k];
      numbers[STEPS + k] = k < steps.length ? steps[k] : 0;
    }
    numbers[REMAINDER] = remainder ?? NaN;
    words[KERNEL] = kernel;
    words[BLOCKS] = blocks;
    words[ARITY] = first.length;
    words[SEATS] = seats;
    words[UNFINISHED] = blocks;
    words[FAILED] = 0;
    this.ticket = (this.ticket % 2 ** 30) + 1;
    words.fill(this.ticket, CLAIMS, CLAIMS + blocks);
    if (seats === 1) return;
    Atomics.store(words, TICKET, this.ticket);
    if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, TICKET, blocks - 1);
  }

  /** A thread's wait for the next job. False once the board is closed. */
  awaitJob(): boolean {
    const { words } = this;
    const seen = this.ticket;
    if (!spinWhile(() => Atomics.load(words, TICKET) === seen)) {
      Atomics.add(words, SLEEPERS, 1);
      Atomics.wait(words, TICKET, seen);
      Atomics.sub(words, SLEEPERS, 1);
    }
    return (this.ticket = Atomics.load(words, TICKET)) !== CLOSED;
  }

  /**
   * Runs blocks until none is open, and returns how many. A seat starts with its own stretch, the same in every job,
   * whose data is still in its core's cache. Then it takes the others' from their far ends.
   */
  work(seat: number, kernelOf: (id: number) => Kernel): number {
    const { words, ticket } = this;
    const blocks = words[BLOCKS];
    const seats = Math.max(words[SEATS], seat + 1);
    const home = Math.floor((seat * blocks) / seats);
    const own = Math.floor(((seat + 1) * blocks) / seats) - home;
    let done = 0;
    let kernel: Kernel | undefined;
    for (let k = 0; k < blocks; k++) {
      const block = (k < own ? home + k : home + blocks - 1 - (k - own)) % blocks;
      if (words[CLAIMS + block] !== ticket) continue;
      if (Atomics.compareExchange(words, CLAIMS + block, ticket, 0) !== ticket) continue;
      done++;
      try {
        this.run((kernel ??= kernelOf(words[KERNEL])), block);
      } catch (error) {
        this.fail(String(error).slice(0, CAUSE_LENGTH));
      }
    }
    if (done > 0 && Atomics.sub(words, UNFINISHED, done) === done && seat > 0)
      Atomics.notify(words, UNFINISHED);
    return done;
  }

  /** The caller's wait, of at most about `ms`, for the blocks that others have taken. */
  awaitBlocks(ms: number): boolean {
    const { words } = this;
    if (spinWhile(() => Atomics.load(words, UNFINISHED) > 0)) return true;
    const unfinished = Atomics.load(words, UNFINISHED);
    if (unfinished > 0) Atomics.wait(words, UNFINISHED, unfinished, ms);
    return Atomics.load(words, UNFINISHED) === 0;
  }

  /** Sends the threads home. */
  close(): void {
    Atomics.store(this.words, TICKET, CLOSED);
    Atomics.notify(this.words, TICKET);
  }

  private fail(cause: string): void {
    if (Atomics.compareExchange(this.words, FAILED, 0, cause.length) !== 0) return;
    for (let k = 0; k < cause.length; k++) this.words[CAUSE + k] = cause.charCodeAt(k);
  }

  private run(kernel: Kernel, block: number): void {
    const { words, numbers } = this;
    const values: number[] = [];
    for (let k = 0; k < words[ARITY]; k++) values.push(numbers[k] + block * numbers[STEPS + k]);
    if (block === words[BLOCKS] - 1 && numbers[REMAINDER] >= 0)
      values[values.length - 1] = numbers[REMAINDER];
    this.results[block] = kernel(...values) ?? 0;
  }
}

/** Whether the wait ended within SPIN_MS. */
function spinWhile(waiting: () => boolean): boolean {
  if (!waiting()) return true;
  // Reading the clock allocates, and takes far longer than a look.
  for (const end = performance.now() + SPIN_MS; performance.now() < end;) {
    for (let look = 0; look < 500; look++) if (!waiting()) return true;
  }
  return false;
}
