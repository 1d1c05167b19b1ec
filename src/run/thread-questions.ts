// Questions that interrupt a worker, so that it answers from within an endless loop too.
import type { Worker } from 'node:worker_threads';

/** The value of an expression in the thread. The session is within the process, and opens no port. */
export async function evaluateIn<Value>({ threadId }: Worker, expression: string): Promise<Value> {
  const session = new (await import('node:inspector')).Session();
  session.connect();
  try {
    return await new Promise((resolve, reject) => {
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
          result?: { result: { value: Value } };
        };
        if (id === 1) resolve(result?.result.value as Value);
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
