import { InputError } from '../../base/errors';
import type { RunRequest } from '../../experiment/types';
import type { Surround } from '../../run/jobs';

export const UNTRUSTED_MESSAGE =
  'An objective or a method is code, and this workspace is in Restricted Mode. Trust the workspace to run it.';

/** The one gate in front of users' code: nothing is compiled, run or sampled without its surroundings. */
export function requiringTrust(surround: Surround, isTrusted: () => boolean): Surround {
  return (request) =>
    isTrusted() || !runsUserCode(request)
      ? surround(request)
      : Promise.reject(new InputError(UNTRUSTED_MESSAGE));
}

function runsUserCode({ kind, path, methodFile }: RunRequest): boolean {
  return methodFile !== undefined || (kind === 'minimize' && path !== '');
}
