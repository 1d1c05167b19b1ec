import binary from './generated/triplets';
import { cut } from './in-blocks';
import type { Kernel } from './threads/board';
import { KernelModule, type Workspace } from './workspace';

/** Those that take a block's number and then the list. */
type BlockKernel =
  | 'survey'
  | 'findRowStarts'
  | 'keepTriangle'
  | 'findMirrored'
  | 'compareMirrors'
  | 'averageMirrors'
  | 'sortBucket'
  | 'sortRows';

const MODULE = new KernelModule<Record<BlockKernel | 'partition' | 'closeGap' | 'move', Kernel>>(binary);

/** Entries as (row, column, value), in one workspace. */
export interface Triplets {
  readonly space: Workspace;
  count: number;
  row: Int32Array;
  column: Int32Array;
  real: Float64Array;
  imaginary?: Float64Array;
  /** While `row` and `column` hold an Abaqus file's nodes: the degree of freedom at each, as two bytes. */
  dofs?: Int32Array;
}

/** assembly/triplets.ts, on a list as it is at present. Its record is allocated, so make it within a scope. */
export class TripletKernels {
  readonly blocks: number;
  /** The address of the list's record. */
  readonly list: number;
  /** To be called on this thread. */
  readonly direct: Record<'partition' | 'closeGap' | 'move', Kernel>;
  private readonly space: Workspace;

  constructor({ space, count, row, column, real, imaginary }: Triplets) {
    const { blocks, length } = cut(count);
    const record = space.integers(6);
    record.set([
      row.byteOffset,
      column.byteOffset,
      real.byteOffset,
      imaginary?.byteOffset ?? 0,
      count,
      length,
    ]);
    this.space = space;
    this.blocks = blocks;
    this.list = record.byteOffset;
    this.direct = space.kernels(MODULE);
  }

  /** Runs a kernel on every block, or on as many others, and gives what each returned. */
  run(name: BlockKernel, rest: number[], blocks = this.blocks): Float64Array {
    return this.space
      .task(MODULE, name)(blocks, this.list, ...rest)
      .subarray(0, blocks);
  }
}
