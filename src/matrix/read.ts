import { InputError } from '../base/errors';
import { Workspace } from '../linalg/workspace';
import { assemble } from './assemble';
import { textChunks } from './bytes';
import { FormatFault } from './fault';
import type { SparseMatrix } from './sparse-matrix';
import { TextReader } from './text-reader';

export interface ReadHooks {
  /** The path to show in messages, where the source is bytes. */
  name?: string;
  /** The most threads to use. */
  threads?: number;
  /** From 0 to 1. */
  onProgress?(fraction: number): void;
  /** The file's bytes as stored, in order. The array is reused after the call. */
  onBytes?(raw: Uint8Array): void;
  /** True ends the read with ReadCancelled. */
  cancelled?(): boolean;
}

export class ReadCancelled extends Error {
  override readonly name = 'ReadCancelled';

  constructor() {
    super('Reading was stopped.');
  }
}

/** Other work on this thread gets a turn this often. */
const TURN_MS = 20;

/** Reads a Matrix Market or Abaqus file, from its path or its contents. A refusal is an InputError. */
export async function readMatrix(source: string | Uint8Array, hooks: ReadHooks = {}): Promise<SparseMatrix> {
  const file = hooks.name ?? (typeof source === 'string' ? source : 'the matrix');
  const space = new Workspace();
  const reader = new TextReader(space);
  let assembling = false;
  space.pool.allow(hooks.threads);
  try {
    await feed(reader, space, source, hooks);
    const { header, triplets } = reader.finish();
    assembling = true;
    return assemble(header, triplets, [...reader.warnings]);
  } catch (error) {
    if (!(error instanceof FormatFault)) throw error;
    // What assembly refuses is at odds with the banner.
    const line = error.line ?? (assembling ? reader.bannerLine : reader.line);
    if (line === 0) throw new InputError(`Cannot read ${file}: ${error.message}`);
    throw new InputError(`Cannot read ${file}, line ${line}: ${error.message}`, { location: { file, line } });
  } finally {
    space.pool.dismissSoon();
  }
}

async function feed(
  reader: TextReader,
  space: Workspace,
  source: string | Uint8Array,
  hooks: ReadHooks,
): Promise<void> {
  const chunks = textChunks(source, {
    room: () => reader.room,
    onSize: (bytes) => space.pool.expect(bytes),
    onRaw(raw, fraction) {
      hooks.onBytes?.(raw);
      if (fraction !== undefined) hooks.onProgress?.(fraction);
    },
  });
  let turn = performance.now();
  try {
    for await (const chunk of chunks) {
      if (hooks.cancelled?.()) throw new ReadCancelled();
      reader.add(chunk);
      if (performance.now() - turn < TURN_MS) continue;
      await new Promise(setImmediate);
      turn = performance.now();
    }
  } finally {
    // A fault in the lines that threads still hold comes before one of the stream, as it does without them.
    reader.collect();
  }
}
