// From requests to the jobs that threads carry out. Each file is compiled once, before the first run.
import { InputError } from '../base/errors';
import { refuseMatrixOptions } from '../base/resolve-options';
import type { NoAnswer, RunRequest } from '../experiment/types';
import type { Compiler } from '../loader/compiler';
import type { CompiledFile } from '../loader/types';
import { NEEDS_DATA } from '../problems/names';
import { sizeOf } from '../problems/sizes';
import { checkConstantNames, constantsFor, CUTEST, ownerOf } from './constants';
import {
  outcomeOfError,
  type Code,
  type CutestJob,
  type EigenJob,
  type MatrixFile,
  type ObjectiveJob,
} from './job';
import type { Surroundings } from './protocol';

/** For each run of a suite, in seconds, unless the options say otherwise. */
const SUITE_TIME_LIMIT = 60;

export type Surround = (request: RunRequest) => Promise<Surroundings>;
export type Prepared = ObjectiveJob | CutestJob | EigenJob | NoAnswer;

interface Inputs extends Surroundings {
  objective?: CompiledFile;
  method?: CompiledFile;
}

/** A job for each request, or the reason why it cannot run. Never rejects. */
export async function prepareJobs(
  requests: RunRequest[],
  surround: Surround,
  compiler: Compiler,
): Promise<Prepared[]> {
  const compile = once(
    (path: string) => path,
    (path, unsaved?: Surroundings['unsaved']) => compiler.compile({ path, unsaved }),
  );
  const read = once(
    ({ kind, path, mass, geometric, methodFile, inSuite }: RunRequest) =>
      JSON.stringify([kind, path, mass, geometric, methodFile, inSuite]),
    async (request): Promise<Inputs> => {
      const { kind, path, methodFile } = request;
      const surroundings = await surround(request);
      const [objective, method] = await Promise.all([
        kind === 'minimize' && path ? compile(path, surroundings.unsaved) : undefined,
        methodFile ? compile(methodFile, surroundings.unsaved) : undefined,
      ]);
      return { ...surroundings, objective, method };
    },
  );
  const inputs = await Promise.all(requests.map((request) => read(request).catch(outcomeOfError)));
  const readable = inputs.filter((each): each is Inputs => !('reason' in each));
  try {
    // A file that did not compile may hold any name.
    if (readable.length === inputs.length) checkConstantNames(requests, ownersOf(requests, readable));
  } catch (error) {
    return requests.map(() => outcomeOfError(error));
  }
  return requests.map((request, index) => {
    const own = inputs[index];
    try {
      return 'reason' in own ? own : jobOf(request, own);
    } catch (error) {
      return outcomeOfError(error);
    }
  });
}

function ownersOf(requests: RunRequest[], inputs: Inputs[]): Parameters<typeof checkConstantNames>[1] {
  const files = (role: 'objective' | 'method'): CompiledFile[] => [
    ...new Set(inputs.flatMap((each) => each[role] ?? [])),
  ];
  return {
    problems: [
      ...files('objective').map(ownerOf),
      ...(requests.some(({ cutest }) => cutest) ? [CUTEST] : []),
    ],
    methods: files('method').map(ownerOf),
  };
}

function jobOf(request: RunRequest, inputs: Inputs): Prepared {
  const { path, cutest, dataFolder, exportName, start, overrides, inSuite, constants } = request;
  const codeFrom = (compiled: CompiledFile): Code => ({
    compiled,
    constants: constantsFor(ownerOf(compiled), constants),
  });
  const common = {
    settings: { ...(inSuite && { timeLimit: SUITE_TIME_LIMIT }), ...inputs.settings },
    overrides,
    start,
    methodFile: inputs.method && codeFrom(inputs.method),
  };
  if (request.kind === 'eig') {
    const file = (name: string): MatrixFile => ({ path: name, contents: inputs.contents?.[name] });
    const [mass, geometric] = [request.mass, request.geometric].map((name) =>
      name ? file(name) : undefined,
    );
    return { kind: 'eig', ...file(path), mass, geometric, describe: inputs.describe, ...common };
  }
  refuseMatrixOptions(overrides);
  if (inputs.objective) return { kind: 'objective', ...codeFrom(inputs.objective), exportName, ...common };
  if (!cutest) throw new InputError(`The experiment does not say where ${request.name} is.`);
  if (NEEDS_DATA.includes(cutest) && dataFolder === undefined) {
    const advice = `needs the measurements in ${cutest}.json. Name their folder: --data, or the setting aggmbfgs.suiteDataFolder.`;
    if (!inSuite) throw new InputError(`${cutest} ${advice}`);
    return { kind: 'none', reason: 'failed', skipped: true, message: `Skipped: it ${advice}` };
  }
  return {
    kind: 'cutest',
    name: cutest,
    n: sizeOf(cutest, constantsFor(CUTEST, constants)?.n),
    dataFolder,
    ...common,
  };
}

/** `work`, done once for each key. */
function once<Item, Rest extends unknown[], Result>(
  keyOf: (item: Item) => string,
  work: (item: Item, ...rest: Rest) => Result,
): (item: Item, ...rest: Rest) => Result {
  const done = new Map<string, Result>();
  return (item, ...rest) => {
    const key = keyOf(item);
    if (!done.has(key)) done.set(key, work(item, ...rest));
    return done.get(key)!;
  };
}
