import { InputError, type SourceLocation } from './errors';
import {
  frequencyOf,
  OPTION_NAMES,
  OPTIONS,
  type OptionDefinition,
  type OptionName,
  type Options,
} from './options';

/**
 * Returns `given` as options, without its undefined and null members, or refuses it.
 * `origin` says where they came from, as in "the file's options".
 */
export function checkOptions(given: unknown, origin: string, location?: SourceLocation): Options {
  const refusal = (cause: string): InputError => new InputError(`In ${origin}: ${cause}`, { location });
  if (given === undefined || given === null) return {};
  if (typeof given !== 'object' || Array.isArray(given)) {
    throw refusal(`expected an object such as { memory: 5 }, not ${show(given)}.`);
  }
  const entries = Object.entries(given).filter(([, value]) => value !== undefined && value !== null);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(OPTIONS, name)) throw refusal(`there is no option "${name}". ${suggestion(name)}`);
    const definition: OptionDefinition = OPTIONS[name as OptionName];
    if (!accepts(definition, value)) {
      throw refusal(`${name} must be ${describeValues(definition)}, not ${show(value)}.`);
    }
  }
  return Object.fromEntries(entries);
}

/** The values that an option takes, in words. */
export function describeValues(definition: OptionDefinition): string {
  switch (definition.type) {
    case 'choice':
      return `one of ${definition.choices.join(', ')}`;
    case 'boolean':
      return 'true or false';
    case 'integer':
      return definition.maximum === Number.MAX_SAFE_INTEGER
        ? `a whole number, at least ${definition.minimum}`
        : `a whole number from ${definition.minimum} to ${definition.maximum}`;
    case 'number': {
      const { above, minimum, below, orFrequency } = definition;
      if (orFrequency) return 'a number, or with a mass a frequency such as 436Hz';
      const lower = above === undefined ? `of at least ${minimum}` : `above ${above}`;
      return `a number ${lower}${below === undefined ? '' : ` and below ${below}`}`;
    }
  }
}

function accepts(definition: OptionDefinition, value: unknown): boolean {
  if (definition.type === 'choice') return typeof value === 'string' && definition.choices.includes(value);
  if (definition.type === 'boolean') return typeof value === 'boolean';
  if (typeof value === 'string' && 'orFrequency' in definition) return frequencyOf(value) !== undefined;
  if (typeof value !== 'number') return false;
  if (definition.type === 'integer') {
    return Number.isInteger(value) && value >= definition.minimum && value <= definition.maximum;
  }
  const { above = -Infinity, minimum = -Infinity, below = Infinity } = definition;
  return value > above && value >= minimum && value < below;
}

function suggestion(name: string): string {
  const plain = name.toLowerCase().replace(/[-_]/g, '');
  for (let length = plain.length; length >= Math.min(4, plain.length); length--) {
    const near = OPTION_NAMES.filter((known) => known.toLowerCase().startsWith(plain.slice(0, length)));
    if (near.length === 1) return `Did you mean "${near[0]}"?`;
  }
  return `The options are ${OPTION_NAMES.join(', ')}.`;
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
