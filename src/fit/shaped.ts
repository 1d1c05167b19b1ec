import type { Shaped } from './types';

/** With null in place of each NaN. */
export function withNulls(shaped: Shaped<number>): Shaped<number | null> {
  if (typeof shaped === 'number') return Number.isNaN(shaped) ? null : shaped;
  if (Array.isArray(shaped)) return shaped.map(withNulls);
  return Object.fromEntries(
    Object.entries(shaped).map(([name, part]: [string, Shaped<number>]) => [name, withNulls(part)]),
  );
}
