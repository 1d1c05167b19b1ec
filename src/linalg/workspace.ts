import { InputError } from '../base/errors';
import type { Kernel } from './threads/board';
import { ThreadPool } from './threads/pool';

const PAGE = 65536;
const MOST_PAGES = 65536;
/** Allocations start on a cache line. */
const ALIGNMENT = 64;
/** A finished workspace up to this size is kept for the next run, which saves mapping a new memory. */
const SPARE_BYTES = 32 * 2 ** 20;
/** A task's first argument is the number of its block. */
const BLOCK_NUMBER = [1];

/** A module built from assembly/, compiled when it is first used. `Exports` describes its functions. */
export class KernelModule<Exports> {
  private compiled?: WebAssembly.Module;

  constructor(private readonly base64: string) {}

  get module(): WebAssembly.Module {
    return (this.compiled ??= new WebAssembly.Module(Buffer.from(this.base64, 'base64')));
  }

  instantiate(memory: WebAssembly.Memory): Exports {
    return new WebAssembly.Instance(this.module, { env: { memory } }).exports as Exports;
  }
}

/**
 * One WebAssembly memory, handed out as a stack. Kernels take an array's `byteOffset` as its address.
 * The memory is shared, because growing a shared memory leaves earlier views valid. Several modules use it
 * at once, so they must have no static data.
 */
export class Workspace {
  private static spare?: Workspace;

  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  readonly pool = new ThreadPool(this);
  /** The size of the memory. */
  pages = 1;
  private threaded = false;
  private readonly instances = new Map<KernelModule<unknown>, unknown>();
  private top = ALIGNMENT;
  /** Bytes from here on have never been handed out, so they are zero and not yet resident. */
  private untouched = ALIGNMENT;

  /** Runs `work` in an empty workspace. Nothing allocated there may outlive the call. */
  static borrow<T>(work: (space: Workspace) => T): T {
    const space = Workspace.spare ?? new Workspace();
    Workspace.spare = undefined;
    try {
      return space.scoped(() => work(space));
    } finally {
      if (space.untouched <= SPARE_BYTES && !space.pool.broken) Workspace.spare = space;
    }
  }

  get bytesInUse(): number {
    return this.top;
  }

  /**
   * Runs `work`, whose long passes may use up to `most` threads, or every core. They start once there is enough to do,
   * and end with the outermost call.
   */
  withThreads<T>(most: number | undefined, work: () => T): T {
    if (this.threaded) return work();
    this.threaded = true;
    this.pool.allow(most);
    try {
      return work();
    } finally {
      this.threaded = false;
      this.pool.dismiss();
    }
  }

  /** The functions of `module`, working on this memory. */
  kernels<Exports>(module: KernelModule<Exports>): Exports {
    if (!this.instances.has(module)) this.instances.set(module, module.instantiate(this.memory));
    return this.instances.get(module) as Exports;
  }

  /** The number by which the pool knows a kernel. */
  register<Exports>(module: KernelModule<Exports>, name: keyof Exports): number {
    return this.pool.register(
      { module: module.module, name: String(name) },
      this.kernels(module)[name] as Kernel,
    );
  }

  /**
   * A function that calls the kernel `name(block, ...rest)` for each of at most 256 blocks, on any thread and in any
   * order. It returns what each block did, in an array that holds until the next job.
   */
  task<Exports>(
    module: KernelModule<Exports>,
    name: keyof Exports,
  ): (blocks: number, ...rest: number[]) => Float64Array {
    const id = this.register(module, name);
    return (...first) => {
      const [blocks] = first;
      first[0] = 0;
      return this.pool.run(id, { blocks, first, steps: BLOCK_NUMBER });
    };
  }

  /** The address of `bytes` zeroed bytes. */
  allocate(bytes: number): number {
    const { untouched } = this;
    const start = this.reserve(bytes);
    if (start < untouched) {
      new Float64Array(this.memory.buffer, start, (Math.min(this.top, untouched) - start) / 8).fill(0);
    }
    return start;
  }

  /** The address of `bytes` bytes that may hold anything. They take no memory until they are written. */
  reserve(bytes: number): number {
    const start = this.top;
    const end = start + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    this.growTo(end);
    this.top = end;
    this.untouched = Math.max(this.untouched, end);
    return start;
  }

  /** A zeroed vector. */
  vector(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  /** Zeroed 32-bit integers. */
  integers(length: number): Int32Array {
    const address = this.allocate(4 * length);
    return new Int32Array(this.memory.buffer, address, length);
  }

  /** Runs `work`, then takes back all that it allocated. */
  scoped<T>(work: () => T): T {
    const top = this.top;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** Takes back everything from `address` on, which must be the start of a cache line. */
  release(address: number): void {
    this.top = address;
  }

  private growTo(end: number): void {
    const { pages } = this;
    const needed = Math.ceil(end / PAGE);
    if (needed <= pages) return;
    if (needed >= MOST_PAGES) {
      throw new InputError(
        'This problem needs more than the 4 GB that a run can address. Try a smaller memory option.',
      );
    }
    // Doubling keeps the calls few; pages cost nothing until they are written.
    const grown = Math.min(Math.max(needed, 2 * pages), MOST_PAGES - 1);
    this.memory.grow(grown - pages);
    this.pages = grown;
  }
}
