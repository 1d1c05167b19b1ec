import { parseArgs } from 'node:util';
import { checkOptions } from '../base/check-options';
import { InputError } from '../base/errors';
import { flagOf, OPTION_NAMES, OPTIONS, type OptionDefinition, type Options } from '../base/options';

export type Command = 'minimize' | 'eig' | 'suite' | 'show';

interface Flag {
  /** The name of its value; a switch has none. */
  value?: string;
  commands: Command[];
  description: string;
}

/** The flags that are not solver options. */
export const FLAGS: Record<string, Flag> = {
  x0: {
    value: '1,2',
    commands: ['minimize'],
    description: "The start, in place of the file's x0. By name: a=1,b=2.",
  },
  export: { value: 'NAME', commands: ['minimize'], description: 'Which exported function to minimise.' },
  mass: { value: 'FILE', commands: ['eig'], description: 'The mass matrix M: solve K x = λ M x.' },
  vector: {
    value: 'FILE',
    commands: ['eig'],
    description: 'Save the eigenvectors as the columns of a .mtx file.',
  },
  data: { value: 'DIR', commands: ['suite'], description: "The folder with the DMN problems' measurements." },
  starts: {
    value: 'KIND',
    commands: ['suite'],
    description: "standard (default), or the paper's random starts: random.",
  },
  quick: { commands: ['suite'], description: 'Run a quick subset of the problems.' },
  format: {
    value: 'KIND',
    commands: ['suite', 'show'],
    description: 'Print the table as text, csv, markdown or latex.',
  },
  output: {
    value: 'FILE',
    commands: ['minimize', 'eig', 'suite'],
    description: 'Save the run as an experiment (NAME.aggmbfgs.json), which the panel opens.',
  },
  json: {
    commands: ['minimize', 'eig', 'suite', 'show'],
    description: 'Print the result as one JSON value.',
  },
};

export interface Arguments {
  command: Command;
  operands: string[];
  /** The text of each flag in FLAGS that was given; a switch has "true". */
  flags: Record<string, string | undefined>;
  /** One set of options, or in a suite one for each of the listed methods and recipes. */
  options: Options[];
}

const COMMANDS: Command[] = ['minimize', 'eig', 'suite', 'show'];

export function parseArguments([first, ...rest]: string[]): Arguments {
  const command = COMMANDS.find((each) => each === first.replace('minimise', 'minimize'));
  if (!command)
    throw new InputError(
      `There is no command "${first}". The commands are ${COMMANDS.join(', ')}; see aggmbfgs --help.`,
    );
  const takesValue = new Map([
    ...OPTION_NAMES.map((name) => [flagOf(name), OPTIONS[name].type !== 'boolean'] as const),
    ...Object.entries(FLAGS).map(([name, flag]) => [name, flag.value !== undefined] as const),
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
  const flags: Arguments['flags'] = {};
  for (const token of tokens) {
    if (token.kind === 'positional') operands.push(token.value);
    if (token.kind !== 'option') continue;
    const { name, value } = token;
    if (!takesValue.has(name))
      throw new InputError(`There is no flag ${token.rawName}. See aggmbfgs --help.`);
    if (name in FLAGS && !FLAGS[name].commands.includes(command)) {
      throw new InputError(`--${name} is for ${FLAGS[name].commands.join(' and ')}, not for ${command}.`);
    }
    if (takesValue.get(name) && (!value || value.startsWith('--')))
      throw new InputError(`--${name} needs a value.`);
    flags[name] = value ?? 'true';
  }

  const listed = (name: string): (string | undefined)[] =>
    command === 'suite' && flags[name] ? [...new Set(flags[name].trim().split(/[\s,]+/))] : [flags[name]];
  const options = listed('recipe').flatMap((recipe) =>
    listed('method').map((method) => optionsOf({ ...flags, method, recipe })),
  );
  return { command, operands, flags, options };
}

const SWITCHES = OPTION_NAMES.filter((name) => OPTIONS[name].type === 'boolean').map(
  (name) => `--${flagOf(name)}`,
);

/** For the flags that take a list: what an entry looks like. PowerShell may pass `a,b` as the two words `a` `b`. */
const LIST_ENTRIES = new Map([
  ['--method', new RegExp(`^(${OPTIONS.method.choices.join('|')}),?$`)],
  ['--recipe', new RegExp(`^(${OPTIONS.recipe.choices.join('|')}),?$`)],
  ['--x0', /^([^-=][^=]*=)?[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?,?$/i],
]);

/** Makes one word of a switch and its true or false, and of a flag and its list. */
function withJoinedValues(words: string[]): string[] {
  const joined: string[] = [];
  for (let at = 0; at < words.length;) {
    const word = words[at++];
    const values: string[] = [];
    const negated = word.replace(/^--no-/, '--');
    if (SWITCHES.includes(word) && /^(true|false)$/.test(words[at])) values.push(words[at++]);
    while (LIST_ENTRIES.get(word)?.test(words[at] ?? '')) values.push(words[at++]);
    if (negated !== word && SWITCHES.includes(negated)) joined.push(`${negated}=false`);
    else joined.push(values.length > 0 ? `${word}=${values.join(' ')}` : word);
  }
  return joined;
}

function optionsOf(flags: Arguments['flags']): Options {
  const given = OPTION_NAMES.map((name) =>
    checkOptions({ [name]: valueOf(flags[flagOf(name)], OPTIONS[name]) }, `--${flagOf(name)}`),
  );
  return Object.assign({}, ...given) as Options;
}

/** Text that is not of the option's type stays text, for the check to refuse. */
function valueOf(text: string | undefined, { type }: OptionDefinition): unknown {
  if (text === undefined || type === 'choice') return text;
  if (type === 'boolean') return text === 'true' || text === 'false' ? text === 'true' : text;
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

export function parseChoice<Choice extends string>(
  flag: string,
  text: string | undefined,
  choices: Choice[],
): Choice {
  const choice = choices.find((each) => each === (text ?? choices[0]));
  if (choice) return choice;
  throw new InputError(`--${flag} must be one of ${choices.join(', ')}, not "${text}".`);
}
