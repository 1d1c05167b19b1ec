// From a compiled file to its exports.
import { describeThrown } from '../base/describe';
import { InputError, type SourceLocation } from '../base/errors';
import { Effects } from './module/effects';
import { instantiate } from './module/instantiate';
import { Locator, scriptName } from './module/locator';
import { flatten } from './module/members';
import { RandomStreams } from './module/random-streams';
import { settled } from './module/settled';
import { TracedCopy } from './module/traced-copy';
import { noteThreadState } from './thread-state';
import type { CompiledFile, Constants, Members } from './types';

export interface LoadedFile {
  members: Members;
  locator: Locator;
  effects: Effects;
  /** The copy that records on a tape. Gradients cannot wait, so a top level that awaits runs ahead of them. */
  traced(): Promise<TracedCopy>;
}

/**
 * Runs a file's top level afresh, so call it in a thread that can be ended. It takes over that thread's
 * Math.random, which starts at stream 0 of `seed`. Constants that the file does not have are passed over.
 */
export async function loadFile(
  compiled: CompiledFile,
  seed: number,
  constants: Constants = {},
): Promise<LoadedFile> {
  noteThreadState();
  const locator = new Locator(compiled);
  const effects = new Effects(compiled.path);
  const beginTopLevel = (): void => new RandomStreams(seed).select(0);
  const began = performance.now();
  /** Its stack has the last `await` that the top level came to. */
  let waiting: Error | undefined;
  const environment = { ...effects.plain(), onAwait: () => void (waiting = new Error()) };
  const run = (): Members | Promise<Members> => {
    beginTopLevel();
    return instantiate(compiled, scriptName(compiled, 'plain'), environment, constants).load(compiled.path);
  };
  const namespace = await callUser('Loading the file', locator, run, () => locator.ofError(waiting));
  return {
    members: flatten(namespace),
    locator,
    effects,
    async traced() {
      const copy = new TracedCopy(compiled, constants, effects, beginTopLevel);
      if (waiting) await copy.load(2000 + 10 * (performance.now() - began));
      return copy;
    },
  };
}

/** Awaits the user's code. If that throws or can never end, the file is refused. `stuckAt` says where it waits. */
export async function callUser<T>(
  subject: string,
  locator: Locator,
  work: () => T | Promise<T>,
  stuckAt: () => SourceLocation | undefined,
): Promise<T> {
  const refuse = (thrown: unknown): never => {
    throw new InputError(`${subject} threw ${describeThrown(thrown)}`, { location: locator.ofError(thrown) });
  };
  const never = (): Error =>
    new InputError(`${subject} cannot finish: it awaits a promise that nothing will settle.`, {
      location: stuckAt(),
    });
  return settled(new Promise<T>((resolve) => resolve(work())).catch(refuse), never);
}
