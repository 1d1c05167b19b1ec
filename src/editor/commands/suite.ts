// Asks what "Run Benchmark Suite" is to run. Enter at each step takes the quick default.
import * as v from 'valibot';
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { InputError } from '../../base/errors';
import { withCommas } from '../../base/format';
import { OPTIONS, type Recipe } from '../../base/options';
import { PROBLEM_SIZES, QUICK_SUBSET } from '../../problems/names';
import { PAPERS_OPTIONS } from '../../experiment/paper';
import { listed, planRuns } from '../../experiment/plan';
import { START_KINDS, suiteProblems } from '../../experiment/suite';
import type { RunRequest } from '../../experiment/types';
import { defaultFolder } from '../documents';
import { comparedMethods } from '../settings';
import { methodItems } from './methods';

const TITLE = 'Run Benchmark Suite';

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
export async function chooseSuite(given: unknown): Promise<RunRequest[]> {
  const choices = given ?? (await askForChoices());
  if (choices === undefined) return [];
  const parsed = v.safeParse(Choices, choices);
  if (!parsed.success) {
    const [issue] = parsed.issues;
    throw new InputError(`In the suite's ${v.getDotPath(issue) ?? 'options'}: ${issue.message}.`);
  }
  const { problems, methods, recipes, starts, dataFolder, ...rest } = parsed.output;
  const { method, recipe, ...options } = checkOptions(rest, "the command's options");
  const data = dataFolder ?? vscode.workspace.getConfiguration('aggmbfgs').get<string>('suiteDataFolder');
  const chosenMethods =
    methods ?? (method ? [method] : comparedMethods().filter((each) => each !== 'krylov'));
  const folder = defaultFolder();
  return planRuns(suiteProblems(problems, { folder, starts, dataFolder: data || undefined }), {
    folder,
    options: { ...options, method: chosenMethods, recipe: listed(recipes) ?? recipe },
  });
}

async function askForChoices(): Promise<Choices | undefined> {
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
    ],
    { title: TITLE },
  );
  if (!scope?.problems) return scope?.choices;
  const problems = await scope.problems();
  const solvers = problems?.length ? await askForSolvers() : undefined;
  return solvers && { problems, ...solvers };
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

async function askForSolvers(): Promise<Choices | undefined> {
  const usual = comparedMethods();
  const methods = await vscode.window.showQuickPick(
    methodItems(false).map((item) => ({ ...item, picked: usual.includes(item.method) })),
    { title: `${TITLE}: Methods`, placeHolder: 'Tick the methods to run', canPickMany: true },
  );
  if (!methods?.length) return undefined;
  const recipe = await vscode.window.showQuickPick<vscode.QuickPickItem & { recipes: Recipe[] }>(
    [
      { label: 'Tuned', description: 'made to get the answer', recipes: ['tuned'] },
      { label: 'Paper', description: 'the algorithm as printed', recipes: ['paper'] },
      { label: 'Both', recipes: ['tuned', 'paper'] },
    ],
    { title: `${TITLE}: Recipe` },
  );
  if (!recipe) return undefined;
  const start = await vscode.window.showQuickPick(
    [
      { label: 'Standard starts', starts: 'standard' as const },
      { label: 'Random starts', description: 'as in the paper, but seeded', starts: 'random' as const },
    ],
    { title: `${TITLE}: Starts` },
  );
  return (
    start && { methods: methods.map(({ method }) => method), recipes: recipe.recipes, starts: start.starts }
  );
}
