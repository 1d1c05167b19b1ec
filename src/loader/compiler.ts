import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { EvaluationError, InputError } from '../base/errors';
import type { CompileReply, CompileRequest } from './compile/messages';
import type { CompiledFile, FileSource } from './types';

const RESOURCE_LIMITS = {
  // The parsers go a few frames deeper for each term of a sum, and generated formulas have very many.
  stackSizeMb: 64,
  // Electron aborts when the heaps of all threads pass about 4 GB together. Node's own cap serves elsewhere.
  ...(process.versions.electron && { maxOldGenerationSizeMb: 2048 }),
};
const TOO_LARGE = 'it ran out of memory. Keep large data in a JSON or CSV file, not in the code';

interface Waiter {
  resolve(compiled: CompiledFile): void;
  reject(error: Error): void;
}

/** Compiles objective files in a thread that stays warm between runs. It runs none of their code. */
export class Compiler {
  private thread?: Worker;
  private readonly waiters = new Map<number, Waiter>();
  private nextId = 0;

  constructor(private readonly distFolder: string) {}

  /** Starts the thread ahead of a likely compilation. */
  warmUp(): void {
    this.thread ??= this.start(true);
  }

  /** Rejects with an InputError where a file cannot be read, parsed or found. */
  compile(source: FileSource): Promise<CompiledFile> {
    const thread = (this.thread ??= this.start(false));
    const request: CompileRequest = { id: this.nextId++, source };
    return new Promise((resolve, reject) => {
      thread.postMessage(request);
      this.waiters.set(request.id, { resolve, reject });
      thread.ref();
    });
  }

  async dispose(): Promise<void> {
    const thread = this.thread;
    this.abandon(thread, 'it was shut down');
    await thread?.terminate();
  }

  private start(rehearse: boolean): Worker {
    const thread = new Worker(join(this.distFolder, 'compiler-thread.js'), {
      workerData: { rehearse },
      // The host's flags, such as --inspect or --input-type, are not meant for this thread.
      execArgv: [],
      resourceLimits: RESOURCE_LIMITS,
    });
    thread.on('message', (reply: CompileReply) => {
      const waiter = this.waiters.get(reply.id);
      this.waiters.delete(reply.id);
      if (this.waiters.size === 0) thread.unref();
      if (reply.kind === 'compiled') waiter?.resolve(reply.compiled);
      else waiter?.reject(new InputError(reply.message, { location: reply.location }));
    });
    thread.on('error', ({ code, message }: NodeJS.ErrnoException) =>
      this.abandon(thread, code === 'ERR_WORKER_OUT_OF_MEMORY' ? TOO_LARGE : message),
    );
    thread.on('exit', () => this.abandon(thread, 'its thread ended'));
    thread.unref();
    return thread;
  }

  /** Fails what waits on `thread`. The next compilation starts a new one. */
  private abandon(thread: Worker | undefined, cause: string): void {
    if (thread !== this.thread) return;
    this.thread = undefined;
    for (const waiter of this.waiters.values())
      waiter.reject(new EvaluationError(`The compiler stopped: ${cause}.`));
    this.waiters.clear();
  }
}
