// From a path or a file's contents to chunks of UTF-8 text: reading, gzip, byte-order marks and UTF-16.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FormatFault } from './fault';
import { gunzip } from './gunzip';

/** Of stored bytes that are not yet known to be plain text. */
const CHUNK_BYTES = 2 ** 18;

/** A chunk is valid only until the next is asked for. */
type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Enough of a file's start to tell its kind: a tar archive's mark ends here. */
const HEAD_BYTES = 262;

const FOREIGN: [mark: RegExp, description: string][] = [
  [/^BZh\d/, 'compressed with bzip2. Unpack it first; gzip is the only compression that is read'],
  [/^\xfd7zXZ/, 'compressed with xz. Unpack it first; gzip is the only compression that is read'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with zstd. Unpack it first; gzip is the only compression that is read'],
  [/^PK\W\W/, 'a zip archive. Unpack it and open the .mtx file inside'],
  [/^.{257}ustar/s, 'a tar archive. Unpack it and open the .mtx file inside'],
  [/^MATLAB \d/, 'a MATLAB .mat file. Export the matrix with mmwrite'],
  [/^\x93NUMPY/, 'a NumPy .npy file. Export the matrix with scipy.io.mmwrite'],
  [/^(\xff\xfe\0\0|\0\0\xfe\xff)/, 'UTF-32 text. Save it as UTF-8'],
  [/^\s*<(!doctype|html|\?xml)/i, 'a web page, not a matrix. Download it again'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Fetch the matrix with "git lfs pull"'],
];

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file.',
  EISDIR: 'this is a folder, not a file.',
  EACCES: 'permission to read it is denied.',
};

export interface ChunkHooks {
  /** Where the next chunk of a plain file is to be read to. */
  room(): Uint8Array;
  /** The stored size, before any chunk. It is 0 if unknown. */
  onSize(bytes: number): void;
  /** Every stored byte in order, with the share of the file that has been read if that is known. */
  onRaw(raw: Uint8Array, fraction?: number): void;
}

export async function* textChunks(
  source: string | Uint8Array,
  hooks: ChunkHooks,
): AsyncGenerator<Uint8Array> {
  let plain = false;
  let own: Uint8Array | undefined;
  const room = (): Uint8Array => (plain ? hooks.room() : (own ??= Buffer.allocUnsafeSlow(CHUNK_BYTES)));
  const raw = typeof source === 'string' ? fileChunks(source, room, hooks) : memoryChunks(source, hooks);
  try {
    yield* decode(raw, 0, () => (plain = true));
  } finally {
    raw.return();
  }
}

function* fileChunks(path: string, room: () => Uint8Array, hooks: ChunkHooks): Generator<Uint8Array, void> {
  const file = systemCall(() => openSync(path, 'r'));
  try {
    const { size } = fstatSync(file);
    hooks.onSize(size);
    for (let done = 0; ;) {
      const buffer = room();
      const length = systemCall(() => readSync(file, buffer, 0, buffer.length, null));
      if (length === 0) return;
      done += length;
      const chunk = buffer.subarray(0, length);
      hooks.onRaw(chunk, size > 0 ? Math.min(1, done / size) : undefined);
      yield chunk;
    }
  } finally {
    closeSync(file);
  }
}

function systemCall<T>(call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new FormatFault(SYSTEM_CAUSES[code] ?? `it cannot be read (${message}).`, 0);
  }
}

function* memoryChunks(bytes: Uint8Array, hooks: ChunkHooks): Generator<Uint8Array, void> {
  hooks.onSize(bytes.length);
  for (let done = 0; done < bytes.length; done += CHUNK_BYTES) {
    const chunk = bytes.subarray(done, done + CHUNK_BYTES);
    hooks.onRaw(chunk, (done + chunk.length) / bytes.length);
    yield chunk;
  }
}

/** Goes by the first bytes, never by the file's name. Some servers compress a .gz file again, hence `layers`. */
async function* decode(chunks: Chunks, layers: number, onPlain?: () => void): AsyncGenerator<Uint8Array> {
  const rest = (async function* () {
    yield* chunks;
  })();
  try {
    let head = Buffer.alloc(0);
    while (head.length < HEAD_BYTES) {
      const next = await rest.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    const all = async function* (skipped = 0): AsyncGenerator<Uint8Array> {
      yield head.subarray(skipped);
      yield* rest;
    };

    const start = head.toString('latin1', 0, HEAD_BYTES);
    const foreign = FOREIGN.find(([mark]) => mark.test(start));
    if (foreign) throw new FormatFault(`this is ${foreign[1]}.`, 0);
    if (head[0] === 0x1f && head[1] === 0x8b && layers < 2) yield* decode(gunzip(all()), layers + 1);
    else if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) yield* fromUtf16(all(), 'utf-16le');
    else if (/^(\xfe\xff|\0[^\0]\0[^\0])/.test(start)) yield* fromUtf16(all(), 'utf-16be');
    else {
      onPlain?.();
      yield* all(start.startsWith('\xef\xbb\xbf') ? 3 : 0);
    }
  } finally {
    await rest.return();
  }
}

async function* fromUtf16(chunks: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}
