import {
  addressesOf,
  ENTRY_KERNELS,
  type EntryParser,
  type EntryTarget,
  FIELD_BYTES,
  lineAfter,
  Stretch,
  STRETCH_RECORD_BYTES,
} from './entry-parser';
import type { Workspace } from './workspace';

/** The text that is parsed at one time. It stays in the cache between being read and being parsed. */
export const BATCH_BYTES = 2 ** 20;
/** Two for each of 16 threads. */
const STRETCHES = 32;
const STRETCH_BYTES = BATCH_BYTES / STRETCHES;
/** The entries of a stretch of the shortest lines. Only the pages that entries reach take up memory. */
const STRETCH_ENTRIES = STRETCH_BYTES / 2;
const STAGING_STEPS = FIELD_BYTES.map((bytes) => bytes * STRETCH_ENTRIES);

/**
 * Parses a batch of lines on several threads. Where a line's entry belongs is unknown until all before it are counted.
 * So threads parse stretches into arrays of their own; the caller numbers them, and the next job copies them to
 * their places.
 */
export class BatchParser {
  private readonly stretches: Stretch[];
  private readonly staging: number[];

  constructor(
    private readonly space: Workspace,
    private readonly parser: EntryParser,
  ) {
    this.stretches = Array.from({ length: STRETCHES }, () => new Stretch(space));
    this.staging = STAGING_STEPS.map((bytes) => space.allocate(bytes * STRETCHES));
  }

  /** Lets the threads start. `finish` must follow, before any other use of the workspace's pool. */
  begin(text: Uint8Array, from: number, to: number, target: EntryTarget): void {
    for (const stretch of this.stretches) {
      const end = stretch === this.stretches[STRETCHES - 1] ? to : lineAfter(text, from + STRETCH_BYTES, to);
      stretch.cover(text, from, end);
      from = end;
    }
    const addresses = addressesOf(target);
    const ifPresent = (value: number, field: number): number => (addresses[field] ? value : 0);
    this.space.pool.begin(this.space.register(ENTRY_KERNELS, 'placeThenParse'), {
      blocks: STRETCHES,
      first: [
        this.stretches[0].address,
        ...this.staging.map(ifPresent),
        ...addresses,
        STRETCH_ENTRIES,
        ...this.parser.rulesOf(target),
      ],
      steps: [STRETCH_RECORD_BYTES, ...STAGING_STEPS.map(ifPresent)],
    });
  }

  /** The batch's stretches, in order. Each must be numbered before the next `begin` or `flush`. */
  finish(): Stretch[] {
    this.space.pool.finish();
    return this.stretches;
  }

  /** Puts the last batch's entries in their places. */
  flush(target: EntryTarget): void {
    this.begin(new Uint8Array(0), 0, 0, target);
    this.finish();
  }
}
