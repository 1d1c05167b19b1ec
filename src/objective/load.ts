import { checkOptions } from '../base/check-options';
import { InputError } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';
import { CheckedProblem } from './checked-problem';
import { describeThrown } from './describe';
import { TapedGradient } from './gradient/automatic';
import { Chance } from './module/chance';
import { Effects } from './module/effects';
import { chooseExport, flatten, functionsOf } from './module/exports';
import { instantiate, type Members } from './module/instantiate';
import { Locator, SCRIPT_NAMES } from './module/locator';
import { TracedCopy } from './module/traced-copy';
import { checkStart } from './start';
import type { CompiledObjective, LoadedObjective, ObjectiveProblem } from './types';
import { UserFunctions, type Origin, type Role } from './user-functions';

export type { LoadedObjective, ObjectiveProblem };

export interface LoadChoices {
  exportName?: string;
  /** In place of the file's x0. */
  x0?: number[];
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
  const effects = new Effects(compiled.path);
  const topLevelSeed = choices.seed ?? OPTIONS.seed.default;

  const began = performance.now();
  let awaits = false;
  const members = await refusingThrows('Loading the file', locator, async () => {
    new Chance(topLevelSeed).deal(STREAMS.topLevel);
    const plain = instantiate(compiled, SCRIPT_NAMES.plain, effects.plain());
    awaits = !plain.members;
    return flatten(await plain.finished);
  });
  const exportName = chooseExport(members, choices.exportName, locator);
  const functions = functionsOf(members, exportName);
  const fileOptions = checkOptions(members.options, "the file's options", locator.ofExport('options'));
  new Chance(choices.seed ?? fileOptions.seed ?? topLevelSeed).deal(STREAMS.start);
  const x0 = choices.x0 ? checkStart(choices.x0) : await startOf(members, locator);
  effects.loaded();

  const traced = new TracedCopy(compiled, effects, () => new Chance(topLevelSeed).deal(STREAMS.topLevel));
  // Gradients cannot wait, so a top level that does must run ahead of them.
  if (awaits) await traced.load(2000 + 10 * (performance.now() - began));

  const userFunctions = (chance: Chance): UserFunctions => {
    let stream = STREAMS.evaluations;
    const exportOf = (role: Role): string => (role === 'f' ? exportName : role);
    const origin: Origin = {
      nameOf: (role) => exportOf(role).replace(/^default$/, 'The default export'),
      locate: (role, thrown) => locator.ofError(thrown) ?? locator.ofExport(exportOf(role)),
      prepare(isProbe) {
        effects.muted = isProbe;
        chance.deal(++stream);
      },
    };
    return new UserFunctions(functions, x0.length, origin);
  };
  const sampler = userFunctions(new Chance(topLevelSeed));

  const problem = (options: Options): ObjectiveProblem => {
    const chance = new Chance(options.seed ?? OPTIONS.seed.default);
    const automatic = new TapedGradient({
      tape: traced.tape,
      call(handles) {
        const { f, valueAndGradient } = functionsOf(traced.members(), exportName);
        chance.dealAgain();
        if (!valueAndGradient) return f?.(handles);
        return valueAndGradient(Float64Array.from(handles), new Float64Array(handles.length));
      },
      drewRandomNumbers: () => chance.drawn,
      locate: (error) => locator.ofError(error),
      usesWebAssembly: /\bWebAssembly\b/.test(compiled.code),
    });
    return new CheckedProblem(userFunctions(chance), options, automatic);
  };

  return { x0, options: fileOptions, exportName, value: (x) => sampler.value(x, true), problem };
}

async function startOf({ x0 }: Members, locator: Locator): Promise<Float64Array> {
  const location = locator.ofExport('x0');
  if (x0 === undefined) {
    const advice = location ? 'Put "export" before x0.' : 'Add one, such as: export const x0 = [0, 0];';
    throw new InputError(`The file exports no start x0. ${advice}`, {
      location,
      remedy: { kind: 'give-start' },
    });
  }
  const given = await refusingThrows('x0', locator, () =>
    typeof x0 === 'function' ? (x0 as () => unknown)() : x0,
  );
  return checkStart(given, location);
}

async function refusingThrows<T>(subject: string, locator: Locator, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw new InputError(`${subject} threw ${describeThrown(thrown)}`, { location: locator.ofError(thrown) });
  }
}
