import type { RunState, RunView } from '../../src/shared/messages';
import { element, icon } from '../dom';

const ICONS: Record<RunState, string> = {
  running: 'loading codicon-modifier-spin',
  converged: 'pass-filled',
  stalled: 'warning',
  unbounded: 'warning',
  infeasible: 'warning',
  budget: 'watch',
  cancelled: 'stop-circle',
  failed: 'error',
  refused: 'circle-slash',
};

export function stateBadge({ state, stateLabel }: Pick<RunView, 'state' | 'stateLabel'>): HTMLElement {
  return element('span', { class: 'state', 'data-state': state }, icon(ICONS[state]), stateLabel);
}
