import { version } from '../../package.json';
import { resultJson, runJson } from '../experiment/result-json';
import type { Outcome, StoredExperiment, StoredRun } from '../experiment/types';
import { statusOf } from '../report/comparison/compare';
import { formatExperiment, FORMATS, type Format } from '../report/formats';
import { explain } from '../report/terminal';
import { outcomeOfError } from '../run/job';
import { parseArguments, parseChoice, type Arguments } from './arguments';
import { execute } from './execute';
import { helpText } from './help';
import { Progress } from './progress';

const print = (text: string): boolean => process.stdout.write(text);
const printJson = (value: unknown): boolean => print(`${JSON.stringify(value)}\n`);
const complain = (text: string): boolean => process.stderr.write(`aggmbfgs: ${text}\n`);

async function main(words: string[]): Promise<number> {
  if (words.length === 0) {
    process.stderr.write(helpText());
    return 2;
  }
  if (words[0] === 'help' || words.includes('--help') || words.includes('-h')) print(helpText());
  else if (words[0] === '--version') print(`${version}\n`);
  else return runCommand(words);
  return 0;
}

async function runCommand(words: string[]): Promise<number> {
  let reported = false;
  try {
    const given = parseArguments(words);
    const format = parseChoice('format', given.flags.format, FORMATS);
    const { status, save } = await (given.command === 'show' ? show : run)(given, format);
    // The result comes first, so that a file that cannot be written does not lose it.
    reported = true;
    await save();
    return status;
  } catch (error) {
    const outcome = outcomeOfError(error);
    complain(explain(outcome));
    if (words.includes('--json') && !reported) printJson(resultJson(outcome));
    return isRefusal(outcome) ? 2 : 1;
  }
}

interface Reported {
  status: number;
  save: () => Promise<void>;
}

async function run(given: Arguments, format: Format): Promise<Reported> {
  const stopper = new AbortController();
  // A second signal ends the process at once.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopper.abort());
  const { experiment, isList, isWhole, save } = await execute(given, {
    signal: stopper.signal,
    progress: (total) => new Progress(total),
  });
  const { runs } = experiment;
  const { json } = given.flags;
  const isAlone = !isList && runs.length === 1;
  const { outcome } = runs[0] ?? {};
  // Standard error gets what standard output will not show to a person.
  if (isAlone && outcome.kind === 'none') complain(explain(outcome));
  else if (isAlone && json && 'result' in outcome && outcome.result.status === 'failed')
    complain(explain(outcome.result));
  if (json) printJson(isAlone ? runJson(runs[0]) : runs.map(runJson));
  else if (!isAlone || outcome.kind !== 'none') print(textOf(experiment, format));
  const hasConverged = (each: StoredRun): boolean => ['converged', 'skipped'].includes(statusOf(each));
  return { status: isAlone && isRefusal(outcome) ? 2 : isWhole && runs.every(hasConverged) ? 0 : 1, save };
}

async function show(given: Arguments, format: Format): Promise<Reported> {
  const { experiment, warnings, save } = await (await import('./show')).openSaved(given);
  const { runs } = experiment;
  // Up to version 2 a suite was one run, whose result was an array.
  const isOldSuite = runs[0]?.inSuite && runs[0].index === undefined;
  if (given.flags.json) printJson(isOldSuite ? [runs.map(runJson)] : runs.map(runJson));
  else if (format === 'text' && runs.length === 1 && !runs[0].varied)
    print(`${runs[0].label}\n${textOf(experiment, format)}`);
  else print(textOf(experiment, format));
  for (const warning of warnings) complain(`Warning: ${warning}`);
  return { status: 0, save };
}

const textOf = (experiment: StoredExperiment, format: Format): string =>
  experiment.runs.length > 0 ? formatExperiment(experiment, format) : 'There are no runs in this part.\n';

const isRefusal = (outcome: Outcome): boolean => outcome.kind === 'none' && outcome.reason === 'refused';

// A reader that has had enough, such as `head`, closes the pipe. That is no error.
process.stdout.on('error', () => {});
void main(process.argv.slice(2)).then((status) => {
  // The user's code may have left timers or threads behind, so exit once the output is out.
  process.stderr.write('', () => process.stdout.write('', () => process.exit(status)));
});
