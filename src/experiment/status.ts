import type { Status } from '../solver/types';

export const STATUS_LABELS: Record<Status, string> = {
  converged: 'Converged',
  stalled: 'Stalled',
  unbounded: 'Unbounded',
  infeasible: 'Infeasible',
  budget: 'Limit reached',
  cancelled: 'Stopped',
  failed: 'Failed',
};
