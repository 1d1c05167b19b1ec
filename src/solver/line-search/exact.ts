import type { LineSearch } from './line-search';

/** Goes to the minimum of a line that knows where that is. */
export const exactSearch: LineSearch = (line) => {
  const step = line.exactStep?.() ?? 0;
  if (!(step > 0 && step < Infinity)) return 0;
  return Number.isFinite(line.value(step)) && Number.isFinite(line.slope()) ? step : 0;
};
