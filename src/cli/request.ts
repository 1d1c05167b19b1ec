import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../base/errors';
import { refuseMatrixOptions } from '../base/resolve-options';
import { planRuns } from '../experiment/plan';
import { cutestName, START_KINDS, startOfKind, suiteProblems, unknownProblem } from '../experiment/suite';
import type { RunRequest } from '../experiment/types';
import { parseStart } from '../objective/parse-start';
import { PROBLEM_SIZES, QUICK_SUBSET } from '../problems/names';
import { parseChoice, type Arguments } from './arguments';

export function requestsOf(given: Arguments): RunRequest[] {
  const requests = planRuns(problemsOf(given), given);
  if (requests.every(({ kind }) => kind === 'minimize'))
    for (const { overrides } of requests) refuseMatrixOptions(overrides);
  for (const file of new Set(requests.map(({ methodFile }) => methodFile)))
    if (file && !existsSync(file)) throw new InputError(`There is no method file ${file}.`);
  return requests;
}

function problemsOf({ command, operands, flags }: Arguments): RunRequest[] {
  const starts = parseChoice('starts', flags.starts, START_KINDS);
  const [mass, geometric, dataFolder] = [flags.mass, flags.geometric, flags.data].map(
    (path) => path && resolve(path),
  );
  if (command === 'suite') {
    const named = [...operands, ...(flags.quick ? QUICK_SUBSET : [])];
    return suiteProblems(named.length > 0 ? named : Object.keys(PROBLEM_SIZES), { starts, dataFolder });
  }
  const [file] = operands;
  if (operands.length !== 1) {
    const given = operands.map((operand) => `"${operand}"`).join(', ') || 'none';
    throw new InputError(`${command} takes one file, and got ${given}. See aggmbfgs --help.`);
  }
  if (command === 'eig') return [{ kind: 'eig', path: resolve(file), mass, geometric, overrides: {} }];
  const isName = /^[\w-]+$/.test(file) && !existsSync(file);
  const cutest = isName ? cutestName(file) : undefined;
  if (isName && !cutest && file === file.toUpperCase()) throw unknownProblem(file);
  const kind = startOfKind(starts);
  const start = flags.x0 === undefined ? kind : { ...parseStart(flags.x0, '--x0'), ...kind };
  const problem = cutest
    ? { path: '', cutest, dataFolder }
    : { path: resolve(file), exportName: flags.export };
  return [{ kind: 'minimize', ...problem, start, overrides: {} }];
}
