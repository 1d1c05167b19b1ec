import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../base/errors';
import { decodeText } from '../../data/decode';
import { isInstalled } from '../module/installed';
import type { FileSource } from '../types';
import { unsavedText } from './unsaved';

/** Past this the compiler may run out of memory. */
const MOST_BYTES = 64 * 2 ** 20;

const READ_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** The files of one compilation, each read once. Unsaved text wins over the disk. */
export class SourceFiles {
  private readonly contents = new Map<string, Buffer>();
  /** Files of settings, which are no part of the hash. */
  private readonly noted = new Set<string>();

  constructor(private readonly source: FileSource) {}

  isUnsaved(path: string): boolean {
    return unsavedText(this.source.unsaved, path) !== undefined;
  }

  text(path: string): string {
    const bytes = this.contents.get(path) ?? this.read(path);
    this.contents.set(path, bytes);
    const text = decodeText(bytes);
    if (text.includes('\0') && !isInstalled(path)) {
      throw new InputError(`${basename(path)} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
    }
    return text;
  }

  settings(path: string): string {
    const text = decodeText(this.read(path));
    this.note(path);
    return text;
  }

  /** Lists a file that was read in another way. */
  note(path: string): void {
    this.noted.add(path);
  }

  /** All that was read, starting with the file that is run. */
  all(): string[] {
    return [...new Set([...this.modules(), ...this.noted])];
  }

  /** For a file without imports, this is the SHA-256 of the file. */
  hash(): string {
    const hash = createHash('sha256');
    for (const path of this.modules())
      if (path === this.source.path || !isInstalled(path)) hash.update(this.contents.get(path) ?? '');
    return hash.digest('hex');
  }

  private modules(): string[] {
    const { path } = this.source;
    return [path, ...[...this.contents.keys()].filter((other) => other !== path).sort()];
  }

  private read(path: string): Buffer {
    const unsaved = unsavedText(this.source.unsaved, path);
    if (unsaved !== undefined) return Buffer.from(unsaved);
    try {
      if (statSync(path).size <= MOST_BYTES) return readFileSync(path);
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new InputError(`Cannot read ${path}: ${READ_FAULTS[code] ?? message}.`);
    }
    throw new InputError(
      `${basename(path)} is over ${MOST_BYTES / 2 ** 20} MB, too large to compile. Read large data with node:fs.`,
    );
  }
}
