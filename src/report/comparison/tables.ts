// A comparison's runs as tables for people: a row for each run, or a row for each case with the methods side by side.
import type { FaultDetails } from '../../base/errors';
import { brief } from '../../base/format';
import { methodLabel, problemName, sweptValues } from '../../experiment/labels';
import { observedRate } from '../../experiment/rate';
import type { MatrixResult, StoredRun, Trace, Value } from '../../experiment/types';
import type { MinimizeResult } from '../../objective/types';
import { complexToDigits, toDigits } from '../numbers';
import { withoutEmptyColumns, type Cell, type Table } from '../table';
import { describeVariables } from '../variables';
import { costOf, statusOf, type Case, type Comparison, type Entry } from './compare';
import { printedCounts, statusText } from './suite-csv';

export const HIGHER = {
  mark: '†',
  note: '† ended at a higher minimum than another method, so its cost is not compared.',
};
const REVIEW_NOTE =
  "Review is the evaluations that went into confirming the minimum, apart from the method's own.";
/** Of a sweep's answers, which stand in its table. */
const MOST_VARIABLES = 6;
/** More methods than this get a row each. */
const MOST_SIDE_BY_SIDE = 6;

interface Column {
  title: string;
  /** Where the methods stand side by side. */
  short?: string;
  cell: (entry: Entry) => Cell;
  /** The least is the best, among runs that solved the case. */
  cost?(run: StoredRun): number | undefined;
}

const minimumOf = ({ outcome }: StoredRun): MinimizeResult | undefined =>
  outcome.kind === 'minimum' ? outcome.result : undefined;
const eigenvalueOf = ({ outcome }: StoredRun): MatrixResult | undefined =>
  outcome.kind === 'eigenvalue' ? outcome.result : undefined;

function answerColumns(digits: number): Column[] {
  const marked = (text: string | undefined, { isHigher }: Entry): Cell =>
    text && text + (isHigher ? HIGHER.mark : '');
  return [
    {
      title: 'f',
      cell(entry) {
        const f = minimumOf(entry.run)?.f ?? NaN;
        return marked(Number.isNaN(f) ? undefined : levelText(f, digits), entry);
      },
    },
    {
      title: 'eigenvalue',
      short: 'λ',
      cell(entry) {
        const result = eigenvalueOf(entry.run);
        if (!result) return undefined;
        const { eigenvalue, imaginary } = result;
        const isPlain = !imaginary && Math.abs(eigenvalue) > 1;
        return marked(
          isPlain ? levelText(eigenvalue, digits + 3) : complexToDigits(eigenvalue, imaginary, digits + 3),
          entry,
        );
      },
    },
    {
      title: 'relative error',
      short: 'Error',
      cell: ({ run }) => mapped(eigenvalueOf(run)?.reference?.relativeError, brief),
    },
  ];
}

/** Where f is all but 0, only its size says something. No digit before the point is rounded to a 0. */
function levelText(f: number, digits: number): string {
  const size = Math.abs(f);
  if (size < 1e-6) return toDigits(f, digits > 4 ? 3 : 1);
  return size < 10 ** digits ? toDigits(f, digits) : size < 1e7 ? f.toFixed(0) : f.toExponential(digits - 1);
}

const mapped = <Value>(value: Value | undefined, write: (value: Value) => Cell): Cell =>
  value === undefined ? undefined : write(value);
const costColumn = (title: string, short: string, cost: (run: StoredRun) => number | undefined): Column => ({
  title,
  short,
  cost,
  cell: ({ run }) => cost(run),
});

const ITERATIONS = costColumn('iterations', 'Iter.', (run) => costOf(run, 'iterations'));
const EVALUATIONS = costColumn('evaluations', 'Evals', (run) => minimumOf(run) && costOf(run, 'evaluations'));
const PRODUCTS = costColumn('products', 'Products', (run) => eigenvalueOf(run)?.matvecs);
const REVIEW: Column = {
  title: 'review',
  short: 'Review',
  cell: ({ run }) => minimumOf(run)?.reviewEvaluations || undefined,
};
const AGGREGATIONS: Column = {
  title: 'aggregations',
  short: 'Aggr.',
  cell({ run: { outcome, input } }) {
    if (!('result' in outcome) || outcome.result.method !== 'aggmbfgs') return undefined;
    return outcome.result.aggregations || (input.methodFile ? undefined : 0);
  },
};
const SECONDS: Column = {
  ...costColumn('seconds', 'Seconds', (run) => costOf(run, 'seconds')),
  cell: ({ run }) => mapped(costOf(run, 'seconds'), (seconds) => seconds.toFixed(seconds < 10 ? 3 : 1)),
};
const RATE: Column = {
  title: 'rate',
  short: 'Rate',
  cell: ({ run }) => rateText(run.trace),
};

