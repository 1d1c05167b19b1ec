import { parentPort } from 'node:worker_threads';

/**
 * Awaits the user's promise, and rejects with `never()` once nothing is left that could settle it: no timer, read
 * or connection. Node itself would end there, but a worker's port to its host would keep it waiting for ever.
 */
export async function settled<T>(promise: PromiseLike<T>, never: () => Error): Promise<T> {
  let onIdle!: () => void;
  const idle = new Promise<never>((_resolve, reject) => (onIdle = () => reject(never())));
  process.once('beforeExit', onIdle);
  parentPort?.unref();
  try {
    return await Promise.race([promise, idle]);
  } finally {
    process.off('beforeExit', onIdle);
    parentPort?.ref();
  }
}
