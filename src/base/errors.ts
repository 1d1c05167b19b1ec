/** A place in one of the user's files. Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line: number;
  column?: number;
}

/** What the user can do about a refusal or failure in one step; the editor shows it as a button or prompt. */
export type Remedy =
  | { kind: 'choose-export'; names: string[] }
  | { kind: 'give-start' }
  | { kind: 'automatic-gradient' }
  | { kind: 'singular-value' }
  | { kind: 'restarts' };

/** Where a fault is and what would mend it. */
export interface FaultDetails {
  location?: SourceLocation;
  remedy?: Remedy;
}

/** A fault with a message written for the user, which names the cause and the place. Shown without a stack. */
export abstract class UserError extends Error {
  readonly location?: SourceLocation;
  readonly remedy?: Remedy;

  constructor(message: string, details: FaultDetails = {}) {
    super(message);
    this.location = details.location;
    this.remedy = details.remedy;
  }
}

/** The input is refused: there is no result. */
export class InputError extends UserError {
  override readonly name = 'InputError';
}

/** The objective threw, or its gradient is wrong. The run ends as `failed` and keeps its best point. */
export class EvaluationError extends UserError {
  override readonly name = 'EvaluationError';
}
