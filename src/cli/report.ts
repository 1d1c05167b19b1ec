// An outcome as the terminal shows it.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../base/errors';
import { brief, counted } from '../base/format';
import { METHOD_LABELS, OPTIONS, type Options } from '../base/options';
import { QUANTITY_NAMES } from '../eigen/types';
import { STATUS_LABELS } from '../experiment/status';
import { bySolver, suiteTable } from '../experiment/suite-table';
import { toCsv, toLatex, toMarkdown, toText } from '../experiment/table';
import type { MatrixResult, Outcome, SuiteRow } from '../experiment/types';
import type { MinimizeResult } from '../objective/types';
import type { RunSummary } from '../solver/types';

export const TABLE_WRITERS = { text: toText, csv: toCsv, markdown: toMarkdown, latex: toLatex };
export type TableFormat = keyof typeof TABLE_WRITERS;

const SHOWN_ENTRIES = 10;

export function exitStatus(outcome: Outcome): number {
  if (outcome.kind === 'none') return outcome.reason === 'refused' ? 2 : 1;
  if (outcome.kind !== 'suite') return outcome.result.status === 'converged' ? 0 : 1;
  return !outcome.cancelled && outcome.rows.every((row) => row.skipped || row.status === 'converged') ? 0 : 1;
}

/** A run with no result still has the fields that every run has. */
export function jsonOf(outcome: Outcome, options: Options): unknown {
  if (outcome.kind === 'suite') return outcome.rows;
  if (outcome.kind !== 'none') return { ...outcome.result, vector: undefined };
  const { reason, message, location, remedy } = outcome;
  return {
    status: reason === 'refused' ? 'failed' : reason,
    message,
    warnings: [],
    method: options.method ?? OPTIONS.method.default,
    recipe: options.recipe ?? OPTIONS.recipe.default,
    iterations: 0,
    evaluations: 0,
    aggregations: 0,
    seconds: 0,
    location,
    remedy,
  } satisfies RunSummary;
}

export function textOf(outcome: Outcome, format: TableFormat): string {
  if (outcome.kind === 'none') return `${explain(outcome)}\n`;
  if (outcome.kind === 'suite') return suiteText(outcome.rows, format);
  const { result } = outcome;
  const lines = outcome.kind === 'minimum' ? minimumLines(outcome.result) : matrixLines(outcome.result);
  const work = [
    counted(result.iterations, 'iteration'),
    counted(result.evaluations, 'evaluation'),
    counted(result.aggregations, 'aggregation'),
  ];
  lines.push(
    ['method', `${METHOD_LABELS[result.method]}, ${result.recipe} recipe`],
    ['work', `${work.join(', ')}, ${brief(result.seconds)} s`],
  );
  return [
    `${STATUS_LABELS[result.status]}. ${explain(result)}`,
    ...lines.map(([name, value]) => `  ${name.padEnd(11)}${value}`),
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

function minimumLines({ f, x, gradientNorm, gradientSource }: MinimizeResult): string[][] {
  const rest =
    x.length > SHOWN_ENTRIES ? `, … (${counted(x.length, 'entry', 'entries')}; --json gives all)` : '';
  return [
    ['f', String(f)],
    ['x', `[${x.slice(0, SHOWN_ENTRIES).join(', ')}${rest}]`],
    ['gradient', `norm ${brief(gradientNorm)}, ${gradientSource}`],
  ];
}

function matrixLines(result: MatrixResult): string[][] {
  const complex = ({ eigenvalue, imaginary }: { eigenvalue: number; imaginary: number }): string =>
    imaginary === 0
      ? String(eigenvalue)
      : `${eigenvalue} ${imaginary < 0 ? '-' : '+'} ${Math.abs(imaginary)}i`;
  const { reference } = result;
  return [
    ['value', `${complex(result)} (${QUANTITY_NAMES[result.quantity].toLowerCase()})`],
    ['residual', `${brief(result.residual)}, after ${counted(result.matvecs, 'matrix product')}`],
    ...(reference
      ? [['reference', `${complex(reference)}, relative error ${brief(reference.relativeError)}`]]
      : []),
    ['reading', `${brief(result.readSeconds)} s`],
  ];
}

/** The full table is too wide for a terminal, so there each solver gets one of its own. */
function suiteText(rows: SuiteRow[], format: TableFormat): string {
  if (format !== 'text') return TABLE_WRITERS[format](suiteTable(rows));
  const sections = [...bySolver(rows)].map(([label, results]) => {
    const all = [...results.values()];
    const ran = all.filter((row) => !row.skipped);
    const table = toText({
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
        Object.values(row.paper ?? {}).join(' / '),
      ]),
    });
    const notes = all
      .filter((row) => row.status !== 'converged')
      .map((row) => `${row.name}: ${row.message}\n`);
    const solved = ran.filter((row) => row.status === 'converged').length;
    return `${label}: ${solved} of ${ran.length} converged\n${table}${notes.join('')}`;
  });
  return sections.join('\n');
}
