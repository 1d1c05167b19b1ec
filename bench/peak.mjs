import { readFileSync } from 'node:fs';

/** This process's peak resident memory. On Linux, maxRSS would start from the parent's peak. */
export function peakBytes() {
  if (process.platform !== 'linux') return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}
