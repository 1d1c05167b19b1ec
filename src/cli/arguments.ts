import { parseArgs } from 'node:util';
import { InputError } from '../base/errors';
import { joined } from '../base/format';
import { flagOf, OPTION_NAMES, OPTIONS, type OptionDefinition, type OptionName } from '../base/options';
import { checkOptionValue, type Values } from '../experiment/plan';
import type { Value } from '../experiment/types';
import { parseValues } from '../experiment/values';

export type Command = 'minimize' | 'eig' | 'suite' | 'show';

export interface Flag {
  /** The name of its value; a switch has none. */
  value?: string;
  commands: Command[];
  description: string;
}

const RUNNING: Command[] = ['minimize', 'eig', 'suite'];
const COMMANDS: Command[] = [...RUNNING, 'show'];

/** The flags that are not solver options. */
export const FLAGS = {
  x0: {
    value: '1,2',
    commands: ['minimize'],
    description: "The start, in place of the file's x0. By name: a=1,b=2.",
  },
  export: { value: 'NAME', commands: ['minimize'], description: 'Which exported function to minimise.' },
  set: {
    value: 'NAME=VALUES',
    commands: RUNNING,
    description: "Replace a top-level const of the objective or method file, or a CUTEst problem's n.",
  },
  mass: { value: 'FILE', commands: ['eig'], description: 'The mass matrix M: solve K x = λ M x.' },
  geometric: {
    value: 'FILE',
    commands: ['eig'],
    description: 'The geometric stiffness G: buckling, K x = λ G x.',
  },
  vector: {
    value: 'FILE',
    commands: ['eig'],
    description: 'Save the eigenvectors as the columns of a .mtx file.',
  },
  data: {
    value: 'DIR',
    commands: ['minimize', 'suite'],
    description: "The folder with the DMN problems' measurements.",
  },
  starts: {
    value: 'KIND',
    commands: ['minimize', 'suite'],
    description: 'standard (default), random as in the paper, or scattered around x0. Vary them with --seed.',
  },
  quick: { commands: ['suite'], description: 'Run a quick subset of the problems.' },
  format: { value: 'KIND', commands: COMMANDS, description: 'Print text (default), csv, markdown or latex.' },
  json: { commands: COMMANDS, description: 'Print the result as JSON; an array where there are several.' },
  output: {
    value: 'FILE',
    commands: COMMANDS,
    description: 'Save the experiment (NAME.aggmbfgs.json), which the panel opens.',
  },
  plot: { value: 'FILE', commands: COMMANDS, description: 'Save a figure as .svg or .pdf.' },
  figure: {
    value: 'KIND',
    commands: COMMANDS,
    description: 'Which: convergence, profile, data-profile, sweep, fit, spectrum or landscape.',
  },
  quantity: {
    value: 'NAME',
    commands: COMMANDS,
    description: 'What the figure plots, such as f, a variable, iterations or time.',
  },
  trace: { value: 'FILE', commands: COMMANDS, description: 'Save every iteration of every run as CSV.' },
  shard: {
    value: 'I/N',
    commands: RUNNING,
    description: 'Run only the I-th of N parts. show merges their files.',
  },
  resume: { commands: RUNNING, description: 'Run only what the --output file lacks.' },
} satisfies Record<string, Flag>;

export type Flags = Partial<Record<keyof typeof FLAGS, string>>;

export interface Arguments {
  command: Command;
  operands: string[];
  /** The text of each that was given; a switch has "true". */
  flags: Flags;
  options: Values;
  constants: Values;
}

