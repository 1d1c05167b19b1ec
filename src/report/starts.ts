// One table of where several starts ended, for a run's restarts and for runs from scattered starts alike.
import { STATUS_LABELS } from '../experiment/status';
import type { TitledTable } from './presentation';
import { describeVariables, variableLine, type Solution } from './variables';
import type { MinimizeResult, StartResult } from '../objective/types';
import { MISSING, toDigits } from './numbers';
import type { StoredRun } from '../experiment/types';

/** Where one start ended. `origin` names the start. The `chosen` one is the answer, and leads those that tie with it. */
type Ending = Pick<StartResult, 'status' | 'f' | 'x'> & { x0?: number[]; origin: string; chosen?: boolean };

const VARIABLES_IN_CELL = 4;
const ORIGINS_IN_CELL = 5;
/** Two starts found the same minimum if each variable agrees to this share of its size. */
const SAME = 1e-3;
/** A variable that ends near 0 has no size of its own: it counts as this share of its start, up to 1. */
const LEAST_SIZE = 0.1;
/** A minimum is written this much finer than it is told from its neighbours. */
const SHOWN_BEYOND = 20;

/** "x = (1, 2)", or "rate = 0.4, level = 3" where the variables have names. */
export function pointText(solution: Solution): string {
  const shown = describeVariables(solution, VARIABLES_IN_CELL);
  const texts = shown.map(({ name, value }) => (solution.names ? variableLine({ name, value }) : value));
  const list = [...texts, ...(solution.x.length > shown.length ? ['…'] : [])].join(', ');
  return solution.names ? list : `x = (${list})`;
}

export function restartsTable(
  { starts = [], bestStart, names }: MinimizeResult,
  maximize: boolean,
): TitledTable | undefined {
  const endings = starts.map((start, index) => ({
    ...start,
    origin: index === 0 ? 'x0' : String(index),
    chosen: index === bestStart,
  }));
  return endings.length > 1 ? startsTable(endings, 'From', names, maximize) : undefined;
}

/** Nothing unless there are runs from scattered starts. `best` is the index of the one that found the best minimum. */
export function scatteredStarts(runs: StoredRun[]): { table: TitledTable; best: number } | undefined {
  const results = runs.flatMap(({ outcome, options, start }, index) =>
    outcome.kind === 'minimum' && start?.scattered
      ? [{ ...outcome.result, x0: start.x0, origin: String(options.seed), index }]
      : [],
  );
  if (results.length === 0) return undefined;
  const { maximize = false } = runs[results[0].index].options;
  // One scattered start may fall near 0 by chance, so the largest gives the units.
  const sizes = results[0].x.map((_, i) =>
    Math.max(...runs.map(({ scatteredTo }) => Math.abs(scatteredTo?.[i] ?? 0))),
  );
  const endings = results.map((result) => ({ ...result, x0: result.x0 ?? sizes }));
  return {
    table: startsTable(endings, 'Seeds', results[0].names, maximize),
    best: bestFirst(results, maximize)[0].index,
  };
}

function bestFirst<Ended extends Ending>(endings: Ended[], maximize: boolean): Ended[] {
  return endings.toSorted(
    (a, b) =>
      Number(isMinimum(b)) - Number(isMinimum(a)) ||
      Number(b.chosen ?? false) - Number(a.chosen ?? false) ||
      (maximize ? b.f - a.f : a.f - b.f) ||
      0,
  );
}

/** A row for each distinct minimum, the best first, and then one for each other way of ending. */
function startsTable(
  endings: Ending[],
  origins: string,
  names: string[] | undefined,
  maximize: boolean,
): TitledTable {
  const tolerance = toleranceAmong(endings);
  const same = (a: Ending, b: Ending): boolean =>
    a.status === b.status &&
    (!isMinimum(a) || a.x.every((value, i) => Math.abs(value - b.x[i]) <= tolerance(value, i)));
  const groups: Ending[][] = [];
  for (const ending of bestFirst(endings, maximize)) {
    const group = groups.find(([first]) => same(first, ending));
    if (group) group.push(ending);
    else groups.push([ending]);
  }
  const rows = groups.map((group, index) => {
    const [best] = group;
    const from = endings.filter((ending) => group.includes(ending)).map(({ origin }) => origin);
    return [
      isMinimum(best) ? `${maximize ? 'Maximum' : 'Minimum'} ${index + 1}` : STATUS_LABELS[best.status],
      Number.isFinite(best.f) ? toDigits(best.f, 8) : MISSING,
      isMinimum(best)
        ? pointText({
            x: best.x,
            names,
            accuracy: best.x.map((value, i) => tolerance(value, i) / SHOWN_BEYOND),
          })
        : MISSING,
      group.length,
      from.slice(0, ORIGINS_IN_CELL).join(', ') + (from.length > ORIGINS_IN_CELL ? ', …' : ''),
    ];
  });
  return {
    id: 'minima',
    title: 'Where the starts ended',
    columns: ['End', 'f', 'Where', 'Starts', origins],
    rows,
  };
}

function isMinimum({ status }: Ending): boolean {
  return status === 'converged';
}

function toleranceAmong([{ x0 }]: Ending[]): (value: number, index: number) => number {
  return (value, index) =>
    SAME * Math.max(Math.abs(value), LEAST_SIZE * (Math.min(1, Math.abs(x0?.[index] ?? 0)) || 1));
}
