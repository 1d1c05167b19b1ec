import { on } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { FormatFault } from './fault';

/** The size of zlib's output buffers. Each costs a turn of the event loop. */
const INFLATED_BYTES = 2 ** 20;

/**
 * zlib inflates on a thread of its own while this one parses. It is the slower of the two, so it never has to wait:
 * its next input is queued ahead, and its output is taken as it comes. All output before a fault is delivered.
 */
export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import('node:zlib');
  const inflater = createGunzip({ chunkSize: INFLATED_BYTES });
  const output = on(inflater, 'data', { close: ['end'] }) as AsyncIterable<[Uint8Array<ArrayBuffer>]>;
  const closed = new Promise((resolve) => inflater.once('close', resolve));
  const feed = async (): Promise<void> => {
    let earlier: { written: Promise<unknown>; copy: Uint8Array<ArrayBuffer> } | undefined;
    for await (const chunk of chunks) {
      // A chunk holds only until the next is asked for.
      const copy = new Uint8Array(chunk);
      const written = new Promise((resolve) => inflater.write(copy, resolve));
      await Promise.race([closed, earlier?.written]);
      if (inflater.destroyed) return;
      if (earlier) discard(earlier.copy.buffer);
      earlier = { written, copy };
    }
    inflater.end();
  };
  const fed = feed().catch((error: Error) => void inflater.destroy(error));
  try {
    for await (const [chunk] of output) {
      yield chunk;
      // zlib has gone on to another buffer once it has filled this one.
      if (chunk.byteOffset + chunk.length === INFLATED_BYTES) discard(chunk.buffer);
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR')
      throw new FormatFault('the gzip stream ends early: the file is truncated.', 0);
    throw code?.startsWith('Z_') ? new FormatFault(`the gzip stream is damaged (${message}).`, 0) : error;
  } finally {
    inflater.on('error', () => {}).destroy();
    await fed;
  }
}

/**
 * Gives a buffer's memory back at once, by sending it to a port that is closed. The garbage collector would let tens
 * of megabytes pile up first.
 */
function discard(buffer: ArrayBuffer): void {
  const { port1 } = new MessageChannel();
  port1.close();
  port1.postMessage(null, [buffer]);
}
