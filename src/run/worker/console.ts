import { Console } from 'node:console';
import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { counted } from '../../base/format';
import type { ConsoleTarget } from '../job';

/** An objective runs thousands of times a second, and no output channel can follow that. */
const LIMIT = { burst: 200, perSecond: 20, characters: 4000 };

/**
 * Takes over the thread's console and standard streams. Node's own pass through the event loop, which a
 * running solver never reaches. Returns a function to call at the end of a run.
 */
export function captureConsole(target: ConsoleTarget, send: (text: string) => void): () => void {
  const limiter = new RateLimiter(send);
  const write = (chunk: string | Uint8Array): boolean => {
    if (target === 'stderr') writeFully(Buffer.from(chunk));
    else limiter.offer(Buffer.from(chunk).toString().replace(/\n$/, ''));
    return true;
  };
  const stream = Object.assign(new Writable(), { write });
  Object.assign(console, new Console({ stdout: stream, ignoreErrors: false, colorMode: false }));
  process.stdout.write = process.stderr.write = write;
  return () => limiter.flush();
}

function writeFully(bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(2, bytes, written);
    } catch (error) {
      // A full pipe is worth waiting for; a closed one is no reason to fail the run.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** A token bucket that says how much it left out. */
class RateLimiter {
  private tokens = LIMIT.burst;
  private refilled = performance.now();
  private dropped = 0;

  constructor(private readonly send: (text: string) => void) {}

  offer(text: string): void {
    const now = performance.now();
    this.tokens = Math.min(LIMIT.burst, this.tokens + ((now - this.refilled) / 1000) * LIMIT.perSecond);
    this.refilled = now;
    if (this.tokens < 1) {
      this.dropped++;
      return;
    }
    this.tokens--;
    this.flush();
    this.send(text.length > LIMIT.characters ? `${text.slice(0, LIMIT.characters)}…` : text);
  }

  flush(): void {
    if (this.dropped > 0) this.send(`… ${counted(this.dropped, 'message')} left out`);
    this.dropped = 0;
  }
}
