import type { FaultDetails } from '../../base/errors';
import type { MatrixResult, Outcome } from '../../experiment/types';
import type { MinimizeResult } from '../../objective/types';
import type { Status } from '../../solver/types';

/** There is no answer. `refused` tells bad input from a run that was stopped or died. */
export interface NoResult extends FaultDetails {
  status: Status;
  refused: boolean;
  message: string;
  warnings: string[];
}

/** What a command resolves to: the fields of the command line's JSON. */
export type CommandResult = MinimizeResult | Omit<MatrixResult, 'vector'> | NoResult;

export function commandResult(outcome: Outcome | undefined): CommandResult {
  if (outcome?.kind === 'minimum') return outcome.result;
  if (outcome?.kind === 'eigenvalue') {
    const result = { ...outcome.result };
    delete result.vector;
    return result;
  }
  if (outcome?.kind !== 'none') {
    return { status: 'cancelled', refused: false, message: 'Nothing was run.', warnings: [] };
  }
  const { reason, message, location, remedy } = outcome;
  const refused = reason === 'refused';
  return { status: refused ? 'failed' : reason, refused, message, warnings: [], location, remedy };
}
