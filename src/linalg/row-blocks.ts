// How a sparse product is cut into blocks of rows. The cut depends on the matrix alone, never on the threads.
//
// A product with a triangle, or with the adjoint, adds to entries of y all over. Blocks whose parts of y do not overlap
// add to y itself, and each of the others to a buffer of its own. A second job adds those to y, in a fixed order.
import binary from './generated/sparse';
import { cut } from './in-blocks';
import type { CompressedRows } from './compressed-rows';
import type { Kernel } from './threads/board';
import { KernelModule, type Workspace } from './workspace';

export type RowKernel =
  | 'triangleProduct'
  | 'realProduct'
  | 'realAdjointProduct'
  | 'complexProduct'
  | 'complexAdjointProduct'
  | 'absoluteSums';

export const MODULE = new KernelModule<
  Record<RowKernel | 'findReach' | 'gather' | 'compensatedProduct' | 'absoluteForm', Kernel>
>(binary);

/** Entries and rows: some 100 µs of work. */
const LEAST_WORK = 2 ** 16;
/** Two for each of 16 threads, so that one that is late can be made up for. More blocks need more buffers. */
const MOST_ROW_BLOCKS = 32;
/** Beyond one vector's worth, the buffers may have this many numbers for each entry. Otherwise blocks are joined. */
const BUFFER_PER_ENTRY = 1 / 8;
/** The words of a Block in assembly/sparse.ts. */
const RECORD = 5;

type Range = [from: number, to: number];

interface Block {
  rows: Range;
  /** Of y. */
  part: Range;
  buffered: boolean;
}

/**
 * A function that runs `name` on every block, with the arguments that follow the matrix's real values; the last is y.
 * `scatteredWidth` is the numbers in an entry of y if the kernel adds to it by column, and otherwise 0.
 * It returns what each block did.
 */
export function overRowBlocks(
  space: Workspace,
  matrix: CompressedRows,
  name: RowKernel,
  scatteredWidth: number,
): (...rest: number[]) => Float64Array {
  const cuts = cutRows(matrix);
  const blocks =
    scatteredWidth > 0 && cuts.length > 2
      ? planParts(space, matrix, cuts)
      : cuts
          .slice(1)
          .map((to, b): Block => ({ rows: [cuts[b], to], part: [0, matrix.columns], buffered: false }));

  const plan = space.integers(RECORD * blocks.length);
  const bytes = 8 * scatteredWidth;
  blocks.forEach(({ rows, part: [from, to], buffered }, b) => {
    plan.set(
      [...rows, bytes * from, bytes * to, buffered ? space.allocate(bytes * (to - from)) : 0],
      RECORD * b,
    );
  });

  const multiply = space.task(MODULE, name);
  const gather = blocks.some(({ buffered }) => buffered) && space.task(MODULE, 'gather');
  const pieces = cut(scatteredWidth * matrix.columns);
  const { length } = blocks;
  const [at, starts, indices, real] = [plan, matrix.starts, matrix.indices, matrix.real].map(
    (a) => a.byteOffset,
  );
  const results = new Float64Array(length);
  return (...rest) => {
    const returned = multiply(length, at, starts, indices, real, ...rest);
    for (let b = 0; b < length; b++) results[b] = returned[b];
    if (gather) gather(pieces.blocks, 8 * pieces.length, at, length, rest[rest.length - 1]);
    return results;
  };
}

/** The first row of each of 2ᵏ blocks of equal work, and then the number of rows. */
function cutRows({ rows, starts }: CompressedRows): number[] {
  const work = starts[rows] + rows;
  const count = Math.min(MOST_ROW_BLOCKS, 2 ** Math.floor(Math.log2(Math.max(1, work / LEAST_WORK))));
  const cuts = [0];
  for (let b = 1; b < count; b++) {
    let [low, high] = [cuts[b - 1], rows];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (starts[middle] + middle < (b * work) / count) low = middle + 1;
      else high = middle;
    }
    cuts.push(low);
  }
  return [...cuts, rows];
}

/** Joins neighbouring blocks until the buffers are small enough. That of two blocks always is. */
function planParts(space: Workspace, matrix: CompressedRows, cuts: number[]): Block[] {
  const { rows, columns, starts, indices, diagonal } = matrix;
  const count = cuts.length - 1;
  const reach = space.scoped(() => {
    const [first, out] = [space.integers(count + 1), space.integers(2 * count)];
    first.set(cuts);
    space.task(MODULE, 'findReach')(
      count,
      first.byteOffset,
      starts.byteOffset,
      indices.byteOffset,
      out.byteOffset,
    );
    return Array.from(out);
  });

  for (let joined = 1; ; joined *= 2) {
    const blocks = Array.from({ length: count / joined }, (_, b): Block => {
      const range: Range = [cuts[b * joined], cuts[(b + 1) * joined]];
      // A triangle's rows add to their own entries of y too.
      const ends = [...reach.slice(2 * b * joined, 2 * (b + 1) * joined), ...(diagonal ? range : [])];
      const to = Math.max(...ends.filter((_, k) => k % 2 === 1));
      const from = Math.min(to, ...ends.filter((_, k) => k % 2 === 0));
      return { rows: range, part: [from, to], buffered: true };
    });
    unbuffer(blocks, columns);
    const needed = blocks.reduce((sum, { part, buffered }) => sum + (buffered ? part[1] - part[0] : 0), 0);
    if (needed <= columns + BUFFER_PER_ENTRY * starts[rows]) return blocks;
  }
}

/** Chooses blocks whose parts do not overlap, longest first, and widens those parts until they clear all of y. */
function unbuffer(blocks: Block[], columns: number): void {
  const size = ({ part }: Block): number => part[1] - part[0];
  const direct: Range[] = [];
  for (const block of [...blocks].sort((a, b) => size(b) - size(a))) {
    const { part } = block;
    if (
      direct.length > 0 &&
      (size(block) === 0 || direct.some(([from, to]) => from < part[1] && part[0] < to))
    )
      continue;
    block.buffered = false;
    direct.push(part);
  }
  direct.sort((a, b) => a[0] - b[0])[0][0] = 0;
  direct.forEach((part, k) => (part[1] = direct[k + 1]?.[0] ?? columns));
}
