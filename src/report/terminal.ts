// An outcome as the terminal shows it.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../base/errors';
import { brief, counted } from '../base/format';
import { METHOD_LABELS } from '../base/options';
import { STATUS_LABELS } from '../experiment/status';
import { bySolver, comparablePaperCounts, suiteTable } from './suite-table';
import { toCsv, toLatex, toMarkdown, toText, withoutEmptyColumns } from './table';
import type { Outcome, SuiteRow } from '../experiment/types';
import { matrixAnswer, minimumAnswer } from './answer';

export const TABLE_WRITERS = { text: toText, csv: toCsv, markdown: toMarkdown, latex: toLatex };
export type TableFormat = keyof typeof TABLE_WRITERS;

const NAME_WIDTH = 11;

export function exitStatus(outcome: Outcome): number {
  if (outcome.kind === 'none') return outcome.reason === 'refused' ? 2 : 1;
  if (outcome.kind !== 'suite') return outcome.result.status === 'converged' ? 0 : 1;
  return !outcome.cancelled && outcome.rows.every((row) => row.skipped || row.status === 'converged') ? 0 : 1;
}

export function textOf(outcome: Outcome, format: TableFormat): string {
  if (outcome.kind === 'none') return `${explain(outcome)}\n`;
  if (outcome.kind === 'suite') return suiteText(outcome.rows, format);
  const { result } = outcome;
  const { lead, facts } =
    outcome.kind === 'minimum' ? minimumAnswer(outcome.result) : matrixAnswer(outcome.result);
  const calls = outcome.kind === 'minimum' ? outcome.result.calls : undefined;
  const work = [
    counted(result.iterations, 'iteration'),
    counted(result.evaluations, 'evaluation') +
      (calls === undefined ? '' : ` (${counted(calls, 'call')} with checks)`),
    counted(result.aggregations, 'aggregation'),
    `${brief(result.seconds)} s`,
  ];
  facts.push(
    ['method', `${METHOD_LABELS[result.method]}, ${result.recipe} recipe`],
    ['work', work.join(', ')],
  );
  return [
    `${STATUS_LABELS[result.status]}. ${explain(result)}`,
    ...(lead.length > 0 ? ['', ...lead.map((line) => `  ${line}`), ''] : []),
    ...facts.flatMap(([name, value]) => (value ? [`  ${name.padEnd(NAME_WIDTH)}${value}`] : [])),
    ...result.warnings.map((warning) => `Warning: ${warning}`),
    '',
  ].join('\n');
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
