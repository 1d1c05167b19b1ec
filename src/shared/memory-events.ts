// What the memory did at an iteration, in words.
import { brief } from '../base/format';
import type { Trace } from '../experiment/types';
import { MEMORY_ACTIONS, type MemoryAction } from '../solver/types';

export function actionAt(trace: Trace, index: number): MemoryAction {
  return MEMORY_ACTIONS[trace.action[index]] ?? 'none';
}

export function describeAction(trace: Trace, index: number): string | undefined {
  const pair = `pair ${trace.pair[index]}${trace.pair[index] === 0 ? ' (oldest)' : ''}`;
  const known = !Number.isNaN(trace.pair[index]);
  return {
    none: undefined,
    added: 'Added a pair',
    replaced: known ? `Replaced parallel ${pair}` : 'Replaced a parallel pair',
    aggregated: `Aggregated ${pair}`,
    rejected: known ? `Rejected aggregating ${pair}` : 'Rejected an aggregation',
    dropped: 'Dropped the oldest pair',
    restarted: 'Restarted the memory',
  }[actionAt(trace, index)];
}

export function describeDependence(trace: Trace, index: number): string | undefined {
  return Number.isNaN(trace.dependence[index]) ? undefined : brief(trace.dependence[index]);
}
