import { describeValues } from './check-options';
import { defaultText, flagOf, OPTION_NAMES, OPTIONS } from './options';

/** docs/options.md, which `npm run manifest` writes. */
export function optionsPage(): string {
  const rows = OPTION_NAMES.map((name) => {
    const definition = OPTIONS[name];
    return `| \`${name}\` | \`--${flagOf(name)}\` | ${describeValues(definition)} | ${defaultText(definition)} | ${definition.description} |`;
  });
  return `# Options

Each is a setting \`aggmbfgs.NAME\`, a member of an objective file's \`options\`, and a flag. Later wins: the
default, the setting, the file's \`options\`, then the panel or a flag. An option that has no effect on a run gets a
warning. [Methods](internals/methods.md) explains what they choose.

| Name | Flag | Takes | Default | Meaning |
| --- | --- | --- | --- | --- |
${rows.join('\n')}
`;
}
