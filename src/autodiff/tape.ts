import { CODE } from './operations';

/** The most nodes on a tape. Each takes 25 bytes, and a full tape must grow within a run's memory limit. */
export const MOST_NODES = 16_000_000;

// While f is traced, a value that depends on x is stood in for by a handle: one of a run of consecutive
// doubles near 1e-271, which numbers its node. Being a number, it needs no allocation and passes unharmed
// through typeof, typed arrays and every native function that only moves values. Native code that computes
// with it gets nonsense, which shows when the traced f is compared with the plain one.
export const SPACING = 2 ** -952;
export const PER_SPACING = 2 ** 952;
const HANDLES = 2 ** 34;
const FIRST_HANDLE = 1.3247179572447 * 2 ** -900;
const MIDDLE_HANDLE = FIRST_HANDLE + (HANDLES / 2) * SPACING;
const REACH = (HANDLES / 2) * SPACING;

export function isHandle(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value - MIDDLE_HANDLE) <= REACH;
}

export class TapeFull extends Error {}

/** What happened during one recording, besides arithmetic. An error's stack gives the place. */
export interface Observations {
  /** A value that depends on x became something that cannot be followed. */
  escape?: { what: string; error: Error };
  /** `^` was applied to a variable. */
  xor?: Error;
  /** The clock was read. */
  clock?: Error;
  /** A handle from an earlier recording was used. Its value is gone. */
  stale?: boolean;
}

/** Frames in the stack of an observation: enough to reach the user's own line from deep in a package. */
const STACK_FRAMES = 100;

const BITS = 'code that reads the bits of a number';

export function here(): Error {
  const usual = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_FRAMES;
  const error = new Error();
  Error.stackTraceLimit = usual;
  return error;
}

/** The operations of one evaluation of f, in order. Node i is `codes[i]` applied to nodes `left[i]` and `right[i]`. */
export class Tape {
  length = 0;
  codes = new Uint8Array(0);
  left = new Int32Array(0);
  right = new Int32Array(0);
  values = new Float64Array(0);
  seen: Observations = {};
  /** Whether this recording takes both arms of a simple branch (see selection.ts). */
  selects = false;
  /** The handle of node 0. Each recording has handles of its own, so that older ones can be told apart. */
  base = FIRST_HANDLE;

  constructor(private readonly limit = MOST_NODES) {}

  /** The first handle that this recording has not used. */
  get nextBase(): number {
    return this.base + this.length * SPACING;
  }

  /** Starts again, with the variables as the first nodes. Returns their handles. */
  begin(x: Float64Array, selects = false): number[] {
    this.selects = selects;
    this.base = this.nextBase;
    if (this.base > FIRST_HANDLE + (HANDLES - this.limit) * SPACING) this.base = FIRST_HANDLE;
    this.length = 0;
    this.seen = {};
    const handles: number[] = [];
    for (let i = 0; i < x.length; i++) handles.push(this.push(x[i]));
    return handles;
  }

  /** Gives back the memory. */
  release(): void {
    this.base = this.nextBase;
    this.length = 0;
    this.resize(0);
  }

  /** Adds a given value and returns its handle. */
  private push(value: number): number {
    const node = this.length;
    if (node === this.codes.length) this.grow();
    this.codes[node] = CODE.given;
    this.left[node] = this.right[node] = 0;
    this.values[node] = value;
    this.length = node + 1;
    return this.base + node * SPACING;
  }

  /** The node of a handle, or a new one for a constant. */
  nodeOf(value: number): number {
    const node = (value - this.base) * PER_SPACING;
    return node >= 0 && node < this.length ? node | 0 : this.constant(value);
  }

  /** The number that `value` stands for. */
  reveal(value: number): number {
    if (!isHandle(value)) return value;
    const node = this.nodeOf(value);
    return this.values[node];
  }

  /** Reveals a value to code that cannot be followed. That does no harm unless it comes back, as in parsed text. */
  escape(value: number, what: string): number {
    this.seen.escape ??= { what, error: here() };
    return this.reveal(value);
  }

  /** Notes that a handle lies where its bits can be read. That outranks text, which is most often only logged. */
  exposeBits(): void {
    if (this.seen.escape?.what !== BITS) this.seen.escape = { what: BITS, error: here() };
  }

  private constant(value: number): number {
    const isStale = isHandle(value);
    if (isStale) this.seen.stale = true;
    this.push(isStale ? NaN : value);
    return this.length - 1;
  }

  /** Makes room for more nodes. */
  grow(): void {
    if (this.codes.length >= this.limit) throw new TapeFull();
    this.resize(Math.min(Math.max(4096, 2 * this.codes.length), this.limit));
  }

  private resize(capacity: number): void {
    const moved = <List extends Uint8Array | Int32Array | Float64Array>(from: List, to: List): List => {
      to.set(from.subarray(0, this.length));
      return to;
    };
    this.codes = moved(this.codes, new Uint8Array(capacity));
    this.left = moved(this.left, new Int32Array(capacity));
    this.right = moved(this.right, new Int32Array(capacity));
    this.values = moved(this.values, new Float64Array(capacity));
  }
}
