// An experiment as the terminal shows it.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../base/errors';
import { brief, counted } from '../base/format';
import type { Options } from '../base/options';
import { STATUS_LABELS } from '../experiment/status';
import type { StoredExperiment, StoredRun } from '../experiment/types';
import { compareRuns, statusOf, type Comparison } from './comparison/compare';
import { curvesTable } from './comparison/curves';
import { summaryTable } from './comparison/summary';
import { remarksOf, runsTable } from './comparison/tables';
import { presentResult, type Result } from './present';
import { fact, listOf, type Fact, type NamedValue, type TitledTable } from './presentation';
import { toText } from './table';
import { variableLine } from './variables';

const NAME_WIDTH = 10;
/** With the lines around them, 20 variables fit on a screen. Values keep every digit. */
const ROOM = { rows: 20, digits: 17 };

/** Of the lines on what went wrong, under a table. */
const MOST_REMARKS = 60;

export function experimentText({ runs, plan }: Pick<StoredExperiment, 'runs' | 'plan'>): string {
  if (runs.some(({ varied }) => varied)) return comparisonText(compareRuns(runs, plan));
  return runs.map((run) => (runs.length > 1 ? `${run.label}\n` : '') + runText(run)).join('\n');
}

export function runText({ outcome, options }: Pick<StoredRun, 'outcome' | 'options'>): string {
  return outcome.kind === 'none' ? `${explain(outcome)}\n` : resultText(outcome, options);
}

function resultText(outcome: Result, options: Options): string {
  const { result } = outcome;
  const { headline, variables, unlisted, facts, tables, notes } = presentResult(outcome, options, ROOM);
  const here = ({ only }: Fact | TitledTable): boolean => only !== 'panel';
  const blocks = [variableLines(variables, unlisted), ...tables.filter(here).map(tableLines)].filter(
    ({ length }) => length > 0,
  );
  const calls = outcome.kind === 'minimum' ? outcome.result.calls : undefined;
  const named = listOf(
    headline.name &&
      fact(
        headline.name,
        (outcome.kind === 'eigenvalue' ? headline.value : headline.full) +
          (headline.meaning ? ` (${headline.meaning})` : ''),
      ),
    ...facts.filter(here),
    fact(
      'work',
      counted(result.iterations, 'iteration'),
      counted(result.evaluations, 'evaluation') +
        (calls === undefined ? '' : ` (${counted(calls, 'call')} with checks)`),
      counted(result.aggregations, 'aggregation'),
      `${brief(result.seconds)} s`,
    ),
  ).map(({ name, text }) => `${name.padEnd(NAME_WIDTH)} ${text}`);
  const body = [...blocks, named, notes].filter(({ length }) => length > 0);
  return [
    `${STATUS_LABELS[result.status]}. ${explain(result)}`,
    ...(blocks.length > 0 ? [''] : []),
    body.map((block) => block.map((line) => `  ${line}`).join('\n')).join('\n\n'),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
    '',
  ].join('\n');
}

function variableLines(variables: NamedValue[], unlisted: number): string[] {
  const nameWidth = Math.max(...variables.map(({ name }) => name.length));
  const texts = variables.map((each) => variableLine({ ...each, name: each.name.padEnd(nameWidth) }));
  const width = Math.max(...texts.map(({ length }) => length));
  return [
    ...texts.map((line, i) => `${line.padEnd(width)}   ${variables[i].aside ?? ''}`.trimEnd()),
    ...listOf(unlisted > 0 && `… and ${counted(unlisted, 'more', 'more')}; --json gives all`),
  ];
}

/** A table whose first column has no heading is the answer itself, and needs no title. */
function tableLines(table: TitledTable): string[] {
  return listOf(table.columns[0] && table.title, ...toText(table).trimEnd().split('\n'), table.hint);
}

/** The message, with its place if it does not give that itself, and the flag that would help. */
export function explain({ message, location, remedy }: FaultDetails & { message: string }): string {
  const named = !location || message.includes(basename(location.file));
  const place = named
    ? ''
    : `\n  at ${[location.file, location.line, location.column].filter(Boolean).join(':')}`;
  return message + place + (remedy ? `\n${advice(remedy)}` : '');
}

function advice(remedy: Remedy): string {
  switch (remedy.kind) {
    case 'choose-export':
      return `Choose one with --export, as in --export ${remedy.names[0]}.`;
    case 'give-start':
      return 'Or give the start with --x0, as in --x0 1,2.';
    case 'automatic-gradient':
      return 'To run with the automatic gradient, add --gradient automatic.';
    case 'restarts':
      return 'To try other starts, add --restarts 20.';
    case 'singular-value':
      return 'For the largest singular value, add --which singular.';
  }
}

/** Side by side the methods are too wide for a terminal, so where there are several cases each gets a table. */
function comparisonText(comparison: Comparison): string {
  const { contenders, cases, entries, counted: whole } = comparison;
  const isParted = cases.length > 1 || entries[0].run.inSuite;
  const notes = new Set(comparison.notes);
  const sections = (isParted ? contenders : [undefined]).map((label, k) => {
    const own = entries.filter(({ contender }) => (label ?? contender) === contender);
    const table = runsTable(comparison, own);
    for (const note of table.notes ?? []) notes.add(note);
    const converged = whole.filter((each) => statusOf(each.entries[k]!.run) === 'converged').length;
    const remarks = remarksOf(own, explain);
    if (remarks.length > MOST_REMARKS)
      remarks.splice(MOST_REMARKS, Infinity, '… and more; --json gives all.');
    return lines(
      listOf(
        label && `${label}: ${converged} of ${whole.length} converged`,
        toText(table).trimEnd(),
        ...remarks,
      ),
    );
  });
  const summary = summaryTable(comparison);
  const closing = summary && lines(['Summary', toText(summary).trimEnd(), ...(summary.notes ?? [])]);
  const curves = curvesTable(comparison);
  const ranking = curves && lines([curves.title!, toText(curves).trimEnd(), ...(curves.notes ?? [])]);
  return listOf(...sections, lines([...notes]), closing, ranking).join('\n');
}

const lines = (texts: string[]): string => texts.map((text) => `${text}\n`).join('');
