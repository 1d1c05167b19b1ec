import { basename } from 'node:path';
import { OwnMethod } from '../methods/own-method';
import { loadFile } from './load';
import { RandomStreams } from './module/random-streams';
import { settled } from './module/settled';
import type { CompiledFile, Constants } from './types';

/** The stream of Math.random in a method's functions. An objective counts its own up from 0. */
const METHOD_STREAM = 2 ** 30;

/** Runs a method file afresh, so call it in a thread that can be ended. */
export async function loadMethod(
  compiled: CompiledFile,
  seed: number,
  constants?: Constants,
): Promise<OwnMethod> {
  const { members, locator, effects } = await loadFile(compiled, seed, constants);
  effects.loaded();
  const streams = new RandomStreams(seed);
  streams.select(METHOD_STREAM);
  return new OwnMethod({
    name: basename(compiled.path),
    members,
    locate: (name, clue) =>
      locator.ofError(clue) ??
      locator.ofYield(clue) ??
      locator.ofExport(name) ?? { file: compiled.path, line: 1 },
    resume: () => streams.resume(),
    settled,
  });
}
