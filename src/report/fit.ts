// What a fit adds to the words and tables of a minimum.
import { brief, counted, withCommas } from '../base/format';
import type { FitDescription, FitSummary, GroupResult, Interval } from '../fit/types';
import type { MinimizeResult } from '../objective/types';
import { variableName } from '../objective/variable-names';
import { toDigits } from './numbers';
import { fact, listOf, type Fact, type NamedValue, type Room, type TitledTable } from './presentation';
import { withoutEmptyColumns, type Cell } from './table';
import { describeVariables, settled, variableLine, withError } from './variables';

/** A plate has up to 384 wells, and its table is the answer. */
const MOST_GROUPS = 400;

const LOSSES = { huber: "Huber's loss", cauchy: "Cauchy's loss", poisson: 'Poisson deviance' };

/** What f is, for a fit. */
export function misfitName({ plot, fit }: FitDescription): string | undefined {
  if (fit?.loss && fit.loss !== 'squares') return LOSSES[fit.loss];
  return plot && (plot.sigma ? 'χ²' : 'sum of squares');
}

export function fitFacts(fit: FitSummary): Fact[] {
  const {
    points,
    degreesOfFreedom,
    rSquared,
    reducedChiSquared,
    aic,
    file,
    lines,
    outsideRange,
    loss,
    lossScale,
    discounted,
  } = fit;
  const measure = (
    name: string,
    value: number | undefined,
    write: (value: number) => string,
  ): string | false => value !== undefined && Number.isFinite(value) && `${name} ${write(value)}`;
  const count = points !== undefined && counted(points, 'point');
  const span = lines && (lines[0] < lines[1] ? `lines ${lines.join('–')}` : `line ${lines[0]}`);
  return listOf(
    fact('formula', fit.formula),
    fact(
      'data',
      file && `${count} from ${span} of ${file}`,
      outsideRange && `${withCommas(outsideRange)} outside the range left out`,
    ),
    fact(
      'fit',
      !file && count,
      degreesOfFreedom !== undefined && `${counted(degreesOfFreedom, 'degree')} of freedom`,
      measure('R²', rSquared, pastNines),
      measure('reduced χ²', reducedChiSquared, brief),
      // Models are compared by the difference of their AIC, so it has one decimal whatever its size.
      measure('AIC', aic, (value) => value.toFixed(1)),
    ),
    discounted !== undefined &&
      fact('loss', loss, measure('scale', lossScale, brief), `${counted(discounted, 'point')} discounted`),
  );
}

/** A good fit's R² differs from 1 only after its nines. */
export function pastNines(value: number): string {
  return toDigits(value, Math.min(16, Math.max(4, 1 + Math.ceil(-Math.log10(Math.abs(1 - value))))));
}

export function errorsNote({ fit }: FitDescription): string {
  if (fit?.errors === 'scaled') return '± is one standard error, scaled by the scatter of the points.';
  const basis = fit?.loss === 'poisson' ? 'the noise of counting' : 'sigma';
  return fit?.errors
    ? `± is one standard error, absolute: it takes ${basis} as it is.`
    : '± is one standard error.';
}

export function fitTables(result: MinimizeResult, room: Room): TitledTable[] {
  return result.groups
    ? [groupsTable(result, result.groups)]
    : listOf(derivedTable(result, room), intervalsTable(result, room));
}

function measured(value: number, error: number | null | undefined): Pick<NamedValue, 'value' | 'error'> {
  return error && Number.isFinite(error) ? withError(value, error) : { value: settled(value) };
}

const inOneCell = ({ value, error }: Pick<NamedValue, 'value' | 'error'>): string =>
  error ? `${value} ± ${error}` : value;

function derivedTable({ derived }: MinimizeResult, room: Room): TitledTable | undefined {
  const rows = Object.entries(derived ?? {}).map(([name, { value, standardError }]) => [
    name,
    inOneCell(measured(value, standardError)),
  ]);
  if (rows.length === 0) return undefined;
  return {
    id: 'derived',
    title: 'Derived',
    columns: ['Quantity', 'Value'],
    rows: rows.slice(0, room.rows),
    isAnswer: true,
  };
}

