import { cpus, totalmem } from 'node:os';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, v) => sum + Math.log(v), 0) / values.length);
export const shown = (value, digits) => (Number.isFinite(value) ? value.toFixed(digits) : '–');
export const ratio = (value) => (Number.isFinite(value) ? `${value.toFixed(2)} ×` : '–');

/** Markdown, with every column but the first set to the right. */
export function table(heads, rows) {
  const rule = heads.map((_, k) => (k === 0 ? '---' : '---:'));
  return [heads, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function hardware() {
  return `${cpus()[0].model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB, ${process.platform}, Node ${process.versions.node}`;
}

/** The processor time of `work`, on all of this process's threads. */
export function processorSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