export function rateText(trace: Trace): string | undefined {
  const rate = observedRate(trace);
  return rate?.kind === 'linear' ? `linear ${toDigits(rate.factor, rate.factor < 0.99 ? 2 : 4)}` : rate?.kind;
}

const PAPERS: Column = {
  title: "the paper's",
  short: 'Paper',
  cell: ({ run }) => mapped(printedCounts(run), (counts) => Object.values(counts).join(' / ')),
};

/** A row for each of the entries. `isBrief` leaves out what a page has no room for. */
export function runsTable({ contenders, cases }: Comparison, entries: Entry[], isBrief = false): Table {
  const differ = (read: (entry: Entry) => unknown): boolean =>
    entries.some((entry) => read(entry) !== read(entries[0]));
  const hasProblems = entries.some(({ run }) => run.inSuite) || differ(({ run }) => problemName(run));
  const swept = [...new Set(entries.flatMap(({ run }) => Object.keys(sweptValues(run))))];
  const methodOf = ({ run, contender }: Entry): string => (run.varied ? methodLabel(run) : contender);
  const columns: Column[] = [
    ...(hasProblems ? [{ title: 'problem', cell: ({ run }: Entry) => problemName(run) }] : []),
    ...(differ(methodOf) || (!hasProblems && swept.length === 0)
      ? [{ title: 'method', cell: methodOf }]
      : []),
    ...swept.map((name) => ({ title: name, cell: ({ run }: Entry) => valueCell(run.varied?.[name]) })),
    ...(hasProblems && !swept.includes('n')
      ? [{ title: 'n', cell: ({ run }: Entry) => run.n || undefined }]
      : []),
    { title: 'status', cell: ({ run }) => statusOf(run) },
    ...answerColumns(isBrief ? 6 : 9),
    ...(hasProblems || cases.length === 1 ? [] : variableColumns(entries)),
    ...[ITERATIONS, EVALUATIONS, PRODUCTS, REVIEW, ...(isBrief ? [] : [AGGREGATIONS]), SECONDS, RATE, PAPERS],
  ];
  const caseOf = new Map(cases.flatMap((each) => each.entries.map((entry) => [entry, each])));
  return withNotes(entries, {
    columns: columns.map(({ title }) => title),
    rows: entries.map((entry) => columns.map((column) => column.cell(entry))),
    best: entries.map((entry) =>
      columns.map((column) => contenders.length > 1 && isBest(entry, column, caseOf.get(entry)!)),
    ),
  });
}

const valueCell = (value: Value | undefined): Cell => (typeof value === 'boolean' ? String(value) : value);

/** A parameter study is run for its answers. */
function variableColumns(entries: Entry[]): Column[] {
  const answers = new Map(entries.map((entry) => [entry, mappedVariables(entry.run)]));
  const names = new Set([...answers.values()].flatMap((variables) => [...variables.keys()]));
  return names.size > MOST_VARIABLES
    ? []
    : [...names].map((name) => ({ title: name, cell: (entry) => answers.get(entry)?.get(name) }));
}

function mappedVariables(run: StoredRun): Map<string, string> {
  const result = minimumOf(run);
  const variables = result ? describeVariables(result, MOST_VARIABLES + 1) : [];
  return new Map(variables.map(({ name, value, error }) => [name, error ? `${value} ± ${error}` : value]));
}

/** Whether the methods stand side by side in `comparisonTable`. If so its rows are the cases, and else the entries. */
export function isSideBySide({ contenders, cases }: Comparison): boolean {
  return cases.length > 1 && contenders.length > 1 && contenders.length <= MOST_SIDE_BY_SIDE;
}

