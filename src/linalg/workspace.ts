import { InputError } from '../base/errors';

const PAGE = 65536;
const MOST_PAGES = 65536;
/** Allocations start on a cache line. */
const ALIGNMENT = 64;
/** A finished workspace up to this size is kept for the next run, which saves mapping a new memory. */
const SPARE_BYTES = 32 * 2 ** 20;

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
      if (space.untouched <= SPARE_BYTES) Workspace.spare = space;
    }
  }

  /** The functions of `module`, working on this memory. */
  kernels<Exports>(module: KernelModule<Exports>): Exports {
    if (!this.instances.has(module)) this.instances.set(module, module.instantiate(this.memory));
    return this.instances.get(module) as Exports;
  }

  /** The address of `bytes` zeroed bytes. */
  allocate(bytes: number): number {
    const start = this.top;
    const end = start + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    this.growTo(end);
    if (start < this.untouched) {
      new Float64Array(this.memory.buffer, start, (Math.min(end, this.untouched) - start) / 8).fill(0);
    }
    this.top = end;
    this.untouched = Math.max(this.untouched, end);
    return start;
  }

  /** A zeroed vector. */
  vector(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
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
    const pages = this.memory.buffer.byteLength / PAGE;
    const needed = Math.ceil(end / PAGE);
    if (needed <= pages) return;
    if (needed >= MOST_PAGES) {
      throw new InputError(
        'This problem needs more than the 4 GB that a run can address. Try a smaller memory option.',
      );
    }
    // Doubling keeps the calls few; pages cost nothing until they are written.
    this.memory.grow(Math.min(Math.max(needed, 2 * pages), MOST_PAGES - 1) - pages);
  }
}
