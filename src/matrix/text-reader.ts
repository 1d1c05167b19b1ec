import { counted } from '../base/format';
import { BATCH_BYTES, BatchParser } from '../linalg/batch-parser';
import { EntryParser, type EntryTarget, lineAfter, lineEnd } from '../linalg/entry-parser';
import type { Triplets } from '../linalg/triplet-kernels';
import type { Workspace } from '../linalg/workspace';
import { recogniseAbaqus } from './abaqus';
import { EntryList } from './entry-list';
import { FormatFault, quoted } from './fault';
import { looksCutShort } from './fields';
import { type Banner, EXAMPLE_BANNER, type Header, parseBanner, parseSizeLine } from './header';
import { LIMITS } from './limits';

const LF = 10;
const CR = 13;
/** A batch starts here, which is aligned, and the unfinished line before it is put just in front. */
const BATCH_START = LIMITS.lineBytes + 64;
const RECENT_BYTES = 1024;
const NO_ENTRIES: EntryTarget = { rows: 0, columns: 0, whole: false };

/**
 * Takes a file's text in chunks and collects its entries. Any threads parse one batch while the next is filled. Whatever
 * they leave is read here in the order of the file, so warnings and faults do not depend on them.
 */
export class TextReader {
  readonly warnings = new Set<string>();
  bannerLine = 0;

  private readonly parser: EntryParser;
  private filling: Buffer;
  /** Made where there are threads. `submitted` is the text that they have. */
  private batches?: { parser: BatchParser; submitted: Buffer };
  /** The bytes of `filling` before and after BATCH_START. */
  private unfinished = 0;
  private filled = 0;
  private parsing = false;
  /** Of the text that has been taken. */
  private bytes = 0;
  /** The end of its whole lines. */
  private recent = '';
  /** Lines passed so far. */
  private lines = 0;
  private banner?: Banner;
  private body?: EntryList;

  constructor(private readonly space: Workspace) {
    this.parser = new EntryParser(space);
    this.filling = this.allocateText();
  }

  /** The number of the line being read. */
  get line(): number {
    return this.lines + 1;
  }

  /** A chunk that is read to the start of this is added without a copy. */
  get room(): Buffer {
    return this.filling.subarray(BATCH_START + this.filled, BATCH_START + BATCH_BYTES);
  }

  private get count(): number {
    return this.body?.triplets.count ?? 0;
  }

  add(chunk: Uint8Array): void {
    for (let done = 0; done < chunk.length;) {
      const { room } = this;
      const piece = chunk.subarray(done, done + room.length);
      // `fill` copies at full speed, where `set` goes through shared memory byte by byte.
      if (piece.buffer !== room.buffer) room.fill(piece, 0, piece.length);
      done += piece.length;
      this.filled += piece.length;
      if (this.filled === BATCH_BYTES) this.submit();
    }
  }

  /** Takes in what the threads have been given, and reads the lines that they have left. */
  collect(): void {
    const { body, batches } = this;
    if (!body || !batches || !this.parsing) return;
    this.parsing = false;
    for (const stretch of batches.parser.finish()) {
      const { from, stop, to, count, lines } = stretch;
      // A stretch with more entries than are declared is read again, to find the line.
      const fits = body.reserve(count) === count;
      stretch.number(fits ? this.count : undefined);
      if (fits) this.advance(count, lines);
      this.readLines(batches.submitted, fits ? stop : from, to);
    }
    this.refuseFiller();
  }

