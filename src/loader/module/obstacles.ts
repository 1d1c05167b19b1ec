// Says why f has no automatic gradient, from what its last recording saw.
import { basename } from 'node:path';
import type { Tape } from '../../autodiff/tape';
import type { SourceLocation } from '../../base/errors';
import { describeThrown } from '../../base/describe';

export interface Evidence {
  tape: Tape;
  locate(error: unknown): SourceLocation | undefined;
  usesWebAssembly: boolean;
}

/** Where values that depend on x left the tape, if they did. */
export function escapeOf(evidence: Evidence): string | undefined {
  const { escape } = evidence.tape.seen;
  const route = escape
    ? escape.what + placeOf(escape.error, evidence)
    : evidence.usesWebAssembly && 'WebAssembly';
  return route ? `values that depend on x pass through ${route}` : undefined;
}

/** Why the traced f has another value than the plain one. */
export function mismatchOf(evidence: Evidence): string {
  const { stale, clock } = evidence.tape.seen;
  if (stale) return 'f keeps values that depend on x from one call to the next';
  const cause = clock
    ? `it reads the clock${placeOf(clock, evidence)}`
    : 'it depends on earlier calls, or hands x to native or generated code';
  return escapeOf(evidence) ?? `f gives another value when it is traced: ${cause}`;
}

/** Why the traced f threw, where the plain one did not. */
export function failureOf(thrown: unknown, evidence: Evidence): string {
  return escapeOf(evidence) ?? `f cannot be traced${placeOf(thrown, evidence)} (${describeThrown(thrown)})`;
}

/** The user's line in an error's stack. */
export function placeOf(error: unknown, evidence: Evidence): string {
  const location = evidence.locate(error);
  return location ? ` at line ${location.line} of ${basename(location.file)}` : '';
}
