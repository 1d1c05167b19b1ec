import { resolve } from 'node:path';
import { InputError } from '../base/errors';
import { OPTIONS } from '../base/options';
import { parseStart } from '../objective/parse-start';
import { PROBLEM_SIZES, QUICK_SUBSET } from '../problems/names';
import type { RunRequest } from '../run/protocol';
import { parseChoice, type Arguments } from './arguments';

export function onlyFile({ command, operands }: Arguments): string {
  if (operands.length === 1) return operands[0];
  const given = operands.length === 0 ? 'none' : operands.map((operand) => `"${operand}"`).join(', ');
  throw new InputError(`${command} takes one file, and got ${given}. See aggmbfgs --help.`);
}

export function requestOf(given: Arguments): RunRequest {
  const { command, operands, flags, options } = given;
  const [overrides] = options;
  if (command === 'eig') {
    const mass = flags.mass === undefined ? undefined : { path: resolve(flags.mass) };
    return {
      kind: 'eig',
      path: resolve(onlyFile(given)),
      mass,
      overrides,
      describe: flags.output !== undefined,
    };
  }
  if (command === 'minimize') {
    const start = flags.x0 === undefined ? undefined : parseStart(flags.x0, '--x0');
    return {
      kind: 'minimize',
      source: { path: resolve(onlyFile(given)) },
      exportName: flags.export,
      start,
      overrides,
    };
  }
  const named = [...operands, ...(flags.quick ? QUICK_SUBSET : [])];
  return {
    kind: 'suite',
    problems: named.length > 0 ? named : Object.keys(PROBLEM_SIZES),
    solvers: options.map(({ method = OPTIONS.method.default, recipe = OPTIONS.recipe.default }) => ({
      method,
      recipe,
    })),
    starts: parseChoice('starts', flags.starts, ['standard', 'random']),
    dataFolder: flags.data && resolve(flags.data),
    overrides,
  };
}
