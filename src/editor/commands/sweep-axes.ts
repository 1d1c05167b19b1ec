// What can be swept, and the values that are proposed for it.
import { basename } from 'node:path';
import {
  defaultText,
  OPTION_NAMES,
  OPTIONS,
  type OptionDefinition,
  type OptionName,
} from '../../base/options';
import { DEFAULT_SIZES } from '../../shared/variation-input';
import { constantsIn } from '../source/constants';

export interface Axis {
  /** As the planner takes it. */
  name: string;
  label: string;
  /** The file that declares a constant. Missing for an option. */
  file?: string;
  description: string;
  proposal: string;
}

const OPTION_PROPOSALS: Partial<Record<OptionName, string>> = {
  memory: DEFAULT_SIZES,
  seed: '1..10',
  tolerance: '1e-10..1e-2:5log',
  maxIterations: '10..10000:4log',
  maxEvaluations: '10..10000:4log',
  restarts: '0, 5, 20',
  count: '1, 5, 10',
  mu: '0, 0.1, 1, 10',
};

/** `sources` holds each file's text. A name that two of them have gets its file before it. */
export function constantAxes(sources: Map<string, string>): Axis[] {
  const constants = [...sources].flatMap(([file, text]) =>
    constantsIn(text).map((constant) => ({ ...constant, file })),
  );
  return constants.map(({ name, value, file }) => ({
    name: constants.some((other) => other.name === name && other.file !== file)
      ? `${basename(file)}:${name}`
      : name,
    label: name,
    file,
    description: `= ${value.replace(/\s+/g, ' ').slice(0, 60)}`,
    proposal: valuesAround(value),
  }));
}

export function optionAxes(forMatrix: boolean): Axis[] {
  return OPTION_NAMES.flatMap((name) => {
    const definition: OptionDefinition = OPTIONS[name];
    if (definition.only === (forMatrix ? 'objective' : 'matrix')) return [];
    const proposal = OPTION_PROPOSALS[name] ?? valuesOf(definition, forMatrix);
    return { name, label: name, description: definition.description, proposal };
  });
}

function valuesOf(definition: OptionDefinition, forMatrix: boolean): string {
  if (definition.type === 'boolean') return 'false, true';
  if (definition.type === 'choice')
    return definition.choices
      .filter((choice) => forMatrix || !definition.matrixOnly?.includes(choice))
      .join(', ');
  return definition.type === 'number' && definition.below === 1
    ? '0.1..0.9:5'
    : valuesAround(defaultText(definition));
}

/** From a value's source text. Nothing for an expression, whose value is known only when it runs. */
function valuesAround(source: string): string {
  const text = source.replace(/\s+as\s+\w+$/, '');
  if (text === 'true' || text === 'false') return 'false, true';
  if (/^(['"])[^'"\\]*\1$/.test(text)) return text;
  const value = Number(text.replaceAll('_', ''));
  if (!Number.isFinite(value)) return '';
  if (value === 0) return '0..1:11';
  const times = (factor: number): number => Number((value * factor).toPrecision(12));
  // It may be a count, so it stays whole.
  if (/^-?[\d_]+$/.test(text)) {
    const whole = [0.25, 0.5, 1, 2, 4].map((factor) => Math.round(value * factor)).filter(Boolean);
    return [...new Set(whole)].join(', ');
  }
  return /e/i.test(text) ? `${times(0.1)}..${times(10)}:9log` : `${times(0.5)}..${times(1.5)}:11`;
}
