// An experiment's runs taken together: what sums them up, and the table that lists them where they are many.
import { counted } from '../../base/format';
import { STATUS_LABELS } from '../../experiment/status';
import { compareRuns, statusOf, type Comparison, type Entry } from '../../report/comparison/compare';
import { curvesTable } from '../../report/comparison/curves';
import { MOST_OVERLAID } from '../../report/figures/fit';
import { dataProfiles, performanceProfiles } from '../../report/comparison/profiles';
import { summaryTable } from '../../report/comparison/summary';
import { comparisonTable, HIGHER, isSideBySide, remarksOf } from '../../report/comparison/tables';
import { overviewKinds } from '../../report/figures/overview';
import { sweepOf } from '../../report/figures/sweep-values';
import { grouped } from '../../report/numbers';
import { listOf } from '../../report/presentation';
import { withColumns, type Table } from '../../report/table';
import type { Listing, Overview, ShownRun } from '../../shared/messages';
import type { Experiment } from '../experiments/experiment';

/** More runs than this are listed, and the page is sent only those of the chosen row. */
const MOST_SHOWN = 50;
/** Of one case. More curves could not be told apart. */
const MOST_OF_A_CASE = 20;
/** With more, the scores are left to the summary. */
const MOST_SCORES = 4;
const MOST_REMARKS = 100;

export class Survey {
  readonly overview?: Overview;
  private readonly comparison: Comparison;

  /** It holds for as long as no further run ends. */
  constructor(private readonly experiment: Experiment) {
    const { runs, plan } = experiment.stored();
    this.comparison = compareRuns(runs, plan);
    // The page knows runs by their place among all, ended or not.
    const places = experiment.runs.flatMap(({ outcome }, index) => (outcome ? index : []));
    for (const entry of this.comparison.entries) entry.index = places[entry.index];
    // One fault that stopped every run, such as a syntax error, is shown as itself, with its remedy.
    const faults = new Set(
      runs.map(({ outcome }) => outcome.kind === 'none' && outcome.reason !== 'cancelled' && outcome.message),
    );
    if (!experiment.running && faults.size === 1 && !faults.has(false)) return;
    if (isListed(experiment) || runs.length > 1) this.overview = overviewOf(this.comparison, experiment);
  }

  /** The runs that the page needs in order to show this one. */
  around(chosen: number): ShownRun[] {
    const { runs } = this.experiment;
    const areFits =
      runs.length <= MOST_OVERLAID &&
      runs.every(({ latest }) => latest?.kind === 'minimum' && latest.result.plot);
    if (!isListed(this.experiment) || areFits) return runs.map((_, index) => ({ index, series: index }));
    const own = this.comparison.cases.find(({ entries }) => entries.some((entry) => entry?.index === chosen));
    if (!own) return chosen < runs.length ? [{ index: chosen, series: 0 }] : [];
    const all = own.entries.flatMap((entry, series) => (entry ? { index: entry.index, series } : []));
    const place = all.findIndex(({ index }) => index === chosen);
    const first = place - (place % MOST_OF_A_CASE);
    return all.slice(first, first + MOST_OF_A_CASE);
  }
}

function isListed({ isSuite, requests, runs }: Experiment): boolean {
  return isSuite || Math.max(requests.length, runs.length) > MOST_SHOWN;
}

function overviewOf(comparison: Comparison, experiment: Experiment): Overview {
  const kinds = overviewKinds(comparison);
  const higher = comparison.entries.flatMap(({ index, isHigher }) => (isHigher ? index : []));
  // While it runs, all that is still to come would count as left out.
  const notes = comparison.notes.filter((note) => !experiment.running || note.startsWith('Stopping'));
  const summary = summaryTable(comparison);
  return {
    kinds,
    sweep: kinds.includes('sweep') ? sweepOf(comparison) : undefined,
    profiles: kinds.includes('profile')
      ? {
          evaluations: performanceProfiles(comparison, 'evaluations'),
          iterations: performanceProfiles(comparison, 'iterations'),
          seconds: performanceProfiles(comparison, 'seconds'),
        }
      : undefined,
    dataProfiles: kinds.includes('data-profile') ? dataProfiles(comparison) : undefined,
    summary: summary && { ...summary, id: 'summary', title: 'Summary' },
    curves: curvesTable(comparison),
    higher,
    notes: listOf(...(comparison.contenders.length > 1 ? notes : []), higher.length > 0 && HIGHER.note),
    listing: isListed(experiment) ? listingOf({ ...comparison, notes }, experiment) : undefined,
  };
}

