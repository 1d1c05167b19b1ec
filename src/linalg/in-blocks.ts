// Passes over long vectors, cut into blocks that depend on the length alone. Sums are formed block by block and then
// added in order, so they are the same to the bit on any number of threads.
import { type Kernel, MOST_BLOCKS } from './threads/board';
import type { KernelModule, Workspace } from './workspace';

/** Some microseconds of work: many times what taking a block costs. */
const BLOCK_LENGTH = 16_384;
/** Up to this many blocks, one call is as quick as several threads. */
const WHOLE_BLOCKS = 2;
/** Room for one block's results, on a cache line of its own. */
const SLOT = 8;

type Reduction = 'sum' | 'max';

/** How to cut a kernel that treats every entry alike, and whose last argument is the vectors' length. */
export interface Pass {
  /** Which arguments are the addresses of vectors. */
  vectors: number[];
  returns?: Reduction;
  /** What it writes at the address that is its first argument. */
  out?: Reduction[];
}

/** How `size` items are cut. Every block but the last has `length` of them, which fill whole cache lines. */
export function cut(size: number, usual = BLOCK_LENGTH): { blocks: number; length: number } {
  const wanted = Math.min(MOST_BLOCKS, Math.ceil(size / usual));
  const length = size > 0 ? 16 * Math.ceil(size / wanted / 16) : usual;
  return { blocks: Math.max(1, Math.ceil(size / length)), length };
}

/** The kernels of `module`, for vectors of one `size`. If that is large, those in `passes` run on the pool. */
export function inBlocks<Exports>(
  space: Workspace,
  module: KernelModule<Exports>,
  size: number,
  passes: { [name in keyof Exports]?: Pass },
): Exports {
  const whole = space.kernels(module);
  if (size <= WHOLE_BLOCKS * BLOCK_LENGTH) return whole;
  const { blocks, length } = cut(size);
  const remainder = size - (blocks - 1) * length;
  const slots = space.vector(SLOT * blocks);

  const blocked = (name: keyof Exports, { vectors, returns, out }: Pass): Kernel => {
    const id = space.register(module, name);
    const steps = Array.from({ length: Math.max(...vectors) + 1 }, (_, k) =>
      vectors.includes(k) ? 8 * length : 0,
    );
    if (out) steps[0] = 8 * SLOT;
    return (...first) => {
      const target = first[0];
      if (out) first[0] = slots.byteOffset;
      first[first.length - 1] = length;
      const results = space.pool.run(id, { blocks, first, steps, remainder });
      if (out) {
        new Float64Array(space.memory.buffer, target, out.length).set(
          out.map((how, k) => reduce(how, slots, blocks, k, SLOT)),
        );
      }
      return returns && reduce(returns, results, blocks);
    };
  };
  const names = Object.keys(passes) as (keyof Exports)[];
  return { ...whole, ...Object.fromEntries(names.map((name) => [name, blocked(name, passes[name]!)])) };
}

/** Combines one number from each block, in order. */
export function reduce(
  how: Reduction,
  parts: ArrayLike<number>,
  blocks: number,
  offset = 0,
  stride = 1,
): number {
  let result = parts[offset];
  for (let block = 1; block < blocks; block++) {
    const part = parts[offset + block * stride];
    result = how === 'sum' ? result + part : Math.max(result, part);
  }
  return result;
}