export function parseArguments([first, ...rest]: string[]): Arguments {
  const command = COMMANDS.find((each) => each === first.replace('minimise', 'minimize'));
  if (!command)
    throw new InputError(
      `There is no command "${first}". The commands are ${COMMANDS.join(', ')}; see aggmbfgs --help.`,
    );
  const takesValue = new Map([
    ...OPTION_NAMES.map((name) => [flagOf(name), OPTIONS[name].type !== 'boolean'] as const),
    ...Object.entries<Flag>(FLAGS).map(([name, flag]) => [name, flag.value !== undefined] as const),
  ]);
  // Not strict, which would refuse the value in `--x0 -1,2`.
  const { tokens } = parseArgs({
    args: withJoinedValues(rest),
    options: Object.fromEntries(
      [...takesValue].map(([name, value]) => [name, { type: value ? 'string' : 'boolean' }]),
    ),
    strict: false,
    tokens: true,
  });

  const operands: string[] = [];
  const flags: Record<string, string | undefined> = {};
  const constants: Values = {};
  for (const token of tokens) {
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, value } = token;
    if (!takesValue.has(name))
      throw new InputError(`There is no flag ${token.rawName}. See aggmbfgs --help.`);
    const { commands = COMMANDS } = (FLAGS as Record<string, Flag | undefined>)[name] ?? {};
    if (!commands.includes(command))
      throw new InputError(`--${name} is for ${joined(commands)}, not for ${command}.`);
    if (takesValue.get(name) && (!value || value.startsWith('--')))
      throw new InputError(`--${name} needs a value.`);
    if (name === 'set') addConstant(constants, value!);
    else flags[name] = value ?? 'true';
  }
  const options = OPTION_NAMES.flatMap((name) => {
    const text = flags[flagOf(name)];
    return text === undefined ? [] : [[name, optionValues(name, text, `--${flagOf(name)}`)] as const];
  });
  return { command, operands, flags, options: Object.fromEntries(options), constants };
}

function addConstant(constants: Values, text: string): void {
  const [, name, values] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InputError(`--set takes NAME=VALUES, as in --set load=1,2,5, not "${text}".`);
  if (Object.hasOwn(constants, name))
    throw new InputError(`--set has ${name} twice. List its values: --set ${name}=1,2.`);
  Object.defineProperty(constants, name, { value: parseValues(values, `--set ${name}`), enumerable: true });
}

/** One value or a list of them, checked. */
export function optionValues(name: OptionName, text: string, origin: string): Value | Value[] {
  const values = parseValues(text, origin);
  for (const value of [values].flat()) checkOptionValue(name, value, origin);
  return values;
}

const SWITCHES = OPTION_NAMES.filter((name) => OPTIONS[name].type === 'boolean').map(
  (name) => `--${flagOf(name)}`,
);

const NUMBER = String.raw`[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?`;

/** What an entry of a flag's list looks like. PowerShell may pass `a,b` as the two words `a` `b`. */
const LIST_ENTRIES = new Map([
  ...OPTION_NAMES.flatMap((name) => {
    const option: OptionDefinition = OPTIONS[name];
    const entry = option.type === 'choice' ? option.choices.join('|') : NUMBER;
    return option.type === 'boolean' ? [] : [[`--${flagOf(name)}`, new RegExp(`^(${entry}),?$`)] as const];
  }),
  ['--x0', new RegExp(`^([^-=][^=]*=)?${NUMBER},?$`, 'i')],
]);

/** Makes one word of a switch and its true or false, and of a flag and its list. */
function withJoinedValues(words: string[]): string[] {
  const result: string[] = [];
  for (let at = 0; at < words.length;) {
    const word = words[at++];
    const values: string[] = [];
    const negated = word.replace(/^--no-/, '--');
    if (SWITCHES.includes(word) && /^(true|false)$/.test(words[at])) values.push(words[at++]);
    const isEntry = (each = ''): boolean =>
      each.split(' ').every((part) => LIST_ENTRIES.get(word)?.test(part));
    // After a comma and a space, the list goes on with whatever comes.
    while (isEntry(words[at]) || (values.at(-1)?.endsWith(',') && /^[^-]/.test(words[at] ?? '')))
      values.push(words[at++]);
    if (negated !== word && SWITCHES.includes(negated)) result.push(`${negated}=false`);
    else result.push(values.length > 0 ? `${word}=${values.join(' ').replace(/,? /g, ',')}` : word);
  }
  return result;
}

export function parseChoice<Choice extends string>(
  flag: string,
  text: string | undefined,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === (text ?? choices[0]));
  if (choice) return choice;
  throw new InputError(`--${flag} must be one of ${choices.join(', ')}, not "${text}".`);
}
