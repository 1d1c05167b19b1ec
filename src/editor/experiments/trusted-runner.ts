import { PROBLEM_SIZES } from '../../problems/names';
import type { Runner, RunRequest } from '../../run/protocol';

export const UNTRUSTED_MESSAGE =
  'An objective is code, and this workspace is in Restricted Mode. Trust the workspace to run it.';

/**
 * The one gate in front of users' code: every run in the editor goes through the runner returned here,
 * whichever command, button or save asked for it.
 */
export function requiringTrust(runner: Runner, isTrusted: () => boolean): Runner {
  return {
    start(request, onEvent) {
      if (isTrusted() || !runsUserCode(request)) return runner.start(request, onEvent);
      return {
        outcome: Promise.resolve({ kind: 'none', reason: 'refused', message: UNTRUSTED_MESSAGE }),
        stop: () => undefined,
      };
    },
    sampleLandscape: (request) =>
      isTrusted() ? runner.sampleLandscape(request) : Promise.resolve(undefined),
    warmUp: () => runner.warmUp(),
    dispose: () => runner.dispose(),
  };
}

function runsUserCode(request: RunRequest): boolean {
  if (request.kind === 'eig') return false;
  return request.kind === 'minimize' || request.problems.some((name) => !Object.hasOwn(PROBLEM_SIZES, name));
}
