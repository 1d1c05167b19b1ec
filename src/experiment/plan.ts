// The one planner: problems × values × methods become runs, for the editor, the command line and the library.
import { basename, dirname, resolve } from 'node:path';
import { checkOptions, describeValues } from '../base/check-options';
import { InputError } from '../base/errors';
import { OPTIONS, type Method, type Options } from '../base/options';
import type { RunRequest, Value } from './types';
import { MOST_RUNS, tooManyRuns } from './values';

/** By name: one value for every run, or a list with a run for each entry. */
export type Values = Record<string, Value | Value[] | undefined>;

export interface Variations {
  /** `method` may name method files. */
  options?: Values;
  constants?: Values;
  /** What relative paths of method files start from. */
  folder?: string;
}

interface Axis {
  name: string;
  isConstant: boolean;
  isListed: boolean;
  values: Value[];
}

/** They vary fastest, so that an experiment that is stopped holds whole comparisons. */
const INNERMOST = ['recipe', 'method'];

export function isMethodPath(method: Value): boolean {
  return typeof method === 'string' && /[\\/]|\.[cm]?[jt]sx?$/i.test(method);
}

/** A run for every combination. With no list, no suite and one problem, that is one run with no `varied`. */
export function planRuns(problems: RunRequest[], variations: Variations = {}): RunRequest[] {
  const { folder = '.' } = variations;
  const axes = axesOf(variations);
  const count = axes.reduce((product, { values }) => product * values.length, problems.length);
  if (count > MOST_RUNS) throw tooManyRuns(count);
  for (const { name, isConstant, values } of axes) {
    if (values.length === 0) throw new InputError(`The list of ${name} is empty.`);
    for (const value of values)
      if (isConstant) checkConstantValue(name, value);
      else checkOptionValue(name, value, 'the options');
  }

  let runs = problems;
  for (const axis of axes)
    runs = runs.flatMap((run) => axis.values.map((value) => withValue(run, axis, value, folder)));
  const isAlone = problems.length === 1 && !problems[0].inSuite && !axes.some(({ isListed }) => isListed);
  const problemName = namer(runs.map(({ path }) => path));
  const methodName = namer(runs.map(({ methodFile = '' }) => methodFile));
  return runs.map((run) => ({
    ...run,
    ...(run.methodFile && { methodName: methodName(run.methodFile) }),
    ...(!isAlone && {
      name: run.cutest ?? problemName(run.path),
      varied: { ...run.varied, ...run.constants },
    }),
  }));
}

/** The request less its place among other runs, from which new ones can be planned. */
export function unplaced(request: RunRequest): RunRequest {
  return { ...request, name: undefined, varied: undefined };
}

/** One entry is no list. */
export function listed<Entry extends Value>(entries: Entry[] | undefined): Entry | Entry[] | undefined {
  return entries?.length === 1 ? entries[0] : entries;
}

function axesOf({ options = {}, constants = {} }: Variations): Axis[] {
  const axes = [constants, options].flatMap((named) =>
    Object.entries(named).flatMap(([name, given]): Axis[] => {
      if (given === undefined || given === null) return [];
      const isListed = Array.isArray(given);
      return [{ name, isConstant: named === constants, isListed, values: [...new Set([given].flat())] }];
    }),
  );
  const depth = ({ name, isConstant }: Axis): number => (isConstant ? -1 : INNERMOST.indexOf(name));
  return axes.sort((a, b) => depth(a) - depth(b));
}

export function checkOptionValue(name: string, value: Value, origin: string): void {
  if (name !== 'method') return void checkOptions({ [name]: value }, origin);
  if (isMethodPath(value) || OPTIONS.method.choices.some((choice) => choice === value)) return;
  const choices = describeValues(OPTIONS.method);
  throw new InputError(
    `In ${origin}: method must be ${choices}, or a method file such as ./mine.ts, not ${JSON.stringify(value)}.`,
  );
}

function checkConstantValue(name: string, value: Value): void {
  if (!['number', 'boolean', 'string'].includes(typeof value) || Number.isNaN(value))
    throw new InputError(`The constant ${name} can be set to numbers, booleans or text only.`);
}

function withValue(
  run: RunRequest,
  { name, isConstant, isListed }: Axis,
  value: Value,
  folder: string,
): RunRequest {
  if (isConstant) return { ...run, constants: { ...run.constants, [name]: value } };
  const varied = isListed ? { ...run.varied, [name]: value } : run.varied;
  if (name !== 'method') return { ...run, varied, overrides: { ...run.overrides, [name]: value } };
  const overrides: Options = { ...run.overrides, method: value as Method };
  if (!isMethodPath(value))
    return { ...run, varied, overrides, methodFile: undefined, methodName: undefined };
  delete overrides.method;
  return { ...run, varied, overrides, methodFile: resolve(folder, String(value)) };
}

/** Names a file by as much of its path as tells it from the others. */
function namer(paths: string[]): (path: string) => string {
  const tail = (path: string, parts: number): string =>
    parts === 1 || dirname(path) === path
      ? basename(path)
      : `${tail(dirname(path), parts - 1)}/${basename(path)}`;
  const names = new Map<string, string>();
  let unnamed = [...new Set(paths)];
  for (let parts = 1; unnamed.length > 0; parts++) {
    const counts = new Map<string, number>();
    for (const path of unnamed) counts.set(tail(path, parts), (counts.get(tail(path, parts)) ?? 0) + 1);
    unnamed = unnamed.filter((path) => {
      const isWhole = tail(path, parts) === tail(path, parts + 1);
      names.set(path, isWhole ? path : tail(path, parts));
      return !isWhole && counts.get(tail(path, parts)) !== 1;
    });
  }
  return (path) => names.get(path) ?? basename(path);
}
