/** A measured value for a message: three digits, with an exponent where it is large or small. */
export function brief(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const rounded = Math.abs(value) < 1e308 ? Number(value.toPrecision(3)) : Math.sign(value) * 1e308;
  const size = Math.abs(rounded);
  return size >= 1e-3 && size < 1e5 ? String(rounded) : rounded.toExponential().replace('e+', 'e');
}

export function withCommas(count: number): string {
  // Not toLocaleString, whose first call spends some 15 ms loading locale data.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** A count with its noun: "1 iteration", "10,000 iterations". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${withCommas(count)} ${count === 1 ? noun : plural}`;
}

/** "a, b and c" */
export function joined(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words.join('');
}
