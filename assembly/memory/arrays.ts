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
  while (from < to) {
    const middle = (from + to) >> 1;
    const before = indexAt(array, middle) < index;
    from = select<usize>(middle + 1, from, before);
    to = select<usize>(to, middle, before);
  }
  return from;
}
