import { dirname } from 'node:path';
import { createOperators, type Operators } from '../autodiff/operators';
import { checkOptions } from '../base/check-options';
import { InputError, type SourceLocation } from '../base/errors';
import { DEFAULTS } from '../base/resolve-options';
import { unsavedText } from '../loader/compile/unsaved';
import type { Session, Source } from './context';
import { defineObjective } from './define';
import { describeThrown } from '../base/describe';
import { Effects } from '../loader/module/effects';
import { asIfExported, chooseExport, flatten } from './exports';
import { instantiate, type Members } from '../loader/module/instantiate';
import { Locator, SCRIPT_NAMES } from '../loader/module/locator';
import { RandomStreams } from '../loader/module/random-streams';
import { TracedCopy } from '../loader/module/traced-copy';
import type { TypedStart } from './parse-start';
import type { CompiledObjective, LoadedObjective } from './types';

export type { LoadedObjective };

/** `x0` and `named` take the place of the file's x0, and keep its shape. */
export interface LoadChoices extends TypedStart, Pick<Source, 'trial'> {
  exportName?: string;
  /** Of Math.random in the file's top level and its x0 function. */
  seed?: number;
}

/** The streams of Math.random: the top level, x0, and from there on one for each evaluation. */
const STREAMS = { topLevel: 0, start: 1, evaluations: 2 };

/** Runs a compiled file, so call it in a thread that can be ended. It takes over that thread's Math.random. */
export async function loadObjective(
  compiled: CompiledObjective,
  choices: LoadChoices = {},
): Promise<LoadedObjective> {
  const locator = new Locator(compiled);
  const locate = (name: string, thrown?: unknown): SourceLocation | undefined =>
    locator.ofError(thrown) ?? locator.ofExport(name);
  const effects = new Effects(compiled.path);
  const topLevelSeed = choices.seed ?? DEFAULTS.seed;
  const beginTopLevel = (): void => new RandomStreams(topLevelSeed).select(STREAMS.topLevel);
  const exported = (all: Members): Members => (compiled.exportsNothing ? asIfExported(all) : all);

  const began = performance.now();
  let awaits = false;
  const members = await refusingThrows('Loading the file', locator, async () => {
    beginTopLevel();
    const plain = instantiate(compiled, SCRIPT_NAMES.plain, effects.plain());
    awaits = !plain.members;
    return exported(flatten(await plain.finished));
  });
  const exportName = chooseExport(members, choices.exportName, locate);
  const options = checkOptions(members.options, "the file's options", locate('options'));
  new RandomStreams(choices.seed ?? options.seed ?? topLevelSeed).select(STREAMS.start);
  const x0 = await startOf(members, choices, locator);
  effects.loaded();

  const traced = new TracedCopy(compiled, effects, beginTopLevel);
  // Gradients cannot wait, so a top level that does must run ahead of them. A debugger takes none.
  if (awaits && !choices.trial) await traced.load(2000 + 10 * (performance.now() - began));

  const usesWebAssembly = /\bWebAssembly\b/.test(compiled.code);
  let tracedMembers: Members | undefined;
  let operators: Operators | undefined;
  const session = (seed = topLevelSeed): Session => {
    const streams = new RandomStreams(seed);
    let stream = STREAMS.evaluations;
    return {
      prepare(isQuiet) {
        effects.muted = isQuiet;
        streams.select(++stream);
      },
      tracer: {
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
  return defineObjective(
    { members, x0, options, exportName, text, usedExports, dataPlace, locate, session, trial: choices.trial },
    choices,
  );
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
  const given = refusingThrows('x0', locator, () =>
    typeof x0 === 'function' ? (x0 as () => unknown)() : x0,
  );
  // An x0 that is overridden lends only its shape, if it has one.
  return typed.x0 ? given.catch(() => undefined) : given;
}

async function refusingThrows<T>(subject: string, locator: Locator, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw new InputError(`${subject} threw ${describeThrown(thrown)}`, { location: locator.ofError(thrown) });
  }
}
