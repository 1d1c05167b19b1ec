// An outcome as the terminal shows it.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../base/errors';
import { brief, counted } from '../base/format';
import type { Options } from '../base/options';
import { STATUS_LABELS } from '../experiment/status';
import { bySolver, comparablePaperCounts, suiteTable } from './suite-table';
import { toCsv, toLatex, toMarkdown, toText, withoutEmptyColumns } from './table';
import type { Outcome, SuiteRow } from '../experiment/types';
import { presentResult, type Result } from './present';
import { fact, listOf, type Fact, type NamedValue, type TitledTable } from './presentation';
import { variableLine } from './variables';

export const TABLE_WRITERS = { text: toText, csv: toCsv, markdown: toMarkdown, latex: toLatex };
export type TableFormat = keyof typeof TABLE_WRITERS;

const NAME_WIDTH = 10;
/** With the lines around them, 20 variables fit on a screen. Values keep every digit. */
const ROOM = { rows: 20, digits: 17 };

export function exitStatus(outcome: Outcome): number {
  if (outcome.kind === 'none') return outcome.reason === 'refused' ? 2 : 1;
  if (outcome.kind !== 'suite') return outcome.result.status === 'converged' ? 0 : 1;
  return !outcome.cancelled && outcome.rows.every((row) => row.skipped || row.status === 'converged') ? 0 : 1;
}

export function textOf(outcome: Outcome, format: TableFormat, options: Options = {}): string {
  if (outcome.kind === 'none') return `${explain(outcome)}\n`;
  return outcome.kind === 'suite' ? suiteText(outcome.rows, format) : resultText(outcome, options);
}

function resultText(outcome: Result, options: Options): string {
  const { result } = outcome;
  const { headline, variables, unlisted, facts, tables, notes } = presentResult(outcome, options, ROOM);
  const here = ({ only }: Fact | TitledTable): boolean => only !== 'panel';
  const blocks = [variableLines(variables, unlisted), ...tables.filter(here).map(tableLines)].filter(
    ({ length }) => length > 0,
  );
  const calls = outcome.kind === 'minimum' ? outcome.result.calls : undefined;
  const lines = listOf(
    headline.name && fact(headline.name, headline.full + (headline.meaning ? ` (${headline.meaning})` : '')),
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
  const body = [...blocks, lines, notes].filter(({ length }) => length > 0);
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
  const lines = variables.map((each) => variableLine({ ...each, name: each.name.padEnd(nameWidth) }));
  const width = Math.max(...lines.map(({ length }) => length));
  return [
    ...lines.map((line, i) => `${line.padEnd(width)}   ${variables[i].aside ?? ''}`.trimEnd()),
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

/** The full table is too wide for a terminal, so there each solver gets one of its own. */
function suiteText(rows: SuiteRow[], format: TableFormat): string {
  if (format !== 'text') return TABLE_WRITERS[format](suiteTable(rows));
  const sections = [...bySolver(rows)].map(([label, results]) => {
    const all = [...results.values()];
    const ran = all.filter((row) => !row.skipped);
    const table = toText(
      withoutEmptyColumns({
        columns: [
          'problem',
          'n',
          'status',
          'f',
          'iterations',
          'evaluations',
          'aggregations',
          'seconds',
          "the paper's",
        ],
        rows: all.map((row) => [
          row.name,
          row.n,
          ...(row.skipped
            ? ['skipped', '', '', '', '', '']
            : [
                row.status,
                Number(row.f.toPrecision(9)),
                row.iterations,
                row.evaluations,
                row.aggregations,
                Number(row.seconds.toFixed(3)),
              ]),
          Object.values(comparablePaperCounts(row) ?? {}).join(' / ') || undefined,
        ]),
      }),
    );
    const notes = all
      .filter((row) => row.status !== 'converged')
      .map((row) => `${row.name}: ${row.message}\n`);
    const solved = ran.filter((row) => row.status === 'converged').length;
    return `${label}: ${solved} of ${ran.length} converged\n${table}${notes.join('')}`;
  });
  return sections.join('\n');
}
