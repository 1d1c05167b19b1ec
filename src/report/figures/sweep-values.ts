// A sweep's runs as columns: where each stands among the swept values, and what it found and cost.
import { OPTIONS, type OptionName } from '../../base/options';
import { methodLabel, problemName, sweptValues, valueLabel } from '../../experiment/labels';
import type { StoredRun, Value } from '../../experiment/types';
import { variableName } from '../../objective/variable-names';
import { costOf, statusOf, type Comparison, type Entry } from '../comparison/compare';
import { listOf } from '../presentation';
import { symbolOf } from '../spectrum';

export interface Sweep {
  /** The one along x, and perhaps a second. */
  coordinates: Coordinate[];
  /** What else sets runs apart: the method, the problem and any further values. Seeds do not. */
  groups: string[];
  runs: SweptRun[];
  /** The first is the one to lead with. */
  quantities: Measured[];
}

export interface Coordinate {
  title: string;
  /** Numbers are in rising order. */
  values: Value[];
  /** Beside the values, as in "memory 3". */
  labels: string[];
}

export interface SweptRun {
  /** Among the experiment's runs. */
  index: number;
  label: string;
  group: number;
  problem: string;
  /** For each coordinate, an index into its values. −1 where the run has none, as with another method's constant. */
  at: number[];
  ending: 'solved' | 'higher' | 'unsolved';
}

export interface Measured {
  /** By which it is asked for. */
  name: string;
  title: string;
  isCost: boolean;
  /** Beside the runs. */
  values: Float64Array;
}

const MOST_VARIABLES = 12;
/** More problems than this are pooled into one line, of which only the cost can be shown. */
const MOST_PROBLEMS_APART = 3;
/** Of the titles that are hard to type. */
const NAMES = new Map(
  Object.entries({ λ: 'eigenvalue', σ: 'singular', '|λ|': 'modulus', Frequency: 'frequency' }),
);
/** Options that are swept to see the answer move. */
const OF_THE_ANSWER = ['near', 'loss', 'lossScale', 'seed'];

/** The names that took several values, the best suited to an axis first. Seeds are repeats, and not among them. */
export function sweptNames(runs: StoredRun[]): string[] {
  const found = [...valuesByName(runs)].filter(([name, values]) => values.length > 1 && !isSeed(name, runs));
  const fitness = (values: Value[]): number =>
    values.every((value) => typeof value === 'number') ? values.length : 0;
  return found.sort(([, a], [, b]) => fitness(b) - fitness(a)).map(([name]) => name);
}

const isConstant = (name: string, runs: StoredRun[]): boolean =>
  runs.some(({ input }) => input.constants?.[name] !== undefined);
const isSeed = (name: string, runs: StoredRun[]): boolean => name === 'seed' && !isConstant(name, runs);

function valuesByName(runs: StoredRun[]): Map<string, Value[]> {
  const sets = new Map<string, Set<Value>>();
  for (const run of runs)
    for (const [name, value] of Object.entries(sweptValues(run)))
      sets.set(name, (sets.get(name) ?? new Set()).add(value));
  const rising = (a: Value, b: Value): number => (typeof a === 'number' && typeof b === 'number' ? a - b : 0);
  return new Map([...sets].map(([name, values]) => [name, [...values].sort(rising)]));
}

