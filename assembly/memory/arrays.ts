// Element k of an array at an address. The optimiser inlines these.

export function indexAt(array: usize, k: usize): usize {
  return <usize>load<u32>(array + (k << 2));
}
export function setIndex(array: usize, k: usize, index: usize): void {
  store<u32>(array + (k << 2), <u32>index);
}
export function valueAt(array: usize, k: usize): f64 {
  return load<f64>(array + (k << 3));
}
export function setValue(array: usize, k: usize, value: f64): void {
  store<f64>(array + (k << 3), value);
}

/** The first k in [from, to) at which the ascending `array` is at least `index`, or `to`. */
export function firstAtLeast(array: usize, from: usize, to: usize, index: usize): usize {
  if (from >= to) return to;
  // The steps depend on the length alone, and take no branch on the data.
  for (let length = to - from; length > 1;) {
    const half = length >> 1;
    from += half & (<usize>((<isize>(indexAt(array, from + half - 1) - index)) >> 31));
    length -= half;
  }
  return from + <usize>(indexAt(array, from) < index);
}
