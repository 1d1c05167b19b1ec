// Runs set side by side: a column for each way of solving, a row for each thing that was to be solved.
import { counted } from '../../base/format';
import { stopsByPaper, type OptionName } from '../../base/options';
import { methodLabel, problemName, sweptValues, valueLabel } from '../../experiment/labels';
import type { PlanSummary, StoredRun } from '../../experiment/types';
import { endedHigher } from './higher';

/** One run in its place. */
export interface Entry {
  run: StoredRun;
  /** Among the runs that were given. */
  index: number;
  contender: string;
  /** It converged, but another method went clearly lower. */
  isHigher: boolean;
  /** It converged, and no other went clearly lower. Only such runs have their costs compared. */
  isSolved: boolean;
}

/** A problem, with any constants, seed and question that were varied. */
export interface Case {
  label: string;
  problem: string;
  n?: number;
  /** Beside the contenders. */
  entries: (Entry | undefined)[];
  /** Every contender ran it to an end. No other case is counted. */
  isWhole: boolean;
}

export interface Comparison {
  /** The methods, each with the options that were varied. The first is the yardstick. */
  contenders: string[];
  cases: Case[];
  /** The cases that are whole. */
  counted: Case[];
  /** In the order of the runs. */
  entries: Entry[];
  /** Sentences: the stopping rule, and what did not run. */
  notes: string[];
}

export type Measure = 'evaluations' | 'iterations' | 'seconds';

/** They change what is asked, where the other options change how it is solved. */
const OF_THE_CASE = new Set<string>([
  ...([
    'seed',
    'stop',
    'tolerance',
    'maximize',
    'likelihood',
    'which',
    'count',
    'transpose',
  ] satisfies OptionName[]),
  ...['near', 'loss', 'lossScale', 'errors', 'intervals'],
]);

/** `plan` tells how much was meant to run. */
export function compareRuns(runs: StoredRun[], plan?: Pick<PlanSummary, 'problems'>): Comparison {
  const ofMethods = new Set(runs.flatMap(({ input }) => input.methodConstants ?? []));
  const places = runs.map((run) => placeOf(run, ofMethods));
  const contenders = [...new Set(places.map(({ contender }) => contender))];
  const column = new Map(contenders.map((label, k) => [label, k]));
  const cases = new Map<string, Case>();
  const entries = runs.map((run, index): Entry => {
    const { contender, label } = places[index];
    const entry = { run, index, contender, isHigher: false, isSolved: false };
    if (!cases.has(label))
      cases.set(label, {
        label,
        problem: problemName(run),
        entries: contenders.map(() => undefined),
        isWhole: false,
      });
    const own = cases.get(label)!;
    own.n ||= run.n;
    own.entries[column.get(contender)!] ??= entry;
    return entry;
  });
  const all = [...cases.values()];
  for (const each of all) {
    const present = each.entries.filter((entry) => entry !== undefined);
    const higher = endedHigher(present.map(({ run }) => run));
    present.forEach((entry, k) => {
      entry.isHigher = higher[k];
      entry.isSolved = statusOf(entry.run) === 'converged' && !entry.isHigher;
    });
    each.isWhole = each.entries.every((entry) => entry && hasEnded(entry.run));
  }
  const placed = new Set(all.flatMap((each) => each.entries));
  return {
    contenders,
    cases: all,
    counted: all.filter(({ isWhole }) => isWhole),
    entries: entries.filter((entry) => placed.has(entry)),
    notes: [...ruleNote(runs), ...shortfallNote(all, plan)],
  };
}

function placeOf(run: StoredRun, ofMethods: Set<string>): { contender: string; label: string } {
  if (!run.varied) return { contender: run.label, label: problemName(run) };
  const [contender, label] = [[methodLabel(run)], [problemName(run)]];
  for (const [name, value] of Object.entries(sweptValues(run))) {
    const isConstant = run.input.constants?.[name] !== undefined;
    const text = valueLabel(name, value, isConstant);
    if (isConstant ? !ofMethods.has(name) : OF_THE_CASE.has(name)) label.push(text);
    // Another method's constant makes no new contender of this one.
    else if (!isConstant || run.input.methodConstants?.includes(name)) contender.push(text);
  }
  return { contender: contender.join(', '), label: label.join(', ') };
}

export function statusOf({ outcome }: StoredRun): string {
  if (outcome.kind !== 'none') return outcome.result.status;
  return outcome.skipped ? 'skipped' : outcome.reason === 'refused' ? 'failed' : outcome.reason;
}

const hasEnded = (run: StoredRun): boolean => !['cancelled', 'skipped'].includes(statusOf(run));

/** The method's own work: without what went into confirming its answer. For a matrix, evaluations are products. */
export function costOf({ outcome }: StoredRun, measure: Measure): number | undefined {
  if (outcome.kind === 'none') return undefined;
  if (measure !== 'evaluations') return outcome.result[measure];
  if (outcome.kind === 'eigenvalue') return outcome.result.matvecs;
  return outcome.result.evaluations - (outcome.result.reviewEvaluations ?? 0);
}

/** For ratios: a cost of 0 would make an infinite one. */
export function positiveCost(run: StoredRun, measure: Measure): number {
  return Math.max(costOf(run, measure) ?? Infinity, measure === 'seconds' ? 1e-4 : 1);
}

function ruleNote(runs: StoredRun[]): string[] {
  const rules = new Set(
    runs.flatMap(({ options, outcome }) => {
      if (outcome.kind === 'none') return [];
      const { tolerance } = options;
      const at = tolerance === undefined ? '' : ` at tolerance ${tolerance.toExponential()}`;
      if (stopsByPaper(options)) return `paper${at} (a small gradient is enough)`;
      return `tuned${at} (${outcome.kind === 'minimum' ? 'the minimum is confirmed' : 'the residual is small'})`;
    }),
  );
  if (rules.size === 0) return [];
  return [
    `${rules.size > 1 ? 'Stopping rules differ' : 'Stopping rule'}: ${[...rules].slice(0, 3).join('; ')}${rules.size > 3 ? ' and more' : ''}.`,
  ];
}

function shortfallNote(cases: Case[], plan?: Pick<PlanSummary, 'problems'>): string[] {
  const planned = Math.max(plan?.problems ?? 0, new Set(cases.map(({ problem }) => problem)).size);
  const ran = new Set(cases.filter(({ isWhole }) => isWhole).map(({ problem }) => problem)).size;
  if (ran < planned && planned > 1)
    return [`${ran} of ${counted(planned, 'problem')} ran. The rest are left out of the comparison.`];
  const left = cases.filter(({ isWhole }) => !isWhole).length;
  return left > 0 && cases.length > 1
    ? [`Left out of the comparison, as unfinished: ${counted(left, 'case')}.`]
    : [];
}
