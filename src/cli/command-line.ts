// The line that repeats an experiment in a terminal.
import { isAbsolute, relative } from 'node:path';
import { flagOf, OPTION_NAMES, OPTIONS, type OptionName, type Options } from '../base/options';
import { DEFAULTS } from '../base/resolve-options';
import type { RunRequest, Value } from '../experiment/types';
import { valueText } from '../experiment/values';
import { PROBLEM_SIZES, QUICK_SUBSET } from '../problems/names';

export type Shell = 'posix' | 'powershell';

/**
 * To be run in `folder`. Each request's `overrides` must hold all that was set for it, the editor's settings too.
 * Runs that no one set of lists gives, such as those that were added one by one, get a line each.
 */
export function commandLine(
  requests: RunRequest[],
  folder: string,
  shell: Shell = process.platform === 'win32' ? 'powershell' : 'posix',
): string {
  const pathOf = (path: string): string => {
    const near = relative(folder, path).replaceAll('\\', '/');
    return isAbsolute(near) || near.startsWith('../../') ? path : near.replace(/^(?=-)/, './');
  };
  const described = requests.map((request) => describe(request, pathOf));
  const distinct = [...new Map(described.map((each) => [JSON.stringify([...each]), each])).values()];
  const together = wordsOf(distinct, requests[0]);
  const lines = together
    ? [together]
    : distinct.map((each) => wordsOf([each], requests[described.indexOf(each)])!);
  return lines.map((words) => ['aggmbfgs', ...words.map((word) => quoted(word, shell))].join(' ')).join('\n');
}

/** A run as the text of its flags. The problem has the key ''. A constant's key is its name and '='. */
type Described = Map<string, string>;

function describe(request: RunRequest, pathOf: (path: string) => string): Described {
  const { cutest, path, methodFile, start, overrides, constants = {} } = request;
  const named =
    start?.named &&
    Object.entries(start.named).map(
      ([name, value]) => `${/^[\w$.[\]]+$/.test(name) ? name : `"${name}"`}=${value}`,
    );
  const file = (given?: string): string | undefined => given && pathOf(given);
  const options: Options | Record<string, Value> = {
    ...overrides,
    ...(methodFile && { method: pathOf(methodFile).replace(/^(?![./]|\w:)/, './') }),
  };
  const entries: [string, string | undefined][] = [
    ['', cutest ?? pathOf(path)],
    ['export', request.exportName],
    ['x0', (named ?? start?.x0)?.join(',')],
    ['starts', start?.random ? 'random' : start?.scattered ? 'scattered' : undefined],
    ['mass', file(request.mass)],
    ['geometric', file(request.geometric)],
    ['data', file(request.dataFolder)],
    ...OPTION_NAMES.map((name): [string, string | undefined] => [
      name,
      options[name] === undefined ? undefined : valueText(options[name]),
    ]),
    ...Object.entries(constants).map(([name, value]): [string, string] => [`${name}=`, valueText(value)]),
  ];
  return new Map(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

/** Undefined if the runs are not every combination of some lists. */
function wordsOf(runs: Described[], { kind, inSuite }: RunRequest): string[] | undefined {
  const keys = [...new Set(runs.flatMap((run) => [...run.keys()]))];
  const defaultOf = (key: string): string | undefined =>
    key in DEFAULTS ? String(DEFAULTS[key as keyof typeof DEFAULTS]) : undefined;
  const lists = new Map(
    keys.map((key) => [key, [...new Set(runs.map((run) => run.get(key) ?? defaultOf(key)))]]),
  );
  const takesList = (key: string): boolean =>
    key === '' ? inSuite === true : key.endsWith('=') || key in OPTIONS;
  const isProduct = [...lists.values()].reduce((count, { length }) => count * length, 1) === runs.length;
  if (
    !isProduct ||
    [...lists].some(([key, values]) => values.length > 1 && (!takesList(key) || values.includes(undefined)))
  )
    return undefined;

  const problems = lists.get('') as string[];
  const isAll = (names: string[]): boolean => problems.join() === names.join();
  const operands = isAll(QUICK_SUBSET) ? ['--quick'] : isAll(Object.keys(PROBLEM_SIZES)) ? [] : problems;
  const flags = [...lists].flatMap(([key, values]) => {
    const text = values.join(',');
    if (key === '') return [];
    if (key.endsWith('=')) return ['--set', key + text];
    const flag = flagOf(key as OptionName);
    if (key in OPTIONS && OPTIONS[key as OptionName].type === 'boolean')
      return text === 'true' ? `--${flag}` : text === 'false' ? `--no-${flag}` : `--${flag}=${text}`;
    return [`--${key in OPTIONS ? flag : key}`, text];
  });
  return [inSuite ? 'suite' : kind, ...operands, ...flags];
}

function quoted(word: string, shell: Shell): string {
  if (shell === 'posix') return /^[\w./:=,+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  // PowerShell makes an array of a bare list, and takes curly quotes for plain ones.
  return /^(--[a-z\d-]+|[\w./][\w./:=-]*)$/.test(word) ? word : `'${word.replace(/['‘’‚‛]/g, '$&$&')}'`;
}
