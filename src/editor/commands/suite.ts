// Asks what "Run Benchmark Suite" is to run. Enter at each step takes the quick default.
import * as v from 'valibot';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { withCommas } from '../../base/format';
import { OPTIONS, type Recipe } from '../../base/options';
import { PROBLEM_SIZES, QUICK_SUBSET } from '../../problems/names';
import { PAPERS_OPTIONS } from '../../experiment/paper';
import { listed, planRuns } from '../../experiment/plan';
import { START_KINDS, suiteProblems } from '../../experiment/suite';
import type { RunRequest } from '../../experiment/types';
import { defaultFolder } from '../documents';
import type { MethodFiles } from '../method-files';
import { comparedMethods, suiteDataFolder } from '../settings';
import { pickMethods } from './methods';
import { variationsOf } from './target';

const TITLE = 'Run Benchmark Suite';
const MOST_MATRICES = 2000;

/** Its two methods from random starts, with options that the user's settings cannot change. */
const PAPERS_EXPERIMENT = {
  ...PAPERS_OPTIONS,
  problems: Object.keys(PROBLEM_SIZES),
  methods: ['aggmbfgs', 'mlbfgs'],
  recipes: ['paper'],
  starts: 'random',
} satisfies Choices;

const Choices = v.looseObject({
  problems: v.optional(v.pipe(v.array(v.string()), v.nonEmpty()), QUICK_SUBSET),
  methods: v.optional(v.pipe(v.array(v.string()), v.nonEmpty())),
  recipes: v.optional(v.pipe(v.array(v.picklist(OPTIONS.recipe.choices)), v.nonEmpty())),
  starts: v.optional(v.picklist(START_KINDS), 'standard'),
  dataFolder: v.optional(v.string()),
});
type Choices = v.InferInput<typeof Choices>;

/** `given` may hold the choices and any options, and then nothing is asked. No runs if the user gives up. */
export async function chooseSuite(given: unknown, methodFiles: MethodFiles): Promise<RunRequest[]> {
  const choices = given ?? (await askForChoices(methodFiles));
  return choices === undefined ? [] : planSuite(choices);
}

/** With no problems named, the quick subset. */
export function planSuite(choices: unknown): RunRequest[] {
  const parsed = v.safeParse(Choices, choices);
  if (!parsed.success) {
    const [issue] = parsed.issues;
    throw new InputError(`In the suite's ${v.getDotPath(issue) ?? 'options'}: ${issue.message}.`);
  }
  const { problems, methods, recipes, starts, dataFolder, ...rest } = parsed.output;
  const { options = {}, ...variations } = variationsOf(rest);
  const members = suiteProblems(problems, {
    folder: defaultFolder(),
    starts,
    dataFolder: dataFolder ?? suiteDataFolder(),
  });
  const usual = comparedMethods().filter(
    (each) => each !== 'krylov' || members.every(({ kind }) => kind === 'eig'),
  );
  const method = methods ?? [options.method ?? usual].flat();
  return planRuns(members, {
    ...variations,
    options: { ...options, method, recipe: listed(recipes) ?? options.recipe },
  });
}

async function askForChoices(methodFiles: MethodFiles): Promise<Choices | undefined> {
  const names = Object.keys(PROBLEM_SIZES);
  const quick = `${QUICK_SUBSET.length} CUTEst problems`;
  const scope = await vscode.window.showQuickPick(
    [
      { label: 'Quick run', description: `${quick}, with the default methods`, choices: {} },
      {
        label: "The paper's experiment",
        description: `its ${names.length} problems, methods, random starts and stopping rule, beside its counts`,
        choices: PAPERS_EXPERIMENT,
      },
      { label: 'Choose problems and methods…', problems: askForProblems },
      {
        label: 'All problems…',
        description: `the ${names.length}, with your choice of methods`,
        problems: () => Promise.resolve(names),
      },
      { label: 'A folder of objective files…', problems: askForFolder },
      {
        label: 'Matrices…',
        description: 'the largest eigenvalue of each',
        problems: askForMatrices,
        ofMatrices: true,
      },
    ],
    { title: TITLE },
  );
  if (!scope?.problems) return scope?.choices;
  const problems = await scope.problems();
  const solvers = problems?.length ? await askForSolvers(methodFiles, scope.ofMatrices === true) : undefined;
  return solvers && { problems, ...solvers };
}

/** The workspace's, or else from a dialog. */
async function askForMatrices(): Promise<string[] | undefined> {
  const found = await vscode.workspace.findFiles('**/*.{mtx,mtx.gz}', '**/node_modules/**', MOST_MATRICES);
  const title = `${TITLE}: Matrices`;
  if (found.length === 0)
    return (await vscode.window.showOpenDialog({ title, canSelectMany: true }))?.map((uri) => uri.fsPath);
  const items = found.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), path: uri.fsPath }));
  items.sort((a, b) => a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { title, canPickMany: true }))?.map(({ path }) => path);
}

async function askForProblems(): Promise<string[] | undefined> {
  const items = Object.entries(PROBLEM_SIZES).map(([label, size]) => ({
    label,
    description: `n = ${withCommas(size)}`,
    picked: QUICK_SUBSET.includes(label),
  }));
  const chosen = await vscode.window.showQuickPick(items, { title: `${TITLE}: Problems`, canPickMany: true });
  return chosen?.map(({ label }) => label);
}

async function askForFolder(): Promise<string[] | undefined> {
  const dialog = { title: `${TITLE}: Folder`, canSelectFiles: false, canSelectFolders: true };
  return (await vscode.window.showOpenDialog(dialog))?.map((uri) => uri.fsPath);
}

async function askForSolvers(methodFiles: MethodFiles, ofMatrices: boolean): Promise<Choices | undefined> {
  const methods = await pickMethods(`${TITLE}: Methods`, ofMatrices, await methodFiles.all());
  if (!methods) return undefined;
  const recipe = await vscode.window.showQuickPick<vscode.QuickPickItem & { recipes: Recipe[] }>(
    [
      { label: 'Tuned', description: 'made to get the answer', recipes: ['tuned'] },
      { label: 'Paper', description: 'the algorithm as printed', recipes: ['paper'] },
      { label: 'Both', recipes: ['tuned', 'paper'] },
    ],
    { title: `${TITLE}: Recipe` },
  );
  if (!recipe) return undefined;
  if (ofMatrices) return { methods, recipes: recipe.recipes };
  const start = await vscode.window.showQuickPick(
    [
      { label: 'Standard starts', starts: 'standard' as const },
      { label: 'Random starts', description: 'as in the paper, but seeded', starts: 'random' as const },
    ],
    { title: `${TITLE}: Starts` },
  );
  return start && { methods, recipes: recipe.recipes, starts: start.starts };
}
