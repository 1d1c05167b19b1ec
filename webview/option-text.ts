// Between an option's value and the text in its field.
import { checkOptions } from '../src/base/check-options';
import { OPTIONS, type OptionDefinition, type OptionName, type Options } from '../src/base/options';
import type { OptionChanges } from '../src/shared/messages';

/** The choice that leaves an option out. Not the empty string, which the toolkit's list always selects. */
export const UNSET = 'default';

/** Empty for an option that is left to a default which the field cannot show as a choice. */
export function textOf(name: OptionName, options: Options): string {
  const definition: OptionDefinition = OPTIONS[name];
  return String(options[name] ?? (definition.type === 'choice' ? definition.default : undefined) ?? '');
}

/** The fields that differ from `options`. Throws an InputError that names the first bad one. */
export function changesIn(texts: Map<OptionName, string>, options: Options): OptionChanges {
  const changes: Record<string, unknown> = {};
  for (const [name, text] of texts) {
    const value = valueOf(OPTIONS[name], text.trim());
    if (String(value ?? '') !== textOf(name, options)) changes[name] = value;
  }
  checkOptions(changes, 'the options');
  return changes;
}

export function valueOf({ type }: OptionDefinition, text: string): string | number | boolean | null {
  if (text === '' || text === UNSET) return null;
  if (type === 'choice') return text;
  if (type === 'boolean') return text === 'true';
  // Text that is no number is passed on as it is, for the message to quote.
  const number = Number(
    /^\d{1,3}(,\d{3})+$/.test(text) && type === 'integer' ? text.replaceAll(',', '') : text,
  );
  return Number.isNaN(number) ? text : number;
}
