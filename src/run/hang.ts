// Where a thread that will not end is held up.
import { basename } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import type { SourceLocation } from '../base/errors';
import { placeOf } from '../methods/own-method';
import { codeOf, type Job } from './job';
import { evaluateIn } from './thread-questions';

/** A thread that is blocked outside JavaScript never answers. */
const PATIENCE_MS = 250;
const STACK = '(Error.stackTraceLimit = 200, new Error().stack)';

/** The end of the sentence that says why the run was ended, and the user's line if that can be found. */
export async function describeHang(
  worker: Worker,
  job: Job,
  isLoading: boolean,
): Promise<{ phrase: string; location?: SourceLocation }> {
  const method = job.kind === 'landscape' ? undefined : job.methodFile?.compiled;
  if (job.kind === 'eig' && !method) return { phrase: '.' };
  const [{ Locator }, stack] = await Promise.all([
    import('../loader/module/locator'),
    Promise.race([
      evaluateIn<string>(worker, STACK).catch(() => undefined),
      delay(PATIENCE_MS, undefined, { ref: false }),
    ]),
  ]);
  // The objective comes first, as the method calls it.
  const found = codeOf(job)
    .map(({ compiled }) => ({ compiled, location: new Locator(compiled).ofError({ stack }) }))
    .find(({ location }) => location);
  const isInMethod = method && !isLoading && (found?.compiled ?? method) === method;
  const location = found?.location ?? (isInMethod ? new Locator(method).ofExport('method') : undefined);
  const place = isLoading
    ? 'while the file was still loading'
    : isInMethod
      ? `in the method's own code (${location ? placeOf(location) : basename(method.path)})`
      : 'in a call of f that had not returned';
  return { phrase: ` ${place}. If that should be quick, look for an endless loop.`, location };
}
