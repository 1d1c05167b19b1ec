// The options as VS Code settings. scripts/manifest.mjs writes them into package.json.
import { FREQUENCY, OPTION_NAMES, OPTIONS, type OptionDefinition, type Options } from '../base/options';

/** Where the editor's default differs from the engine's. */
export const EDITOR_DEFAULTS: Options = { check: true };

export function solverSettings(): Record<string, object> {
  return Object.fromEntries(
    OPTION_NAMES.map((name, order) => {
      const definition: OptionDefinition = OPTIONS[name];
      const fixed = EDITOR_DEFAULTS[name] ?? definition.default;
      const unset = fixed === undefined && 'defaultText' in definition;
      const type = definition.type === 'choice' ? 'string' : definition.type;
      const schema = {
        order,
        scope: 'resource',
        // A default that depends on the recipe cannot be written here: null leaves it to the engine.
        type: unset ? [type, ...('orFrequency' in definition ? ['string'] : []), 'null'] : type,
        default: fixed ?? null,
        ...range(definition, unset),
        description: definition.description + (unset ? ` Default: ${definition.defaultText}.` : ''),
      };
      return [`aggmbfgs.${name}`, schema];
    }),
  );
}

function range(definition: OptionDefinition, nullable: boolean): object {
  switch (definition.type) {
    case 'choice':
      return nullable
        ? { enum: [null, ...definition.choices], enumItemLabels: ['default', ...definition.choices] }
        : { enum: definition.choices };
    case 'integer':
      return { minimum: definition.minimum, maximum: definition.maximum };
    case 'number':
      return {
        minimum: definition.minimum,
        exclusiveMinimum: definition.above,
        exclusiveMaximum: definition.below,
        pattern: definition.orFrequency && FREQUENCY.source,
      };
    case 'boolean':
      return {};
  }
}
