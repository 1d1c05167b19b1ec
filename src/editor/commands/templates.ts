import * as vscode from 'vscode';
import { columnFor } from '../documents';

interface Templates {
  title: string;
  /** Under examples/. Each template is the file of its name there. */
  folder: string;
  choices: (vscode.QuickPickItem & { name: string })[];
}

export const OBJECTIVE_TEMPLATES: Templates = {
  title: 'New Objective',
  folder: '.',
  choices: [
    { name: 'rosenbrock', label: 'Minimal', description: "Rosenbrock's function of two variables" },
    { name: 'curve-fit', label: 'Curve fit', description: 'least squares on measurements' },
    { name: 'logistic-regression', label: 'Logistic regression', description: 'a regularised classifier' },
    { name: 'can', label: 'Constraints', description: 'a design with equalities and inequalities' },
    { name: 'large', label: 'Large', description: 'many variables, with valueAndGradient' },
  ],
};

export const METHOD_TEMPLATES: Templates = {
  title: 'New Method',
  folder: 'methods',
  choices: [
    {
      name: 'barzilai-borwein',
      label: 'Barzilai–Borwein',
      description: 'a whole method, with its own steps',
    },
    {
      name: 'conjugate-gradients',
      label: 'Nonlinear conjugate gradients',
      description: 'a whole method, with our line search',
    },
    { name: 'nonmonotone-search', label: 'Nonmonotone line search', description: 'a part of AggMBFGS' },
    { name: 'modified-secant', label: 'Modified secant', description: 'a part of AggMBFGS' },
    { name: 'paper', label: "The paper's method", description: 'its line search and its secant, to change' },
  ],
};

/** Opens an untitled copy of a template. `given` may name it. */
export async function openTemplate(
  examples: vscode.Uri,
  { title, folder, choices }: Templates,
  given: unknown,
): Promise<void> {
  const template =
    choices.find(({ name }) => name === given) ??
    (await vscode.window.showQuickPick(choices, { title, placeHolder: 'Choose a template' }));
  if (!template) return;
  const bytes = await vscode.workspace.fs.readFile(
    vscode.Uri.joinPath(examples, folder, `${template.name}.ts`),
  );
  const content = new TextDecoder().decode(bytes);
  const document = await vscode.workspace.openTextDocument({ language: 'typescript', content });
  // The list gives the focus back to where it was, which may be the walkthrough.
  await vscode.window.showTextDocument(document, { viewColumn: columnFor(document.uri) });
}
