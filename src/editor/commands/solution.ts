import * as vscode from 'vscode';
import { counted } from '../../base/format';
import { spectrumOf } from '../../report/spectrum';
import { variablesLiteral } from '../../objective/variables-literal';
import { columnFor, uriOf } from '../documents';
import type { Run } from '../experiments/run';
import { notifyBriefly } from '../notify';
import { complexInFull } from '../../shared/numbers';
import { replaceStart } from '../source/replace-start';

/** Copies x as a literal in the shape of x0, or the eigenvalues one to a line. */
export async function copySolution({ latest: outcome }: Run): Promise<void> {
  if (outcome?.kind === 'minimum') {
    const { x, names, parameters = x } = outcome.result;
    // A plain list stays on one line, as JSON.
    await vscode.env.clipboard.writeText(names ? variablesLiteral(parameters) : `[${x.join(', ')}]`);
    notifyBriefly('Copied the solution');
  } else if (outcome?.kind === 'eigenvalue') {
    const values = spectrumOf(outcome.result).map(({ real, imaginary }) => complexInFull(real, imaginary));
    await vscode.env.clipboard.writeText(values.join('\n'));
    notifyBriefly(`Copied ${counted(values.length, 'value')}`);
  }
}

/** Starts the debugger on f at the x where it threw or was NaN. */
export async function debugAtFault({ outcome, input, start }: Run): Promise<void> {
  if (outcome?.kind !== 'minimum' || !outcome.result.faultPoint) return;
  const { faultPoint, names } = outcome.result;
  // A start that was typed by name may be all that gives the variables their shape.
  const x0 =
    start?.named && names ? Object.fromEntries(names.map((name, i) => [name, faultPoint[i]])) : faultPoint;
  await vscode.commands.executeCommand('aggmbfgs.debugObjective', uriOf(input.path), {
    x0,
    exportName: input.exportName,
  });
}

/** Makes x the file's x0, as one edit that is left unsaved and can be undone. */
export async function insertSolution({ latest: outcome, input }: Run): Promise<void> {
  if (outcome?.kind !== 'minimum') return;
  const uri = uriOf(input.path);
  const editor = await vscode.window.showTextDocument(uri, { viewColumn: columnFor(uri) });
  const { document } = editor;
  const { from, to, text } = replaceStart(document.getText(), outcome.result.parameters ?? outcome.result.x);
  const start = document.positionAt(from);
  await editor.edit((edit) => edit.replace(new vscode.Range(start, document.positionAt(to)), text));
  editor.selection = new vscode.Selection(start, start);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
