// Decimal text to numbers. Every reader leaves `cursor` just past what it read, and may load 8 bytes beyond.
/* eslint-disable no-loss-of-precision -- these literals are 64-bit integers */

/** The layout of the table that src/linalg/entry-parser.ts fills. */
const WHOLE_POWERS: usize = 0; // 10^0 … 10^8 as u64
const EXACT_POWERS: usize = 128; // 10^0 … 10^22 as f64
const LEADING_BITS: usize = 320; // the leading 128 bits of 10^q, rounded down, for q from LEAST to MOST
const LEAST = -326;
const MOST = 308;

export let cursor: usize = 0;

/** How many of the 8 bytes, from which '0' has been taken, are leading digits. */
function countDigits(word: u64): u64 {
  return ctz(((word + 0x7676767676767676) | word) & 0x8080808080808080) >> 3;
}

/** The value of the first `count` digits, 1 to 8: pairs, then fours, then all eight, by one product each. */
function joinDigits(word: u64, count: u64): u64 {
  word <<= 64 - (count << 3);
  word = ((word * 2561) >> 8) & 0x00ff00ff00ff00ff;
  word = ((word * 6553601) >> 16) & 0x0000ffff0000ffff;
  return (word * 42949672960001) >> 32;
}

/** Up to 8 digits; 0 if there are none. */
export function readIndex(at: usize): u32 {
  const word = load<u64>(at) ^ 0x3030303030303030;
  const count = countDigits(word);
  cursor = at + <usize>count;
  return count ? <u32>joinDigits(word, count) : 0;
}

/** The correctly rounded value, or NaN if the text is no plain number or its rounding is too close to call. */
export function readReal(at: usize, table: usize): f64 {
  const first = <u32>load<u8>(at);
  const negative = first == 0x2d;
  at += (<usize>negative) | (<usize>(first == 0x2b));

  const start = at;
  let w: u64 = 0;
  let digit: u32;
  while ((digit = <u32>load<u8>(at) - 0x30) < 10) {
    w = w * 10 + digit;
    at++;
  }
  let digits = <i32>(at - start);
  let q = 0;
  if (load<u8>(at) == 0x2e) {
    const fraction = ++at;
    while (true) {
      const word = load<u64>(at) ^ 0x3030303030303030;
      const count = countDigits(word);
      if (count == 8) {
        w = w * 100000000 + joinDigits(word, 8);
        at += 8;
        continue;
      }
      if (count) w = w * load<u64>(table + ((<usize>count) << 3), WHOLE_POWERS) + joinDigits(word, count);
      at += <usize>count;
      break;
    }
    q = <i32>(fraction - at);
    digits -= q;
  }
  if (digits == 0) return NaN;

  let cut = false;
  if (digits > 19) {
    // w has wrapped around. Take the first 19 significant digits instead.
    w = 0;
    for (let p = start; p < at; p++) {
      digit = <u32>load<u8>(p) - 0x30;
      if (digit > 9) continue;
      if (w < 1000000000000000000) w = w * 10 + digit;
      else {
        q++;
        cut = true;
      }
    }
  }

  // e, E, d or D
  if (((<u32>load<u8>(at)) | 0x21) == 0x65) {
    const sign = <u32>load<u8>(++at);
    at += (<usize>(sign == 0x2d)) | (<usize>(sign == 0x2b));
    const from = at;
    let exponent = 0;
    while ((digit = <u32>load<u8>(at) - 0x30) < 10) {
      exponent = exponent * 10 + <i32>digit;
      at++;
    }
    if (at - from - 1 > 5) return NaN;
    q += select(-exponent, exponent, sign == 0x2d);
  }
  cursor = at;

  let size: f64;
  if (w == 0) size = 0;
  else if (digits <= 15 && <u32>(q + 22) <= 44) {
    // Clinger: both operands are exact, so the one operation rounds correctly.
    const power = load<f64>(table + ((<usize>abs(q)) << 3), EXACT_POWERS);
    size = q < 0 ? <f64>(<i64>w) / power : <f64>(<i64>w) * power;
  } else size = inline.always(scaleByPowerOfTen(w, q, cut, table));
  return reinterpret<f64>(reinterpret<u64>(size) | ((<u64>negative) << 63));
}

/**
 * w × 10^q, after Eisel and Lemire. The true product exceeds the upper word of (w × leading bits) by less than
 * 2, or 18 if digits were cut from w, so the rounding is certain unless a halfway point lies in that range.
 * If one does, the next 64 bits narrow the range to 2 units of the lower word.
 */
function scaleByPowerOfTen(w: u64, q: i32, cut: bool, table: usize): f64 {
  if (<u32>(q - LEAST) > <u32>(MOST - LEAST)) return NaN;
  const zeros = clz(w);
  const power = table + ((<usize>(q - LEAST)) << 4);
  w <<= zeros;
  let upper = upperProduct(w, load<u64>(power, LEADING_BITS));
  const top = upper >> 63;
  const half: u64 = 512 << top;
  if (half - (upper & (2 * half - 1)) <= select<u64>(17, 1, cut)) {
    if (cut) return NaN;
    const carried = upperProduct(w, load<u64>(power, LEADING_BITS + 8));
    const lower = w * load<u64>(power, LEADING_BITS) + carried;
    upper += <u64>(lower < carried);
    const gap = half - (upper & (2 * half - 1));
    if ((gap == 0 && lower == 0) || (gap == 1 && lower >= u64.MAX_VALUE - 1)) return NaN;
  }
  // (217706 q) >> 16 is ⌊q log₂10⌋. The mantissa's leading bit, and any carry, add to the exponent.
  const exponent = <i64>((217706 * q) >> 16) + 1085 + <i64>top - <i64>zeros;
  if (<u64>exponent > 2044) return NaN;
  return reinterpret<f64>(((<u64>exponent) << 52) + (((upper >> (9 + top)) + 1) >> 1));
}

function upperProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + (middle & 0xffffffff)) >> 32);
}
