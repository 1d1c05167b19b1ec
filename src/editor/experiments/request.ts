// New requests from those on show. The planner makes the combinations.
import { basename, sep } from 'node:path';
import { counted } from '../../base/format';
import type { Options } from '../../base/options';
import { sweptValues } from '../../experiment/labels';
import { planRuns, unplaced } from '../../experiment/plan';
import type { Input, Place, RunRequest } from '../../experiment/types';

export const PATH_FIELDS = ['path', 'mass', 'geometric', 'methodFile', 'dataFolder'] as const;

/** An option that was varied takes its new value there too. */
export function withOptions(request: RunRequest, options: Options): RunRequest {
  const overrides = { ...request.overrides, ...options };
  const method = options.method && request.methodFile && { methodFile: undefined, methodName: undefined };
  const changed = Object.entries(options).filter(([name]) => name in variedOptions(request));
  const varied = request.varied && { varied: { ...request.varied, ...Object.fromEntries(changed) } };
  return { ...request, overrides, ...method, ...varied };
}

function variedOptions({ varied = {}, constants = {} }: RunRequest): Record<string, unknown> {
  return Object.fromEntries(Object.entries(varied).filter(([name]) => !(name in constants)));
}

/** It has its place along some value other than the method. */
export function isSwept(request: RunRequest): boolean {
  return Object.keys(sweptValues({ varied: request.varied, input: request })).length > 0;
}

export function withoutRepeats(requests: RunRequest[]): RunRequest[] {
  const keyOf = ({ overrides, ...request }: RunRequest): string =>
    JSON.stringify(
      [request, overrides].map((named) =>
        Object.entries(named)
          .filter(([, value]) => value !== undefined)
          .sort(),
      ),
    );
  return [...new Map(requests.map((request) => [keyOf(request), request])).values()];
}

/** The requests less one constant or option, which may then be varied anew. */
export function withoutValue(requests: RunRequest[], name: string, isConstant: boolean): RunRequest[] {
  const less = <Named extends object>(named: Named): Named =>
    Object.fromEntries(Object.entries(named).filter(([each]) => each !== name)) as Named;
  const isMethod = name === 'method' && !isConstant;
  return withoutRepeats(
    requests.map((request) => ({
      ...request,
      varied: request.varied && less(request.varied),
      ...(isConstant
        ? { constants: request.constants && less(request.constants) }
        : { overrides: less(request.overrides) }),
      ...(isMethod && { methodFile: undefined, methodName: undefined }),
    })),
  );
}

/** The problems and methods of a sweep, without its values. */
export function unswept(requests: RunRequest[]): RunRequest[] {
  const [first] = requests;
  const names = Object.keys(sweptValues({ varied: first.varied, input: first }));
  return names.reduce((rest, name) => withoutValue(rest, name, name in (first.constants ?? {})), requests);
}

/** `methods` are names and paths. */
export function comparison(problems: RunRequest[], methods: string[]): RunRequest[] {
  const forMatrices = problems.every(({ kind }) => kind === 'eig');
  const method = methods.filter((each) => forMatrices || each !== 'krylov');
  return planRuns(withoutValue(problems, 'method', false), { options: { method } });
}

/** `count` runs with consecutive seeds. A matrix's start is random anyway; an objective's is drawn as a restart is. */
export function multiStart(request: RunRequest, count: number, firstSeed: number): RunRequest[] {
  const start = request.kind === 'minimize' && { start: { ...request.start, scattered: true } };
  const seed = Array.from({ length: count }, (_, k) => (firstSeed + k) % 2 ** 32);
  return planRuns([{ ...unplaced(request), ...start }], { options: { seed } });
}

export function titleOf(requests: RunRequest[]): string {
  if (requests.some(({ inSuite }) => inSuite)) return 'Benchmark suite';
  const problems = new Set(requests.map(({ cutest, path }) => cutest ?? path));
  if (problems.size === 1) return basename([...problems][0]);
  return requests.every(({ kind }) => kind === 'eig')
    ? `${problems.size} matrices`
    : counted(problems.size, 'problem');
}

/** Changes each path that the input has, and the names that were made from them. */
export function changePaths(input: Input & Place, change: (path: string) => string): void {
  const renamed = (name: string, path: string): string =>
    basename(change(path)) === basename(path) ? name : basename(change(path));
  if (input.name && input.path) input.name = renamed(input.name, input.path);
  if (input.methodName && input.methodFile) input.methodName = renamed(input.methodName, input.methodFile);
  for (const field of PATH_FIELDS) if (input[field]) input[field] = change(input[field]);
}

/** Where a path leads once a file or a folder has moved. */
export function afterMove(path: string, from: string, to: string): string {
  return path === from || path.startsWith(from + sep) ? to + path.slice(from.length) : path;
}
