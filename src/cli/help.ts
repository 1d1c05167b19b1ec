import { describeValues } from '../base/check-options';
import { defaultText, flagOf, OPTION_NAMES, OPTIONS } from '../base/options';
import { FLAGS } from './arguments';

const USAGE = `Usage:
  aggmbfgs minimize FILE [options]     minimise the function, or fit the model, in a TypeScript or JavaScript file
  aggmbfgs eig FILE [options]          eigenvalues of a .mtx or .mtx.gz matrix; the largest by default
  aggmbfgs suite [NAME...] [options]   run CUTEst problems, objective files or folders; all 47 problems by default
  aggmbfgs show FILE                   print an experiment that --output or the panel saved

Examples:
  aggmbfgs minimize cost.ts --x0 radius=1,height=2 --restarts 20
  aggmbfgs eig stiffness.mtx --mass mass.mtx --which smallest --count 10
  aggmbfgs suite --quick --method aggmbfgs,mlbfgs

Exit status: 0 converged, 1 ran without converging, 2 input refused.
In a suite, --method and --recipe take lists.`;

export function helpText(): string {
  const entry = (flag: string, ...lines: string[]): string =>
    `  ${flag.padEnd(20)}${lines.join(`\n${' '.repeat(22)}`)}`;
  const flags = Object.entries(FLAGS).map(([name, { value = '', description }]) =>
    entry(`--${name} ${value}`, description),
  );
  const options = OPTION_NAMES.map((name) => {
    const definition = OPTIONS[name];
    const takes =
      definition.type === 'boolean'
        ? `A switch; --no-${flagOf(name)} turns it off`
        : `Takes ${describeValues(definition)}`;
    return entry(
      `--${flagOf(name)}`,
      definition.description,
      `${takes}. Default: ${defaultText(definition)}.`,
    );
  });
  return [USAGE, '', 'Input and output:', ...flags, '', 'Options:', ...options, ''].join('\n');
}