/** `isBrief` leaves out what a page has no room for. */
export function comparisonTable(comparison: Comparison, isBrief = false): Table {
  const { contenders, cases, entries, notes } = comparison;
  const table = isSideBySide(comparison)
    ? sideBySide(contenders, cases, entries, isBrief)
    : runsTable(comparison, entries, isBrief);
  return { ...table, notes: [...notes, ...(table.notes ?? [])] };
}

function sideBySide(contenders: string[], cases: Case[], entries: Entry[], isBrief: boolean): Table {
  const asInPaper = entries.some(({ run }) => printedCounts(run));
  const counts =
    isBrief && !asInPaper
      ? [EVALUATIONS, PRODUCTS, REVIEW]
      : [EVALUATIONS, PRODUCTS, REVIEW, ITERATIONS, AGGREGATIONS];
  const own = [...counts, ...answerColumns(isBrief ? 4 : 6), SECONDS, ...(isBrief ? [] : [RATE]), PAPERS];
  const all = contenders.flatMap((group, k) => own.map((column) => ({ group, k, column })));
  const needsStatus = entries.some(({ run }) => statusOf(run) !== 'converged');
  const cellOf = (entry: Entry | undefined, column: Column): Cell => {
    // On a page, a run that did not converge says so in place of its cost.
    const isLost =
      entry &&
      isBrief &&
      statusOf(entry.run) !== 'converged' &&
      column === (entry.run.matrix ? PRODUCTS : EVALUATIONS);
    return isLost ? statusOf(entry.run) : entry && column.cell(entry);
  };
  return withNotes(entries, {
    columns: ['Problem', 'n', ...all.map(({ column }) => column.short ?? column.title), 'Status'],
    groups: [undefined, undefined, ...all.map(({ group }) => group), undefined],
    rows: cases.map((each) => [
      each.label,
      each.n || undefined,
      ...all.map(({ k, column }) => cellOf(each.entries[k], column)),
      needsStatus && !isBrief ? statusText(each) : undefined,
    ]),
    best: cases.map((each) => [
      false,
      false,
      ...all.map(({ k, column }) => isBest(each.entries[k], column, each)),
      false,
    ]),
  });
}

/** A tie, as it is shown, has no best. */
function isBest(entry: Entry | undefined, column: Column, { entries, isWhole }: Case): boolean {
  const cost = (each: Entry | undefined): number => (each?.isSolved && column.cost?.(each.run)) || Infinity;
  if (!entry || !isWhole || cost(entry) === Infinity) return false;
  const isLevel = (other: Entry | undefined): boolean =>
    !!other?.isSolved && column.cell(other) === column.cell(entry);
  return entries.every((other) => isLevel(other) || cost(other) > cost(entry)) && !entries.every(isLevel);
}

function withNotes(entries: Entry[], table: Table): Table {
  const notes = [
    ...(entries.some(REVIEW.cell) ? [REVIEW_NOTE] : []),
    ...(entries.some(({ isHigher }) => isHigher) ? [HIGHER.note] : []),
    ...(entries.some(PAPERS.cell) ? ["The paper's counts are iterations / evaluations / aggregations."] : []),
  ];
  return withoutEmptyColumns({ ...table, notes });
}

/** What went wrong in each run, and its warnings. Runs with the same words share a line. */
export function remarksOf(
  entries: Entry[],
  explain: (fault: Fault) => string = ({ message }) => message,
): string[] {
  const labels = new Map<string, string[]>();
  for (const { run } of entries) {
    const ending = run.outcome.kind === 'none' ? { ...run.outcome, warnings: [] } : run.outcome.result;
    const fault = statusOf(run) === 'converged' ? [] : [explain(ending)];
    for (const text of [...fault, ...ending.warnings.map((warning) => `Warning: ${warning}`)]) {
      if (!labels.has(text)) labels.set(text, []);
      labels.get(text)!.push(run.label);
    }
  }
  return [...labels].map(
    ([text, [first, ...rest]]) => `${first}${rest.length > 0 ? ` and ${rest.length} more` : ''}: ${text}`,
  );
}

type Fault = FaultDetails & { message: string };
