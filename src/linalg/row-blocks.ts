// How a sparse product is cut into blocks of rows. The cut depends on the matrix alone, never on the threads.
//
// A product with a triangle, or with the adjoint, adds to entries of y all over. So each block owns a part of y, and
// spills what belongs to the other parts into a buffer of its own. A second job gathers the spills in a fixed order.
import binary from './generated/sparse';
import type { CompressedRows } from './sparse';
import type { Kernel } from './threads/board';
import { KernelModule, type Workspace } from './workspace';

export type RowKernel =
  | 'triangleProduct'
  | 'realProduct'
  | 'realAdjointProduct'
  | 'complexProduct'
  | 'complexAdjointProduct'
  | 'addAbsoluteSums';

const MODULE = new KernelModule<Record<RowKernel | 'findReach' | 'gather', Kernel>>(binary);

/** Entries and rows: some 100 µs of work. */
const LEAST_WORK = 2 ** 16;
/** Two for each of 16 threads, so that one that is late can be made up for. More blocks spill more. */
const MOST_ROW_BLOCKS = 32;
/** Beyond one vector's worth, the spills may have this many numbers for each entry. Otherwise blocks are joined. */
const SPILL_PER_ENTRY = 1 / 8;
/** The words of a Block in assembly/sparse.ts. */
const RECORD = 7;

type Range = [from: number, to: number];

interface Block {
  rows: Range;
  own: Range;
  spill: Range;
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
      ? planSpills(space, matrix, cuts)
      : cuts
          .slice(1)
          .map((to, b): Block => ({ rows: [cuts[b], to], own: [0, matrix.columns], spill: [0, 0] }));

  const plan = space.integers(RECORD * blocks.length);
  const bytes = 8 * scatteredWidth;
  blocks.forEach(({ rows, own, spill }, b) => {
    const buffer = space.allocate(bytes * (spill[1] - spill[0]));
    plan.set([...rows, ...[...own, ...spill].map((j) => bytes * j), buffer - bytes * spill[0]], RECORD * b);
  });

  const [multiply, gather] = [space.task(MODULE, name), space.task(MODULE, 'gather')];
  const spills = blocks.some(({ spill }) => spill[0] < spill[1]);
  const { length } = blocks;
  const [at, starts, indices, real] = [plan, matrix.starts, matrix.indices, matrix.real].map(
    (a) => a.byteOffset,
  );
  const results = new Float64Array(length);
  return (...rest) => {
    const returned = multiply(length, at, starts, indices, real, ...rest);
    for (let b = 0; b < length; b++) results[b] = returned[b];
    if (spills) gather(length, at, length, rest[rest.length - 1]);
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

/** Joins neighbouring blocks until the spills are small enough. Those of two blocks always are. */
function planSpills(space: Workspace, matrix: CompressedRows, cuts: number[]): Block[] {
  const { rows, columns, starts, indices } = matrix;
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
    let spilt = 0;
    const blocks = Array.from({ length: count / joined }, (_, b): Block => {
      const range: Range = [cuts[b * joined], cuts[(b + 1) * joined]];
      const own = range.map((i) => Math.round((i * columns) / rows)) as Range;
      const ends = reach.slice(2 * b * joined, 2 * (b + 1) * joined);
      let from = Math.min(...ends.filter((_, k) => k % 2 === 0));
      let to = Math.max(...ends.filter((_, k) => k % 2 === 1));
      if (from >= own[0]) from = Math.max(from, own[1]);
      if (to <= own[1]) to = Math.min(to, own[0]);
      if (from >= to) return { rows: range, own, spill: [0, 0] };
      spilt += to - from - (from < own[0] && to > own[1] ? own[1] - own[0] : 0);
      return { rows: range, own, spill: [from, to] };
    });
    if (spilt <= columns + SPILL_PER_ENTRY * starts[rows]) return blocks;
  }
}
