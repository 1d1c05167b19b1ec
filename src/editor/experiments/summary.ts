// An experiment in two lines, by which the history's entries are told apart.
import { basename } from 'node:path';
import { counted } from '../../base/format';
import { OPTIONS, type OptionDefinition, type OptionName, type Options } from '../../base/options';
import { resolveMatrixOptions, resolveOptions } from '../../base/resolve-options';
import { methodLabel, sweptValues, valueLabel } from '../../experiment/labels';
import { STATUS_LABELS } from '../../experiment/status';
import type { StoredExperiment, StoredRun, Value } from '../../experiment/types';
import { compareRuns } from '../../report/comparison/compare';
import { presentResult } from '../../report/present';
import { pointText } from '../../report/starts';

export interface Summary {
  question: string;
  answer: string;
}

const MOST_LISTED = 4;
const UNSAID: OptionName[] = ['method', 'maximize', 'check', 'threads', 'timeLimit'];
const ROOM = { rows: 1, digits: 8 };

export function summaryOf({ runs, plan }: StoredExperiment): Summary {
  if (runs.length === 0) return { question: '', answer: 'No run ended' };
  const problems = plan?.problems ?? 1;
  const swept = new Map<string, Set<Value>>();
  for (const [name, value] of runs.flatMap((run) => Object.entries(sweptValues(run))))
    swept.set(name, (swept.get(name) ?? new Set()).add(value));
  const question = [
    problems > 1 ? counted(problems, 'problem') : soughtBy(runs[0]),
    listOf([...new Set(runs.map(methodLabel))]),
    ...[...swept].map(([name, values]) => `${name} = ${listOf([...values])}`),
    ...sharedOptions(runs),
  ];
  return { question: question.join(' · '), answer: answerOf(runs, problems) };
}

function listOf(values: Value[]): string {
  return (values.length > MOST_LISTED ? [values[0], values[1], '…', values.at(-1)] : values).join(', ');
}

function soughtBy({ outcome, options, input, matrix }: StoredRun): string {
  if (outcome.kind === 'minimum' && outcome.result.fit) return 'Fit';
  if (!matrix) return options.maximize ? 'Maximum' : 'Minimum';
  const pencil = input.mass ?? input.geometric;
  return `Eigenvalues${pencil ? ` with ${basename(pencil)}` : ''}`;
}

/** Those that every run had, other than by default. */
function sharedOptions(runs: StoredRun[]): string[] {
  const [{ options, n = 0, matrix }] = runs;
  const usual: Options = matrix
    ? resolveMatrixOptions({ recipe: options.recipe })
    : resolveOptions({ recipe: options.recipe }, n);
  return (Object.entries(options) as [OptionName, Value][]).flatMap(([name, value]) => {
    const definition: OptionDefinition = OPTIONS[name];
    const isUsual = UNSAID.includes(name) || value === (definition.default ?? usual[name] ?? 0);
    return isUsual || runs.some((run) => run.options[name] !== value) ? [] : valueLabel(name, value, false);
  });
}

function answerOf(runs: StoredRun[], problems: number): string {
  if (problems > 1) {
    const { contenders, counted: cases } = compareRuns(runs);
    const solved = (k: number): number => cases.filter(({ entries }) => entries[k]?.isSolved).length;
    if (runs[0].varied)
      return listOf(contenders.map((label, k) => `${label} solved ${solved(k)} of ${cases.length}`));
  }
  if (runs.length === 1) return endingOf(runs[0], true);
  const converged = runs.filter(
    ({ outcome }) => 'result' in outcome && outcome.result.status === 'converged',
  );
  return `${converged.length} of ${runs.length} runs converged: ${listOf(runs.map((run) => endingOf(run, false)))}`;
}

function endingOf({ outcome, options }: StoredRun, isAlone: boolean): string {
  if (outcome.kind === 'none') return isAlone ? outcome.message : 'no answer';
  const { status, iterations } = outcome.result;
  const { symbol, value } = presentResult(outcome, options, ROOM).headline;
  if (!isAlone) return `${symbol} = ${value}`;
  const point =
    outcome.kind === 'minimum' && outcome.result.x.length > 0 ? ` at ${pointText(outcome.result)}` : '';
  return `${STATUS_LABELS[status]}: ${symbol} = ${value}${point}, ${counted(iterations, 'iteration')}`;
}
