import { METHOD_LABELS } from '../../base/options';
import type { StoredRun } from '../../experiment/types';
import { paperCounts, type PaperCounts } from '../../problems/paper-counts';
import type { Cell, Table } from '../table';
import { statusOf, type Case, type Comparison } from './compare';

const COUNTS = ['iterations', 'evaluations', 'aggregations'] as const;

/** Beside a run with another recipe, start or stopping rule, the paper's counts would mislead. */
export function printedCounts({ asInPaper, input, options }: StoredRun): PaperCounts | undefined {
  return asInPaper && input.cutest ? paperCounts(input.cutest, options.method ?? 'aggmbfgs') : undefined;
}

/** For programs, which rely on its columns: each contender's counts, then the paper's where they compare, then any failures. */
export function suiteCsvTable({ contenders, cases, entries }: Comparison): Table {
  const columns: [title: string, cell: (each: Case) => Cell][] = [
    ['Problem', ({ label }) => label],
    ['n', ({ n }) => n || undefined],
  ];
  const addCounts = (
    label: string,
    method: string,
    counts: (each: Case) => PaperCounts | undefined,
  ): void => {
    for (const count of COUNTS.slice(0, method === 'aggmbfgs' ? 3 : 2))
      columns.push([`${label} ${count}`, (each) => counts(each)?.[count]]);
  };
  const methodOf = ({ options }: StoredRun): keyof typeof METHOD_LABELS => options.method ?? 'aggmbfgs';
  contenders.forEach((label, k) => {
    addCounts(label, methodOf(entries.find(({ contender }) => contender === label)!.run), (each) => {
      const outcome = each.entries[k]?.run.outcome;
      if (outcome?.kind !== 'none') return outcome?.result;
      return outcome.skipped ? undefined : { iterations: 0, evaluations: 0, aggregations: 0 };
    });
  });
  for (const method of new Set(entries.flatMap(({ run }) => (printedCounts(run) ? methodOf(run) : [])))) {
    addCounts(`Paper's ${METHOD_LABELS[method]}`, method, (each) =>
      each.entries
        .map((entry) => (entry && methodOf(entry.run) === method ? printedCounts(entry.run) : undefined))
        .find(Boolean),
    );
  }
  columns.push(['Status', statusText]);
  return {
    columns: columns.map(([title]) => title),
    rows: cases.map((each) => columns.map(([, cell]) => cell(each))),
  };
}

/** One word where the contenders agree; otherwise those that did not converge. */
export function statusText({ entries }: Case): string {
  const statuses = entries.flatMap((entry) =>
    entry ? [{ label: entry.contender, status: statusOf(entry.run) }] : [],
  );
  if (statuses.every(({ status }) => status === statuses[0].status)) return statuses[0].status;
  return statuses
    .flatMap(({ label, status }) => (status === 'converged' ? [] : [`${label}: ${status}`]))
    .join('; ');
}
