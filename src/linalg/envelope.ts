import binary from './generated/envelope';
import { KernelModule, type Workspace } from './workspace';

interface Exports {
  factorRows(L: number, starts: number, from: number, to: number): number;
  solve(L: number, starts: number, x: number, n: number): void;
}

const MODULE = new KernelModule<Exports>(binary);
const ENTRIES_PER_CALL = 2 ** 15;

/** A symmetric matrix's lower envelope, and then its Cholesky factor: see assembly/envelope.ts. */
export class EnvelopeCholesky {
  private readonly kernels: Exports;
  private readonly starts: Int32Array;
  private readonly entries: Float64Array;

  /** `widths`: how far left of the diagonal each row reaches. */
  constructor(space: Workspace, widths: Int32Array) {
    this.kernels = space.kernels(MODULE);
    const address = space.allocate(4 * (widths.length + 1));
    this.starts = new Int32Array(space.memory.buffer, address, widths.length + 1);
    widths.forEach((width, i) => (this.starts[i + 1] = this.starts[i] + width + 1));
    this.entries = space.vector(this.starts[widths.length]);
  }

  clear(): void {
    this.entries.fill(0);
  }

  set(i: number, j: number, value: number): void {
    this.entries[this.starts[Math.max(i, j) + 1] - 1 - Math.abs(i - j)] = value;
  }

  /** False if the matrix is not positive definite. `pause` is called often, and may throw to end the work. */
  factor(pause: () => void): boolean {
    const { starts, entries } = this;
    for (let from = 0, to = 1; from < starts.length - 1; from = to++) {
      while (to < starts.length - 1 && starts[to] - starts[from] < ENTRIES_PER_CALL) to++;
      if (!this.kernels.factorRows(entries.byteOffset, starts.byteOffset, from, to)) return false;
      pause();
    }
    return true;
  }

  /** x ← A⁻¹ x */
  solve(x: Float64Array): void {
    this.kernels.solve(this.entries.byteOffset, this.starts.byteOffset, x.byteOffset, x.length);
  }
}
