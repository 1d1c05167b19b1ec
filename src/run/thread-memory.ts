// Asks a worker how much memory it holds. Both ways interrupt it, so it answers from within an endless loop too.
import { getHeapStatistics, type HeapInfo } from 'node:v8';
import type { Worker } from 'node:worker_threads';
import { evaluateIn } from './thread-questions';

/** In bytes. `all` includes typed arrays, which lie outside the heap. */
export interface ThreadMemory {
  heap: number;
  all: number;
}

const PROBE = 'aggmbfgs.heapStatistics';

/** A worker calls this as it starts, for Node before 22.16. */
export function answerMemoryQuestions(): void {
  Reflect.set(globalThis, Symbol.for(PROBE), getHeapStatistics);
}

/** Rejects where the thread cannot be asked. */
export async function memoryOf(
  thread: Worker & { getHeapStatistics?(): Promise<HeapInfo> },
): Promise<ThreadMemory> {
  const { total_heap_size: heap, external_memory: outside } = await (thread.getHeapStatistics?.() ??
    evaluateIn<HeapInfo>(thread, `globalThis[Symbol.for("${PROBE}")]()`));
  return { heap, all: heap + outside };
}
