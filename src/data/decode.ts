import { isUtf8 } from 'node:buffer';

/**
 * What Windows-1252 has at 0x80 to 0x9F, where it differs from Latin-1. Some releases of Node 20 and 22 decode
 * the one as the other, so TextDecoder is not asked.
 */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** In bytes read as Latin-1: a character of UTF-8, or else one byte. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Enough of a file to see the zero bytes of UTF-16. */
const INSPECTED_BYTES = 4096;

/** A text file as people save it: UTF-16, UTF-8, or else Windows-1252. Byte-order marks are dropped. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return decode(buffer).replace(/^\ufeff+/, '');
}

function decode(buffer: Buffer): string {
  const order = utf16ByteOrder(buffer);
  if (order) {
    const whole = buffer.subarray(0, buffer.length - (buffer.length % 2));
    return (order === 'big' ? Buffer.from(whole).swap16() : whole).toString('utf16le');
  }
  if (isUtf8(buffer)) return buffer.toString('utf8');
  // A UTF-8 file to which another program has added a few bytes keeps its other characters.
  const bytes = buffer.toString('latin1');
  let lead = 0;
  for (const [run] of bytes.matchAll(BEYOND_ASCII)) lead += run.length > 1 ? 1 : -1;
  return bytes.replace(
    lead >= 0 || bytes.startsWith('\xef\xbb\xbf') ? BEYOND_ASCII : /[\x80-\x9f]/g,
    (run) =>
      run.length > 1
        ? Buffer.from(run, 'latin1').toString()
        : (WINDOWS_1252[run.charCodeAt(0) - 0x80] ?? run),
  );
}

/** By the mark, or without one by the zero byte that is half of every digit and line end. */
function utf16ByteOrder(buffer: Buffer): 'little' | 'big' | undefined {
  if (buffer[0] === 0xff && buffer[1] === 0xfe) return 'little';
  if (buffer[0] === 0xfe && buffer[1] === 0xff) return 'big';
  const units = Math.floor(Math.min(buffer.length, INSPECTED_BYTES) / 2);
  let excess = 0;
  for (let unit = 0; unit < units; unit++) {
    excess += Number(buffer[2 * unit + 1] === 0) - Number(buffer[2 * unit] === 0);
  }
  if (Math.abs(excess) <= units / 2) return undefined;
  return excess > 0 ? 'little' : 'big';
}
