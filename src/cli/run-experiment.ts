// The command line as a function.
import { statSync } from 'node:fs';
import { checkOptions } from '../base/check-options';
import { InputError } from '../base/errors';
import { OPTIONS, type OptionName, type Options } from '../base/options';
import { problemName } from '../experiment/labels';
import type { Values } from '../experiment/plan';
import { runJson, type RunJson } from '../experiment/result-json';
import { isMatrixPath } from '../experiment/suite';
import { TRACE_COLUMNS } from '../experiment/trace';
import type { Value } from '../experiment/types';
import { parseValues } from '../experiment/values';
import { MEMORY_ACTIONS, type IterationRecord } from '../solver/types';
import { FLAGS, optionValues, type Arguments, type Command, type Flag } from './arguments';
import { execute, type Controls } from './execute';

/** An array has a run for each entry. Text is read as on the command line, so '1..10' is a list too. */
type OneOrMany<Entry> = Entry | readonly Entry[] | (string & {});

/** The command line's flags, by the options' names. */
export type ExperimentOptions = {
  [Name in Exclude<OptionName, 'method'>]?: OneOrMany<NonNullable<Options[Name]>>;
} & {
  /** Names of our methods, and paths of method files. */
  method?: OneOrMany<string>;
  /** In place of top-level constants of the objective or method file. */
  set?: Record<string, OneOrMany<Value>>;
  x0?: number[] | Record<string, number> | string;
  quick?: boolean;
  resume?: boolean;
  /** Called for each iteration, a moment after it. `run` is its run's number in the plan, from 0. */
  onIteration?: (record: IterationRecord, run: number) => void;
} & Partial<
    Record<
      | 'export'
      | 'mass'
      | 'geometric'
      | 'data'
      | 'starts'
      | 'output'
      | 'plot'
      | 'figure'
      | 'quantity'
      | 'trace'
      | 'shard',
      string
    >
  >;

type Problems = string | readonly string[];

/**
 * Runs problems × methods × values, each on a thread, and resolves to what `--json` prints. The problems are files,
 * folders or CUTEst names. Rejects only if the whole request is refused: a run that fails has its own result.
 */
export function runExperiment(problems: Problems, options?: ExperimentOptions): Promise<RunJson[]>;
export function runExperiment(experiment: ExperimentOptions & { problems?: Problems }): Promise<RunJson[]>;
export async function runExperiment(first: unknown, second: ExperimentOptions = {}): Promise<RunJson[]> {
  const isOneObject = typeof first === 'object' && first !== null && !Array.isArray(first);
  const {
    problems = [],
    onIteration,
    ...rest
  } = (isOneObject ? first : { ...second, problems: first }) as ExperimentOptions & { problems?: Problems };
  const operands = [problems].flat();
  if (!operands.every((each) => typeof each === 'string') || (operands.length === 0 && !rest.quick))
    throw new InputError(
      "runExperiment needs its problems: paths or CUTEst names, as in runExperiment('cost.ts', { memory: [3, 10] }).",
    );
  const { experiment, save } = await execute(argumentsOf(operands, rest), {
    onEvent: onIteration && relay(onIteration),
  });
  const [{ outcome, varied } = {}] = experiment.runs;
  if (!varied && outcome?.kind === 'none' && outcome.reason === 'refused')
    throw new InputError(outcome.message, outcome);
  await save();
  return experiment.runs.map((run) =>
    runJson({ ...run, name: problemName(run), varied: run.varied ?? run.input.constants ?? {} }),
  );
}

function argumentsOf(operands: string[], { set = {}, ...named }: ExperimentOptions): Arguments {
  const isAlone =
    operands.length === 1 && !named.quick && !statSync(operands[0], { throwIfNoEntry: false })?.isDirectory();
  const command: Command = !isAlone
    ? 'suite'
    : isMatrixPath(operands[0]) || named.mass || named.geometric
      ? 'eig'
      : 'minimize';
  const flags: Record<string, string> = {};
  const options: Values = {};
  for (const [name, value] of Object.entries(named)) {
    if (value === undefined || value === null) continue;
    if (Object.hasOwn(OPTIONS, name))
      options[name] =
        typeof value === 'string' ? optionValues(name as OptionName, value, 'the options') : (value as Value);
    else if (!Object.hasOwn(FLAGS, name)) checkOptions({ [name]: value }, 'the options');
    else if (!(FLAGS as Record<string, Flag>)[name].commands.includes(command))
      throw new InputError(`In the options: ${name} does not apply to these problems.`);
    else if (value !== false) flags[name] = typeof value === 'string' ? value : JSON.stringify(value);
  }
  const constants = Object.entries(set).map(([name, value]) => [
    name,
    typeof value === 'string' ? parseValues(value, `set.${name}`) : value,
  ]);
  return { command, operands, flags, options, constants: Object.fromEntries(constants) as Values };
}

function relay(onIteration: NonNullable<ExperimentOptions['onIteration']>): Controls['onEvent'] {
  return ({ index }, event) => {
    if (event.kind !== 'trace') return;
    const { trace } = event;
    trace.action.forEach((action, i) => {
      const record = Object.fromEntries(TRACE_COLUMNS.map((name) => [name, trace[name][i]]));
      onIteration({ ...record, action: MEMORY_ACTIONS[action] } as IterationRecord, index);
    });
  };
}
