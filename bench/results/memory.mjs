import { suite } from './suite.mjs';

export default function fullMemory() {
  const problems = 'bench/results/small CHNROSNB CHNRSNBM ERRINROS ERRINRSM';
  const { command, summary } = suite(
    'memory',
    `suite ${problems} --method aggmbfgs,mlbfgs,bench/results/small/memory-10.ts`,
  );
  return [command, summary].join('\n\n');
}
