/** The name of a part of x0: `rate`, `centre.x`, `w[2]`. The whole of x0 is called ''. */
export function memberName(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent || 'x'}[${key}]`;
  return parent ? `${parent}.${key}` : key;
}

/** What variable `index` is called in a message. */
export function variableName(names: readonly string[] | undefined, index: number): string {
  return names?.[index] ?? memberName('', index);
}