  /** After the last chunk, and `collect`. */
  finish(): { header: Header; triplets: Triplets } {
    if (this.body) this.batches?.parser.flush(this.body.target);
    const text = this.filling;
    const { from, to, end } = this.takeLines();
    this.readLines(text, from, to);
    this.refuseFiller();

    const last = text.toString('utf8', to, end);
    const earlier = this.recent.split(/[\r\n]+/).slice(1, -1);
    const before = this.count;
    const open = /\S$/.test(last) && !/[%#]/.test(last) && !last.endsWith('\x1a');
    try {
      text[end] = LF;
      if (last) this.readLines(text, to, end + 1);
    } catch (error) {
      if (!(error instanceof FormatFault && open && this.body)) throw error;
      throw new FormatFault(`${error.message} The file ends within this line, so it may be truncated.`);
    }

    const { lines, count } = this;
    if (!this.banner) {
      const cause = lines === 0 ? 'the file is empty' : 'the file has no banner and no entries';
      throw new FormatFault(
        `${cause}. It should start with a line such as ${EXAMPLE_BANNER}.`,
        Math.min(lines, 1),
      );
    }
    if (!this.body) throw new FormatFault('the file ends before its size line.', lines);
    this.body.requireAll(lines);
    if (open && count > before) this.doubtLastLine(last, earlier.slice(Math.max(0, earlier.length - before)));
    return { header: this.body.complete(), triplets: this.body.triplets };
  }

  /** A file cut within its last number still has the right count of entries. */
  private doubtLastLine(last: string, earlier: string[]): void {
    const { lines } = this;
    if (looksCutShort(last, earlier)) {
      throw new FormatFault(
        `the file ends in ${quoted(last.trim())}, with no line end and a shorter number than on the lines ` +
          'before, so it looks truncated. If it is whole, add a line end.',
        lines,
      );
    }
    this.warnings.add(
      `Line ${lines}, the last, has no line end. It was taken to be whole, not truncated: ${quoted(last.trim())}.`,
    );
  }

  private allocateText(): Buffer {
    const length = BATCH_START + BATCH_BYTES + 64;
    const address = this.space.allocate(length);
    return Buffer.from(this.space.memory.buffer, address, length);
  }

  /** What has been filled: whole lines up to `to`, and an unfinished one up to `end`. */
  private takeLines(): { from: number; to: number; end: number } {
    const text = this.filling;
    const from = BATCH_START - this.unfinished;
    const end = BATCH_START + this.filled;
    // A batch is no longer than the limit, so only its first line can pass that.
    if (lineEnd(text, from, end) - from > LIMITS.lineBytes) {
      throw new FormatFault(`the line is longer than the limit of ${counted(LIMITS.lineBytes, 'byte')}.`);
    }
    // A CR at the very end may be half of a CRLF, so its line waits for the next batch.
    let to = text[end - 1] === CR ? end - 1 : end;
    while (to > from && text[to - 1] !== LF && text[to - 1] !== CR) to--;
    to = Math.max(from, to);

    this.recent += text.toString('latin1', Math.max(from, to - RECENT_BYTES), to);
    this.recent = this.recent.slice(-RECENT_BYTES);
    this.bytes += this.filled;
    return { from, to, end };
  }

  /** Reads the whole lines of a batch, or hands them to the threads, and carries the rest over to the next. */
  private submit(): void {
    const { space } = this;
    // Only now, because the entries must be the last thing allocated.
    if (this.bytes === 0 && space.pool.hasThreads) {
      this.batches = { parser: new BatchParser(space, this.parser), submitted: this.allocateText() };
    }
    this.collect();
    const { batches, filling: text } = this;
    const { from, to, end } = this.takeLines();
    let at = from;
    while (at < to && !(batches && this.body)) at = this.readSome(text, at, to);
    if (batches && this.body) {
      batches.parser.begin(text, at, to, this.body.target);
      this.parsing = true;
      [this.filling, batches.submitted] = [batches.submitted, text];
    } else this.refuseFiller();
    this.unfinished = end - to;
    this.filled = 0;
    text.copy(this.filling, BATCH_START - this.unfinished, to, end);
  }

  private refuseFiller(): void {
    if (this.bytes <= LIMITS.fillerBytes + LIMITS.bytesPerEntry * this.count) return;
    throw new FormatFault(
      `the file has more than the limit of ${LIMITS.fillerBytes / 2 ** 20} MB of comments and blank space.`,
    );
  }

  private advance(entries: number, lines: number): void {
    if (this.body) this.body.triplets.count += entries;
    this.lines += lines;
  }

  private readLines(text: Buffer, from: number, to: number): void {
    while (from < to) from = this.readSome(text, from, to);
  }

  /** Reads ordinary lines, and then one of another kind. Returns where the next starts. */
  private readSome(text: Buffer, from: number, to: number): number {
    if (this.banner) {
      const room = this.body?.reserve(to - from) ?? 0;
      const { stop, count, lines } = this.parser.parse(
        text,
        from,
        to,
        this.body?.target ?? NO_ENTRIES,
        this.count,
        room,
      );
      this.advance(count, lines);
      from = stop;
    }
    if (from >= to) return to;
    this.readLine(text.toString('utf8', from, lineEnd(text, from, to)));
    this.lines++;
    return lineAfter(text, from, to);
  }

  private readLine(line: string): void {
    if (this.body) return this.body.readLine(line, this.line);
    if (this.banner) {
      const header = parseSizeLine(line, this.banner);
      if (header) this.startBody(header);
      return;
    }
    if (this.line > LIMITS.linesBeforeBanner) {
      throw new FormatFault(
        `there is no banner within the limit of ${counted(LIMITS.linesBeforeBanner, 'line')}.`,
        1,
      );
    }
    this.bannerLine = this.line;
    const abaqus = recogniseAbaqus(line);
    this.banner = abaqus ?? parseBanner(line, (warning) => this.warnings.add(warning));
    if (abaqus) this.startBody(abaqus).readLine(line, this.line);
  }

  private startBody(header: Header): EntryList {
    return (this.body = new EntryList(this.space, header, this.line, this.warnings));
  }
}