/** Undefined where nothing took several values. Where only the seed did, it is the coordinate. */
export function sweepOf(comparison: Comparison): Sweep | undefined {
  const entries = comparison.entries.filter(({ run }) => statusOf(run) !== 'skipped');
  const runs = entries.map(({ run }) => run);
  const values = valuesByName(runs);
  const names = sweptNames(runs);
  if (names.length === 0 && (values.get('seed')?.length ?? 0) > 1) names.push('seed');
  if (names.length === 0) return undefined;
  const constants = new Set(names.filter((name) => isConstant(name, runs)));
  const labelOf = (name: string, value: Value): string => valueLabel(name, value, constants.has(name));

  const coordinates = names.slice(0, 2).map((name) => ({
    title: constants.has(name) ? name : (OPTIONS[name as OptionName]?.label ?? name),
    values: values.get(name)!,
    labels: values.get(name)!.map((value) => labelOf(name, value)),
  }));
  const places = coordinates.map((coordinate) => new Map(coordinate.values.map((value, i) => [value, i])));
  const problems = new Set(runs.map(problemName)).size;
  const isPooled = problems > MOST_PROBLEMS_APART;
  const groups = new Map<string, number>();
  const swept = entries.map(({ run, index, isSolved, isHigher }): SweptRun => {
    const own = sweptValues(run);
    const label = listOf(
      problems > 1 && !isPooled && problemName(run),
      methodLabel(run),
      ...names.slice(2).map((name) => name in own && labelOf(name, own[name])),
    ).join(', ');
    if (!groups.has(label)) groups.set(label, groups.size);
    return {
      index,
      label: run.label,
      group: groups.get(label)!,
      problem: problemName(run),
      at: places.map((place, k) => place.get(own[names[k]]) ?? -1),
      ending: isSolved ? 'solved' : isHigher ? 'higher' : 'unsolved',
    };
  });

  const [answers, costs] = [isPooled ? [] : answersOf(runs), costsOf(entries)];
  const ofProblem = (name: string): boolean =>
    constants.has(name)
      ? runs.every(({ input }) => !input.cutest && !input.methodConstants?.includes(name))
      : OF_THE_ANSWER.includes(name);
  const quantities = (names.some(ofProblem) ? [...answers, ...costs] : [...costs, ...answers]).filter(
    (each) => each.values.some(Number.isFinite),
  );
  return quantities.length > 0
    ? { coordinates, groups: [...groups.keys()], runs: swept, quantities }
    : undefined;
}

function answersOf(runs: StoredRun[]): Measured[] {
  const columns = new Map<string, Float64Array>();
  for (const [k, run] of runs.entries())
    for (const [title, value] of answerOf(run)) {
      if (!columns.has(title)) columns.set(title, new Float64Array(runs.length).fill(NaN));
      columns.get(title)![k] = value;
    }
  return [...columns].map(([title, values]) => ({
    name: NAMES.get(title) ?? title,
    title,
    isCost: false,
    values,
  }));
}

function answerOf({ outcome }: StoredRun): [string, number][] {
  if (outcome.kind === 'none') return [];
  if (outcome.kind === 'eigenvalue') {
    const { eigenvalue, imaginary, frequencies } = outcome.result;
    const symbol = symbolOf(outcome.result);
    return [
      [symbol, imaginary ? NaN : eigenvalue],
      [`|${symbol}|`, imaginary ? Math.hypot(eigenvalue, imaginary) : NaN],
      ['Frequency', frequencies?.[0] ?? NaN],
    ];
  }
  const { f, x, names, derived = {} } = outcome.result;
  const variables = x.length > MOST_VARIABLES && !names ? [] : x.slice(0, MOST_VARIABLES);
  const titled = (name: string): string => (name === 'f' ? 'f (the variable)' : name);
  return [
    ['f', f],
    ...variables.map((value, i): [string, number] => [titled(variableName(names, i)), value]),
    ...Object.entries(derived).map(([name, { value }]): [string, number] => [titled(name), value]),
  ];
}

function costsOf(entries: Entry[]): Measured[] {
  const ofMatrices = entries.every(({ run }) => run.matrix);
  const titles = {
    evaluations: ofMatrices ? 'Matrix products' : 'Evaluations',
    iterations: 'Iterations',
    seconds: 'Time (s)',
  };
  return (['evaluations', 'iterations', 'seconds'] as const).map((measure) => ({
    name: measure === 'seconds' ? 'time' : measure,
    title: titles[measure],
    isCost: true,
    values: Float64Array.from(entries, ({ run }) => costOf(run, measure) ?? NaN),
  }));
}
