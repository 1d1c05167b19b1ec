// Names, files and folders, as the problems of a suite.
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../base/errors';
import { PROBLEM_SIZES } from '../problems/names';
import type { RunRequest, Start } from './types';

export const START_KINDS = ['standard', 'random', 'scattered'] as const;

export interface SuiteChoices {
  /** What relative paths start from. */
  folder?: string;
  starts?: (typeof START_KINDS)[number];
  dataFolder?: string;
}

type Problem = Pick<RunRequest, 'kind' | 'path' | 'cutest'>;

/** Source files, less type declarations, tests and tools' configuration. */
const SOURCE = /(?<!\.(d|test|spec|config))\.[cm]?[jt]s$/i;

/** A whole method is handed an x0, and declares none at its top level. */
const METHOD_EXPORT = /^export\s+(async\s+)?(function\s*\*?|const)\s*method\b/m;
const OWN_START = /^(export\s+)?(const|let|var|function)\s+x0\b/m;

export function isMatrixPath(path: string): boolean {
  return /\.mtx(\.gz)?$/i.test(path);
}

/** The CUTEst problem of that name, in any case. */
export function cutestName(given: string): string | undefined {
  return Object.hasOwn(PROBLEM_SIZES, given.toUpperCase()) ? given.toUpperCase() : undefined;
}

export function startOfKind(kind: SuiteChoices['starts'] = 'standard'): Start | undefined {
  return kind === 'standard' ? undefined : { [kind]: true };
}

/** A request for each problem, to be planned further. */
export function suiteProblems(
  given: string[],
  { folder = '.', starts, dataFolder }: SuiteChoices = {},
): RunRequest[] {
  const problems = new Map(
    given.flatMap((each) => expand(each, folder)).map((each) => [each.cutest ?? each.path, each]),
  );
  const start = startOfKind(starts);
  return [...problems.values()].map((problem) => ({
    ...problem,
    ...(problem.cutest && dataFolder !== undefined && { dataFolder: resolve(folder, dataFolder) }),
    ...(problem.kind === 'minimize' && start && { start }),
    inSuite: true,
    overrides: {},
  }));
}

function expand(given: string, folder: string): Problem[] {
  const cutest = cutestName(given);
  if (cutest) return [{ kind: 'minimize', path: '', cutest }];
  const path = resolve(folder, given);
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw unknownProblem(given);
  if (!found.isDirectory())
    return [{ kind: isMatrixPath(path) || hasBanner(path) ? 'eig' : 'minimize', path }];
  const files = readdirSync(path)
    .sort()
    .map((file) => join(path, file));
  const objectives = files.filter((file) => SOURCE.test(file) && mentionsStart(file));
  if (objectives.length > 0) return objectives.map((file) => ({ kind: 'minimize', path: file }));
  // Beside objectives, matrices may be their data.
  const matrices = files.filter(isMatrixPath);
  if (matrices.length > 0) return matrices.map((file) => ({ kind: 'eig', path: file }));
  throw new InputError(`${given} holds no objective and no matrix: no .ts or .js file there has an x0.`);
}

export function unknownProblem(given: string): InputError {
  const known = Object.keys(PROBLEM_SIZES);
  const near = known.filter((each) => each.startsWith(given.toUpperCase().slice(0, 3)));
  const hint = near.length > 0 ? `Did you mean ${near.join(', ')}?` : `The problems are ${known.join(', ')}.`;
  return new InputError(`"${given}" is no CUTEst problem, file or folder. ${hint}`);
}

function hasBanner(path: string): boolean {
  try {
    const [file, head] = [openSync(path, 'r'), Buffer.alloc(64)];
    readSync(file, head);
    closeSync(file);
    return /^\W*%+MatrixMarket/i.test(head.toString());
  } catch {
    return false;
  }
}

/** A file with no x0 is one that the objectives import, or a method. Dropping NULs lets UTF-16 through. */
function mentionsStart(path: string): boolean {
  try {
    const text = readFileSync(path, 'latin1').replaceAll('\0', '');
    return /\bx0\b/.test(text) && !(METHOD_EXPORT.test(text) && !OWN_START.test(text));
  } catch (error) {
    // An unreadable file gets a row that says so.
    return (error as NodeJS.ErrnoException).code !== 'EISDIR';
  }
}
