import { counted } from '../base/format';
import { EntryParser, type EntryTarget } from '../linalg/entry-parser';
import type { Workspace } from '../linalg/workspace';
import { recogniseAbaqus } from './abaqus';
import { CHUNK_BYTES } from './bytes';
import { EntryList } from './entry-list';
import { FormatFault, quoted } from './fault';
import { looksCutShort } from './fields';
import { type Banner, EXAMPLE_BANNER, type Header, parseBanner, parseSizeLine } from './header';
import { LIMITS } from './limits';
import type { Triplets } from './triplets';

const LF = 10;
const CR = 13;
/** Each chunk is copied here, which is aligned, and the unfinished line before it is put just in front. */
const CHUNK_START = LIMITS.lineBytes + 64;
const RECENT_BYTES = 1024;
const NO_ENTRIES: EntryTarget = { declared: 0, rows: 0, columns: 0, whole: false };

/** Takes a file's text in chunks and collects its entries. */
export class TextReader {
  readonly warnings = new Set<string>();
  bannerLine = 0;

  private readonly parser: EntryParser;
  private readonly text: Buffer;
  private unfinished = 0;
  private bytes = 0;
  /** The end of the whole lines so far. */
  private recent = '';
  private banner?: Banner;
  private body?: EntryList;

  constructor(private readonly space: Workspace) {
    this.parser = new EntryParser(space);
    const length = CHUNK_START + CHUNK_BYTES + 64;
    const address = space.allocate(length);
    this.text = Buffer.from(space.memory.buffer, address, length);
  }

  /** The number of the line being read. */
  get line(): number {
    return this.parser.lines + 1;
  }

  add(chunk: Uint8Array): void {
    for (let done = 0; done < chunk.length;) {
      const piece = chunk.subarray(
        done,
        done + Math.min(CHUNK_BYTES, LIMITS.lineBytes + 2 - this.unfinished),
      );
      this.addPiece(piece);
      done += piece.length;
    }
  }

  finish(): { header: Header; triplets: Triplets } {
    const last = this.text.toString('utf8', CHUNK_START - this.unfinished, CHUNK_START);
    const earlier = this.recent.split(/[\r\n]+/).slice(1, -1);
    const before = this.parser.count;
    const open = /\S$/.test(last) && !/[%#]/.test(last) && !last.endsWith('\x1a');
    try {
      if (last) this.add(Uint8Array.of(LF));
    } catch (error) {
      if (!(error instanceof FormatFault && open && this.body)) throw error;
      throw new FormatFault(`${error.message} The file ends within this line, so it may be truncated.`);
    }

    const { lines, count } = this.parser;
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
    const { lines } = this.parser;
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

  private addPiece(piece: Uint8Array): void {
    const { text } = this;
    text.set(piece, CHUNK_START);
    const from = CHUNK_START - this.unfinished;
    const end = CHUNK_START + piece.length;
    // A CR at the very end may be half of a CRLF, so its line waits for the next piece.
    let to = text[end - 1] === CR ? end - 1 : end;
    while (to > from && text[to - 1] !== LF && text[to - 1] !== CR) to--;

    this.readLines(from, to);
    this.recent = (this.recent + text.toString('latin1', Math.max(from, to - RECENT_BYTES), to)).slice(
      -RECENT_BYTES,
    );
    this.unfinished = end - to;
    if (this.unfinished > LIMITS.lineBytes + 1) {
      throw new FormatFault(`the line is longer than the limit of ${counted(LIMITS.lineBytes, 'byte')}.`);
    }
    text.copyWithin(CHUNK_START - this.unfinished, to, end);

    this.bytes += piece.length;
    if (this.bytes > LIMITS.fillerBytes + LIMITS.bytesPerEntry * this.parser.count) {
      throw new FormatFault(
        `the file has more than the limit of ${LIMITS.fillerBytes / 2 ** 20} MB of comments and blank space.`,
      );
    }
  }

  private readLines(from: number, to: number): void {
    const { text, parser } = this;
    while (from < to) {
      if (this.banner) from = parser.parse(text, from, to, this.body?.reserve(to - from) ?? NO_ENTRIES);
      if (this.body) this.body.triplets.count = parser.count;
      if (from >= to) return;
      let end = from;
      while (text[end] !== LF && text[end] !== CR) end++;
      this.readLine(text.toString('utf8', from, end));
      parser.count = this.body?.triplets.count ?? 0;
      parser.lines++;
      from = end + (text[end] === CR && text[end + 1] === LF ? 2 : 1);
    }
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