/** Both ends to the place that the interval's width makes worth showing. */
function endsOf([low, high]: Interval): [string, string] {
  const width = low === null || high === null ? 0 : (high - low) / 4;
  const end = (value: number | null): string => (value === null ? 'open' : measured(value, width).value);
  return [end(low), end(high)];
}

const percent = (level = NaN): string => `${toDigits(100 * level, 6)}%`;

function intervalsTable({ intervals, names, fit }: MinimizeResult, room: Room): TitledTable | undefined {
  if (!intervals) return undefined;
  return {
    id: 'intervals',
    title: `${percent(fit?.level)} intervals, by the profile`,
    columns: ['Parameter', 'From', 'To'],
    rows: intervals.slice(0, room.rows).map((interval, j) => [variableName(names, j), ...endsOf(interval)]),
    isAnswer: true,
  };
}

/** A row for each group, and a column for each parameter that is its own. */
function groupsTable(
  { x, names, bounds, shared = [], fit }: MinimizeResult,
  groups: GroupResult[],
): TitledTable {
  const own = [...x.keys()].filter((j) => !shared.includes(j));
  const derived = [...new Set(groups.flatMap((group) => Object.keys(group.derived ?? {})))];
  const hasFaults = groups.some(({ status }) => status !== 'converged');
  const rows = groups.slice(0, MOST_GROUPS).map((group) => {
    const variables = Number.isNaN(group.f) ? [] : describeVariables({ ...group, names, bounds });
    const quantities = derived.map((name) => group.derived?.[name]);
    return [
      group.name,
      ...own.flatMap((j) => [
        variables[j] &&
          inOneCell(variables[j]) + (group.fit?.undetermined?.includes(j) ? ' (not determined)' : ''),
        group.intervals && endsOf(group.intervals[j]).join(' to '),
      ]),
      ...quantities.map((each) => each && inOneCell(measured(each.value, each.standardError))),
      group.fit?.points,
      group.fit?.rSquared === undefined ? undefined : pastNines(group.fit.rSquared),
      hasFaults ? group.status : undefined,
    ];
  });
  const parameters = own.flatMap((j) => [variableName(names, j), `${percent(fit?.level)} interval`]);
  return {
    ...withoutEmptyColumns({ columns: ['Group', ...parameters, ...derived, 'Points', 'R²', 'Status'], rows }),
    id: 'groups',
    title: 'Groups',
    hint:
      groups.length > MOST_GROUPS
        ? `${withCommas(groups.length - MOST_GROUPS)} more are in the JSON.`
        : undefined,
    isAnswer: true,
  };
}

/** With groups, the parameters that they share, which are all that the whole has. */
export function sharedVariables(
  { shared = [], intervals, fit }: MinimizeResult,
  all: NamedValue[],
): NamedValue[] {
  return shared.map((j) => {
    const interval = intervals && `, ${percent(fit?.level)} interval ${endsOf(intervals[j]).join(' to ')}`;
    return { ...all[j], note: `${all[j].note ? `${all[j].note}, ` : ''}shared${interval ?? ''}` };
  });
}

/** For the clipboard: each value with its error, or the table of groups between tabs. */
export function errorLines(result: MinimizeResult): string[] {
  const { standardErrors, derived = {}, groups, fit } = result;
  if (!groups && !standardErrors?.some(Boolean) && !result.derived) return [];
  const all = describeVariables(result);
  const quantities = Object.entries(derived).map(([name, each]) => ({
    name,
    ...measured(each.value, each.standardError),
  }));
  const table = groups && groupsTable(result, groups);
  // Names come from the user's data, and must stay text in a spreadsheet and in a comment.
  const inert = (cell: Cell): string =>
    String(cell ?? '')
      .replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ')
      .replace(/^(?=[=+@]|-\D)/, "'");
  return listOf(
    ...(table ? [table.columns, ...table.rows].map((row) => row.map(inert).join('\t')) : []),
    fit?.formula && inert(fit.formula),
    ...[...(groups ? sharedVariables(result, all) : all), ...quantities].map((each) =>
      inert(variableLine(each)),
    ),
    standardErrors && errorsNote(result),
  );
}
