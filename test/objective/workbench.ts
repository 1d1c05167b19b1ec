import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import type { UserError } from '../../src/base/errors';
import type { Options } from '../../src/base/options';
import { Compiler } from '../../src/loader/compiler';
import { objectiveFromMembers } from '../../src/objective/from-functions';
import { loadObjective, type LoadChoices } from '../../src/objective/load';
import { solveObjective } from '../../src/objective/minimize';
import type { LoadedObjective } from '../../src/objective/define';
import type { MinimizeResult, ObjectiveFunctions } from '../../src/objective/types';
import type { Problem } from '../../src/solver/types';
import { minimizeProblem } from '../../src/solve/solve';

/** A project's files by relative path, of which the first is the objective; or the text of objective.ts. */
export type Files = string | Record<string, string | Uint8Array>;

export const compiler = new Compiler(resolve('dist'));
const root = realpathSync(mkdtempSync(join(tmpdir(), 'aggmbfgs-')));

afterAll(async () => {
  await compiler.dispose();
  rmSync(root, { recursive: true });
});

/** Writes the files to a new folder, and returns the objective's path. */
export function write(files: Files): string {
  const folder = mkdtempSync(join(root, 'project-'));
  const entries = Object.entries(typeof files === 'string' ? { 'objective.ts': files } : files);
  for (const [name, contents] of entries) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return join(folder, entries[0][0]);
}

export async function load(files: Files, choices?: LoadChoices): Promise<LoadedObjective> {
  return loadObjective(await compiler.compile({ path: write(files) }), choices);
}

export function solveProblem(problem: Problem, x0: ArrayLike<number>, options: Options = {}): MinimizeResult {
  return minimizeProblem(problem, x0, options);
}

export async function solve(
  files: Files,
  options: Options = {},
  choices?: LoadChoices,
): Promise<MinimizeResult> {
  const loaded = await load(files, choices);
  return solveObjective(loaded, options);
}

export function evaluate(problem: Problem, point: ArrayLike<number>): { f: number; g: number[] } {
  const x = Float64Array.from(point);
  const g = new Float64Array(x.length);
  const f = problem.value(x);
  problem.gradient(x, g);
  return { f, g: [...g] };
}

/** The error that `work` must reject with. */
export function faultOf(work: Promise<unknown>): Promise<UserError> {
  return work.then(
    (result) => Promise.reject(new Error(`No error, but ${JSON.stringify(result)}`)),
    (error: UserError) => error,
  );
}

/** max |aᵢ − bᵢ| */
export function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a.length !== b.length) return Infinity;
  return Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** Functions of a flat array of `size` numbers, as the solver's problem. */
export function problemFromFunctions(functions: ObjectiveFunctions, size: number, options: Options): Problem {
  return objectiveFromMembers(functions, new Float64Array(size)).problem(options);
}
