// Runs the problems of ../shared/constraints, as they are or disguised, and marks the results. The benchmark uses it too.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Options } from '../../src/base/options';
import { Random } from '../../src/base/random';
import type { Compiler } from '../../src/loader/compiler';
import { loadObjective } from '../../src/objective/load';
import { solveObjective } from '../../src/objective/minimize';
import type { LoadedObjective } from '../../src/objective/define';
import type { MinimizeResult } from '../../src/objective/types';

const FOLDER = resolve('../shared/constraints');
/** Of f, and of each constraint's scale. */
const ACCURACY = 1e-6;

export type Listed = Record<string, string>;

/** `start` moves x0 at random by about its size. `units` multiplies each variable, each constraint and f by 1e-6 to 1e6. */
export interface Disguise {
  start?: number;
  units?: number;
}

export interface Mark {
  listed: Listed;
  result: MinimizeResult;
  /** It has the right status, at a listed minimum if there is one. */
  isSolved: boolean;
  /** `converged` at a point that is not feasible, or whose f is not listed. */
  isUnlisted: boolean;
  /** The names of the constraints whose sensitivity is off by more than 1e-3. */
  wrongSensitivities: string[];
  /** Evaluations as a ratio to SLSQP's, where both solved it. */
  share?: number;
}

export function listedProblems(): Listed[] {
  const lines = readFileSync(join(FOLDER, 'expected.csv'), 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(header.map((key, i) => [key, cells[i]])));
}

export async function runTrial(
  compiler: Compiler,
  listed: Listed,
  disguise: Disguise = {},
  options: Options = {},
  observer?: Parameters<typeof solveObjective>[2],
): Promise<Mark> {
  const path = join(FOLDER, `${listed.name}.ts`);
  const plain = await loadObjective(await compiler.compile({ path }));
  const random = new Random(disguise.units ?? 0, 1);
  const unit = (): number => (disguise.units === undefined ? 1 : 10 ** (12 * random.uniform() - 6));
  const count = plain.problem({}).constraints!.names.length;
  const units = { x: Array.from(plain.x0, unit), f: unit(), rows: Array.from({ length: count }, unit) };
  const x0 = disguise.start === undefined ? plain.x0 : randomStart(plain, new Random(disguise.start, 2));
  let objective = plain;
  if (Object.keys(disguise).length > 0) {
    const folder = mkdtempSync(join(tmpdir(), 'aggmbfgs-'));
    writeFileSync(join(folder, 'disguised.ts'), disguisedText(path, plain, x0, units));
    objective = await loadObjective(await compiler.compile({ path: join(folder, 'disguised.ts') }));
    rmSync(folder, { recursive: true });
  }
  const result = solveObjective(objective, options, observer);
  const isClaimed = result.status === 'converged';
  if (!listed.best_f)
    return {
      listed,
      result,
      isSolved: result.status === listed.outcome,
      isUnlisted: isClaimed,
      wrongSensitivities: [],
    };

  const x = Float64Array.from(result.x, (value, j) => value / units.x[j]);
  const { f, violation, scales } = measure(plain, x);
  const errors = [listed.best_f, ...listed.other_f.split(';').filter(Boolean)]
    .map(Number)
    .map((known) => Math.max(violation, Math.abs(f - known) / (Math.abs(known) || 1)));
  const isSolved = isClaimed && Math.min(...errors) <= ACCURACY;
  const wanted = isSolved && errors[0] <= ACCURACY ? listed.sensitivities.split(';') : [];
  const wrong = result.constraints?.filter(({ sensitivity }, i) => {
    const error = Math.abs(((sensitivity ?? NaN) * units.rows[i]) / units.f - Number(wanted[i]));
    return (
      wanted[i] &&
      !(
        error <=
        1e-3 * Math.abs(Number(wanted[i])) + (ACCURACY * (Math.abs(Number(listed.best_f)) || 1)) / scales[i]
      )
    );
  });
  return {
    listed,
    result,
    isSolved,
    isUnlisted: isClaimed && !isSolved,
    wrongSensitivities: wrong?.map(({ name }) => name) ?? [],
    ...(isSolved &&
      listed.slsqp_solved === '1' && { share: result.evaluations / Number(listed.slsqp_evaluations) }),
  };
}

/** Within the bounds, and where f and the constraints have values. */
function randomStart(objective: LoadedObjective, random: Random): Float64Array {
  const { x0, bounds } = objective;
  for (;;) {
    const x = x0.map((start, j) => {
      const drawn = start + (Math.abs(start) || 1) * random.normal();
      return bounds ? Math.min(Math.max(drawn, bounds.lower[j]), bounds.upper[j]) : drawn;
    });
    const { f, violation } = measure(objective, x);
    if (Number.isFinite(f + violation)) return x;
  }
}

/** A constraint's scale is the largest of its sides and of each slope times its variable's size. */
function measure(
  objective: LoadedObjective,
  x: Float64Array,
): { f: number; violation: number; scales: Float64Array } {
  const problem = objective.problem({}, true);
  const constraints = problem.constraints!;
  const { left, right } = constraints.sides(x);
  const scales = left.map((value, i) => Math.max(Math.abs(value), Math.abs(right[i]), 1e-300));
  x.forEach((value, j) => {
    const moved = x.slice();
    moved[j] += 1e-7 * Math.max(Math.abs(value), Math.min(Math.abs(objective.x0[j]), 1) || 1);
    const there = constraints.sides(moved, true);
    scales.forEach((scale, i) => {
      scales[i] = Math.max(scale, Math.abs(there.left[i] - there.right[i] - left[i] + right[i]) / 1e-7 || 0);
    });
  });
  const excesses = constraints.relations.map((relation, i) => {
    const over = (left[i] - right[i]) / scales[i];
    return relation === '=' ? Math.abs(over) : relation === '<=' ? over : -over;
  });
  return { f: problem.value(x, true), violation: Math.max(0, ...excesses), scales };
}

function disguisedText(
  path: string,
  { bounds, options }: LoadedObjective,
  x0: Float64Array,
  units: { x: number[]; f: number; rows: number[] },
): string {
  const inUnits = (x: Float64Array): string => `[${units.x.map((unit, j) => x[j] * unit).join()}]`;
  return `import * as plain from ${JSON.stringify(path)};
    const units = ${JSON.stringify(units)};
    export const options = ${JSON.stringify(options)};
    export const x0 = ${inUnits(x0)};
    ${bounds ? `export const lower = ${inUnits(bounds.lower)}, upper = ${inUnits(bounds.upper)};` : ''}
    function variables(y) {
      let j = -1;
      const fill = (part) => typeof part === 'number' ? y[++j] / units.x[j] : Array.isArray(part) ? part.map(fill)
        : Object.fromEntries(Object.entries(part).map(([key, member]) => [key, fill(member)]));
      return fill(plain.x0);
    }
    const triples = (list) => (typeof list[1] === 'string' ? [list] : Object.values(list).flatMap(triples));
    export const f = (y) => units.f * plain.f(variables(y));
    export const constraints = (y) => triples(plain.constraints(variables(y)))
      .map(([left, relation, right], i) => [units.rows[i] * left, relation, units.rows[i] * right]);`;
}
