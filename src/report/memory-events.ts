// What the memory did at an iteration, in words.
import { brief } from '../base/format';
import type { Trace } from '../experiment/types';
import { MEMORY_ACTIONS, type MemoryAction } from '../solver/types';

export function actionAt(trace: Trace, index: number): MemoryAction {
  return MEMORY_ACTIONS[trace.action[index]] ?? 'none';
}

export function describeAction(trace: Trace, index: number): string | undefined {
  const pair = trace.pair[index];
  const step = Number.isNaN(pair) ? 'a step' : pair === 0 ? 'the oldest step' : `stored step ${pair + 1}`;
  return {
    none: undefined,
    added: 'Stored the new step',
    replaced: `Replaced ${step} with a parallel one`,
    aggregated: `Merged ${step} into the later ones`,
    rejected: `Could not merge ${step}`,
    dropped: 'Forgot the oldest step',
    restarted: 'Forgot all stored steps',
  }[actionAt(trace, index)];
}

export function describeDependence(trace: Trace, index: number): string | undefined {
  return Number.isNaN(trace.dependence[index]) ? undefined : brief(trace.dependence[index]);
}
