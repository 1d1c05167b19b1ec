import { dirname } from 'node:path';
import { createOperators, type Operators } from '../autodiff/operators';
import { checkOptions } from '../base/check-options';
import { InputError, type SourceLocation } from '../base/errors';
import { DEFAULTS } from '../base/resolve-options';
import { unsavedText } from '../loader/compile/unsaved';
import { callUser, loadFile } from '../loader/load';
import type { Locator } from '../loader/module/locator';
import { RandomStreams } from '../loader/module/random-streams';
import type { CompiledFile, Constants, Members } from '../loader/types';
import { UserCode, type FileDetails } from './user-code';
import { defineObjective, type LoadedObjective } from './define';
import { asIfExported, chooseExport } from './exports';
import type { TypedStart } from './parse-start';

export type { LoadedObjective };

/** `x0` and `named` take the place of the file's x0, and keep its shape. */
export interface LoadChoices extends TypedStart, Pick<FileDetails, 'trial'> {
  exportName?: string;
  /** Of Math.random in the file's top level and its x0 function. */
  seed?: number;
  constants?: Constants;
}

/** The streams of Math.random: after that of the top level, one for x0, and from there on one for each evaluation. */
const STREAMS = { start: 1, evaluations: 2 };

/** Runs a compiled file, so call it in a thread that can be ended. It takes over that thread's Math.random. */
export async function loadObjective(
  compiled: CompiledFile,
  choices: LoadChoices = {},
): Promise<LoadedObjective> {
  const topLevelSeed = choices.seed ?? DEFAULTS.seed;
  const file = await loadFile(compiled, topLevelSeed, choices.constants);
  const { locator, effects } = file;
  const locate = (name: string, thrown?: unknown): SourceLocation | undefined =>
    locator.ofError(thrown) ?? locator.ofExport(name);
  const exported = (all: Members): Members => (compiled.exportsNothing ? asIfExported(all) : all);
  const members = exported(file.members);
  const exportName = chooseExport(members, choices.exportName, locate);
  const options = checkOptions(members.options, "the file's options", locate('options'));
  new RandomStreams(choices.seed ?? options.seed ?? topLevelSeed).select(STREAMS.start);
  const x0 = await startOf(members, choices, locator);
  effects.loaded();

  // A debugger takes no gradients.
  const traced = choices.trial ? undefined : await file.traced();
  const usesWebAssembly = /\bWebAssembly\b/.test(compiled.code);
  let tracedMembers: Members | undefined;
  let operators: Operators | undefined;
  const calls: FileDetails['calls'] = (seed = topLevelSeed) => {
    const streams = new RandomStreams(seed);
    let stream = STREAMS.evaluations;
    return {
      prepare(isQuiet) {
        effects.muted = isQuiet;
        streams.select(++stream);
      },
      tracer: traced && {
        tape: traced.tape,
        members() {
          tracedMembers ??= exported(traced.members());
          streams.rewind();
          return tracedMembers;
        },
        operators: () => (operators ??= createOperators(traced.tape)),
        drewRandomNumbers: () => streams.drawn,
        locate: (error) => locator.ofError(error),
        usesWebAssembly,
      },
    };
  };
  const { text, usedExports } = compiled;
  const dataPlace = {
    folder: dirname(compiled.path),
    unsaved: (path: string) => unsavedText(compiled.unsaved, path),
  };
  const details = { text, usedExports, dataPlace, locate, calls, trial: choices.trial };
  return defineObjective(new UserCode(members, exportName, x0, choices, details), options);
}

async function startOf({ x0 }: Members, typed: TypedStart, locator: Locator): Promise<unknown> {
  if (x0 === undefined && !typed.x0 && !typed.named) {
    const location = locator.ofExport('x0');
    const advice = location ? 'Put "export" before x0.' : 'Add one, such as: export const x0 = [0, 0];';
    throw new InputError(`The file exports no start x0. ${advice}`, {
      location,
      remedy: { kind: 'give-start' },
    });
  }
  const given = callUser(
    'x0',
    locator,
    () => (typeof x0 === 'function' ? (x0 as () => unknown)() : x0),
    () => locator.ofExport('x0'),
  );
  // An x0 that is overridden lends only its shape, if it has one.
  return typed.x0 ? given.catch(() => undefined) : given;
}
