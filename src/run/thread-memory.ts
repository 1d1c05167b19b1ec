// Asks a worker how much memory it holds. Both ways interrupt it, so it answers from within an endless loop too.
import { getHeapStatistics, type HeapInfo } from 'node:v8';
import type { Worker } from 'node:worker_threads';

/** In bytes. `all` includes typed arrays, which lie outside the heap. */
export interface ThreadMemory {
  heap: number;
  all: number;
}

const PROBE = 'aggmbfgs.heapStatistics';

/** A worker calls this as it starts, for `byInspector`. */
export function answerMemoryQuestions(): void {
  Reflect.set(globalThis, Symbol.for(PROBE), getHeapStatistics);
}

/** Rejects where the thread cannot be asked. */
export async function memoryOf(
  thread: Worker & { getHeapStatistics?(): Promise<HeapInfo> },
): Promise<ThreadMemory> {
  const { total_heap_size: heap, external_memory: outside } = await (thread.getHeapStatistics?.() ??
    byInspector(thread));
  return { heap, all: heap + outside };
}

/** For Node before 22.16. The session is within the process, and opens no port. */
async function byInspector({ threadId }: Worker): Promise<HeapInfo> {
  const session = new (await import('node:inspector')).Session();
  session.connect();
  try {
    return await new Promise((resolve, reject) => {
      const expression = `globalThis[Symbol.for("${PROBE}")]()`;
      const message = JSON.stringify({
        id: 1,
        method: 'Runtime.evaluate',
        params: { expression, returnByValue: true },
      });
      let ours: string | undefined;
      session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
        // Only the title, such as "[worker 3]", has the thread's id.
        if (/\d+/.exec(workerInfo.title)?.[0] !== String(threadId)) return;
        ours = sessionId;
        session.post('NodeWorker.sendMessageToWorker', { sessionId, message });
      });
      session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
        const { id, result } = JSON.parse(params.message) as {
          id?: number;
          result?: { result: { value: HeapInfo } };
        };
        if (id === 1) resolve(result?.result.value as HeapInfo);
      });
      session.on(
        'NodeWorker.detachedFromWorker',
        ({ params }) => params.sessionId === ours && reject(new Error('The thread has ended.')),
      );
      session.post(
        'NodeWorker.enable',
        { waitForDebuggerOnStart: false },
        () => ours ?? reject(new Error('The thread was not found.')),
      );
    });
  } finally {
    session.disconnect();
  }
}
