import { availableParallelism } from 'node:os';
import type { Options } from '../base/options';

/** How many runs may go at once. */
export function laneCount({ threads }: Options): number {
  return threads ?? availableParallelism();
}

/** Works on `lanes` items at a time, starting them in order. */
export async function sideBySide<Item>(
  items: readonly Item[],
  lanes: number,
  work: (item: Item, index: number) => Promise<void>,
): Promise<void> {
  const waiting = items.entries();
  const lane = async (): Promise<void> => {
    for (const [index, item] of waiting) await work(item, index);
  };
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, lane));
}
