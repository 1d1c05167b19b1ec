import { describeValues } from '../base/check-options';
import { defaultText, flagOf, OPTION_NAMES, OPTIONS } from '../base/options';
import { FLAGS, type Flag } from './arguments';

const USAGE = `Usage:
  aggmbfgs minimize FILE [options]     minimise the function, or fit the model, in a file; or a CUTEst problem
  aggmbfgs eig FILE [options]          eigenvalues of a .mtx or .mtx.gz matrix; the largest by default
  aggmbfgs suite [NAME...] [options]   run CUTEst problems, objectives, matrices or folders; all 47 problems by default
  aggmbfgs show FILE...                print a saved experiment, or merge its shards

Examples:
  aggmbfgs minimize cost.ts --x0 radius=1,height=2 --restarts 20
  aggmbfgs eig stiffness.mtx --mass mass.mtx --which smallest --count 10
  aggmbfgs minimize beam.ts --set load=1e3..1e5:9log --plot mass.svg
  aggmbfgs suite --quick --method aggmbfgs,./mine.ts --plot profile.pdf

Every option takes a list, and each combination is run: 3,5,10 or 1..10 or 0..1:11 or 1e-2..1e2:5log.
--method also takes the paths of method files.
Exit status: 0 converged, 1 ran without converging, 2 input refused.`;

export function helpText(): string {
  const entry = (flag: string, ...lines: string[]): string =>
    `  ${flag.padEnd(20)}${lines.join(`\n${' '.repeat(22)}`)}`;
  const flags = Object.entries<Flag>(FLAGS).map(([name, { value = '', description }]) =>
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
