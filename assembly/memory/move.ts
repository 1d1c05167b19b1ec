/** Copies to a lower address, or to one clear of the source. `memory.copy` moves shared memory word by word. */
export function moveDown(target: usize, source: usize, bytes: usize): void {
  if (target == source) return;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    const a = v128.load(source + i),
      b = v128.load(source + i, 16);
    v128.store(target + i, a);
    v128.store(target + i, b, 16);
  }
  for (; i < bytes; i += 4) store<u32>(target + i, load<u32>(source + i));
}
