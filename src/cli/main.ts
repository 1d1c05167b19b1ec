import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { version } from '../../package.json';
import { InputError } from '../base/errors';
import { decodeText } from '../data/decode';
import { resultJson } from '../experiment/result-json';
import { resultsTable } from '../report/run-tables';
import { complexInFull } from '../report/numbers';
import { spectrumOf, vectorsOf } from '../report/spectrum';
import type { Outcome, StoredRun } from '../experiment/types';
import { vectorsToMatrixMarket } from '../matrix/write';
import { outcomeOfError } from '../run/job';
import { parseArguments, parseChoice, type Arguments } from './arguments';
import { execute } from './execute';
import { helpText } from './help';
import { exitStatus, explain, TABLE_WRITERS, textOf, type TableFormat } from '../report/terminal';
import { onlyFile, requestOf } from './request';

const print = (text: string): boolean => process.stdout.write(text);
const printJson = (value: unknown): boolean => print(`${JSON.stringify(value)}\n`);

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
    const format = parseChoice('format', given.flags.format, Object.keys(TABLE_WRITERS) as TableFormat[]);
    if (given.command === 'show') return await show(given, format);

    const run = await execute(requestOf(given), given.flags.output !== undefined);
    complain(run.outcome, given.flags.json !== undefined);
    if (given.flags.json) printJson(resultJson(run.outcome, run.options));
    else if (run.outcome.kind !== 'none') print(textOf(run.outcome, format, run.options));
    // The result comes first, so that a file that cannot be written does not lose it.
    reported = true;
    await save(run, given.flags);
    return exitStatus(run.outcome);
  } catch (error) {
    const outcome = outcomeOfError(error);
    complain(outcome, true);
    if (words.includes('--json') && !reported) printJson(resultJson(outcome));
    return exitStatus(outcome);
  }
}

/** Puts on standard error what standard output will not show to a person. */
function complain(outcome: Outcome, json: boolean): void {
  const fault =
    outcome.kind === 'none'
      ? outcome
      : json && 'result' in outcome && outcome.result.status === 'failed' && outcome.result;
  if (fault) process.stderr.write(`aggmbfgs: ${explain(fault)}\n`);
}

async function save(run: StoredRun, { output, vector }: Arguments['flags']): Promise<void> {
  if (!output && !vector) return;
  // Loaded only when needed, with the crypto module that it takes, to keep the start quick.
  const { writeAtomically } = await import('../experiment/atomic-write');
  const { outcome, input } = run;
  if (output && outcome.kind !== 'none') {
    const { serializeExperiment } = await import('../experiment/file-format');
    const title = basename(input.path) || 'Benchmark suite';
    await writeAtomically(
      output,
      serializeExperiment({ title, created: new Date().toISOString(), runs: [run] }),
    );
  }
  if (vector && outcome.kind === 'eigenvalue' && outcome.result.vector) {
    const { quantity, status } = outcome.result;
    const values = spectrumOf(outcome.result).map(
      (value) => `the vector of the ${quantity} value ${complexInFull(value.real, value.imaginary)}`,
    );
    const comment = values.map((text) => `${basename(input.path)}: ${text} (${status})`).join('\n');
    await writeAtomically(vector, vectorsToMatrixMarket(vectorsOf(outcome.result), comment));
  }
}

async function show(given: Arguments, format: TableFormat): Promise<number> {
  const file = onlyFile(given);
  const bytes = await readFile(file).catch((error: Error) => {
    throw new InputError(`Cannot read ${file}: ${error.message}`);
  });
  const { runs } = (await import('../experiment/file-format')).parseExperiment(decodeText(bytes), file);
  if (given.flags.json) printJson(runs.map(({ outcome, options }) => resultJson(outcome, options)));
  else if (format === 'text')
    print(
      runs.map(({ label, outcome, options }) => `${label}\n${textOf(outcome, format, options)}`).join('\n'),
    );
  else if (runs[0]?.outcome.kind === 'suite') print(textOf(runs[0].outcome, format));
  else print(TABLE_WRITERS[format](resultsTable(runs)));
  return 0;
}

// A reader that has had enough, such as `head`, closes the pipe. That is no error.
process.stdout.on('error', () => {});
void main(process.argv.slice(2)).then((status) => {
  // The user's code may have left timers or threads behind, so exit once the output is out.
  process.stderr.write('', () => process.stdout.write('', () => process.exit(status)));
});
