import * as vscode from 'vscode';

/** Each is the file of that name in examples/. */
const TEMPLATES = [
  { name: 'rosenbrock', label: 'Minimal', description: "Rosenbrock's function of two variables" },
  { name: 'curve-fit', label: 'Curve fit', description: 'least squares on measurements' },
  { name: 'logistic-regression', label: 'Logistic regression', description: 'a regularised classifier' },
  { name: 'large', label: 'Large', description: 'many variables, with valueAndGradient' },
];

/** Opens an untitled copy of a template. `given` may name it. */
export async function newObjective(examples: vscode.Uri, given: unknown): Promise<void> {
  const template =
    TEMPLATES.find(({ name }) => name === given) ??
    (await vscode.window.showQuickPick(TEMPLATES, {
      title: 'New Objective',
      placeHolder: 'Choose a template',
    }));
  if (!template) return;
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(examples, `${template.name}.ts`));
  const content = new TextDecoder().decode(bytes);
  const document = await vscode.workspace.openTextDocument({ language: 'typescript', content });
  // If this covers the panel, the first run moves the panel beside it.
  await vscode.window.showTextDocument(document);
}
