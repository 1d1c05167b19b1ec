import assert from 'node:assert/strict';

export const { vscode } = globalThis;

export function file(name) {
  return vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);
}

export function run(command, ...given) {
  return vscode.commands.executeCommand(`aggmbfgs.${command}`, ...given);
}

export async function write(name, text) {
  await vscode.workspace.fs.writeFile(file(name), Buffer.from(text));
  return file(name);
}

/** Opens a file and replaces its text, without saving. */
export async function edit(uri, text) {
  const editor = await vscode.window.showTextDocument(uri, {
    viewColumn: vscode.ViewColumn.One,
    preview: false,
  });
  await editor.edit((change) => change.replace(new vscode.Range(0, 0, editor.document.lineCount, 0), text));
  return editor.document;
}

export async function withSettings(settings, action) {
  const update = (name, value) =>
    vscode.workspace.getConfiguration('aggmbfgs').update(name, value, vscode.ConfigurationTarget.Global);
  for (const [name, value] of Object.entries(settings)) await update(name, value);
  try {
    return await action();
  } finally {
    for (const name of Object.keys(settings)) await update(name, undefined);
  }
}

/** The experiment in the panel, by way of a saved file. */
export async function currentExperiment() {
  await run('saveExperiment', file('current.aggmbfgs.json'));
  return JSON.parse(Buffer.from(await vscode.workspace.fs.readFile(file('current.aggmbfgs.json'))));
}

export function ownDiagnostics(uri) {
  return vscode.languages.getDiagnostics(uri).filter(({ source }) => source === 'AggMBFGS');
}

export function assertNear(actual, expected, tolerance = 1e-5) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  const near =
    got.length === wanted.length && wanted.every((value, i) => Math.abs(got[i] - value) <= tolerance);
  assert.ok(near, `${got.slice(0, 5)} is not within ${tolerance} of ${expected}`);
}