/** The tabs of the table, each with the columns that only it shows. All together are too wide for a panel. */
const TABS: [name: string, columns: RegExp][] = [
  ['Evaluations', /^(evals|evaluations|products|review|paper|the paper's)$/i],
  ['Iterations', /^(iter\.|iterations|aggr\.|aggregations|paper|the paper's)$/i],
  ['Time', /^seconds$/i],
  ['Rate', /^rate$/i],
];

function listingOf(comparison: Comparison, { running, runs, requests }: Experiment): Listing {
  const { contenders, cases, counted: whole, entries, notes } = comparison;
  const rows = isSideBySide(comparison) ? cases.map((each) => each.entries) : entries.map((entry) => [entry]);
  const table = withStatuses(comparisonTable({ ...comparison, notes: [] }), rows, contenders);
  const solved = (k: number): string => grouped(whole.filter((each) => each.entries[k]?.isSolved).length);
  const converged = entries.filter(({ run }) => statusOf(run) === 'converged').length;
  const scores =
    contenders.length > MOST_SCORES || whole.length === 0
      ? [`${grouped(converged)} of ${counted(entries.length, 'run')} converged`]
      : contenders.map((label, k) => `${label} solved ${solved(k)} of ${grouped(whole.length)}`);
  const isStopped = runs.length < requests.length || entries.some(({ run }) => statusOf(run) === 'cancelled');
  const isClean = entries.every(({ run }) => ['converged', 'skipped'].includes(statusOf(run)));
  const remarks = remarksOf(entries);
  return {
    state: running ? 'running' : isStopped ? 'cancelled' : isClean ? 'converged' : 'stalled',
    stateLabel: running ? 'Running' : isStopped ? STATUS_LABELS.cancelled : 'Finished',
    scores: entries.length > 0 ? scores : [],
    notes,
    table,
    rows: rows.map((row) => row.map((entry) => entry?.index ?? -1)),
    tabs: TABS.map(([name, own]) => ({
      name,
      columns: table.columns.map((title) => own.test(title) || !TABS.some(([, other]) => other.test(title))),
    })).filter((_, k) => table.columns.some((title) => TABS[k][1].test(title))),
    remarks: listOf(
      ...remarks.slice(0, MOST_REMARKS),
      remarks.length > MOST_REMARKS && `… and ${grouped(remarks.length - MOST_REMARKS)} more.`,
    ),
  };
}

/** A column of statuses is wide and mostly says "converged". Any other goes beside the value that it casts doubt on. */
function withStatuses(table: Table, rows: (Entry | undefined)[][], contenders: string[]): Table {
  const { columns, groups } = table;
  if (!groups)
    return withColumns(
      table,
      (i) => columns[i] !== 'status' || table.rows.some((row) => row[i] !== 'converged'),
    );
  const marked = table.rows.map((row) => [...row]);
  let hasPlaces = true;
  for (const [r, row] of rows.entries())
    for (const [k, entry] of row.entries()) {
      if (!entry || statusOf(entry.run) === 'converged') continue;
      const column = columns.findIndex(
        (title, i) => groups[i] === contenders[k] && ['f', 'λ'].includes(title),
      );
      if (column < 0) hasPlaces = false;
      else marked[r][column] = listOf(marked[r][column], `(${statusOf(entry.run)})`).join(' ');
    }
  return withColumns({ ...table, rows: marked }, (i) => columns[i] !== 'Status' || !hasPlaces);
}
