import * as vscode from 'vscode';
import { columnFor, uriOf } from '../documents';
import type { Run } from '../experiments/run';
import { notifyBriefly } from '../notify';
import { complexInFull } from '../../shared/numbers';
import { replaceStart } from '../source/replace-start';

/** Copies x as an array literal, or the eigenvalue. */
export async function copySolution({ outcome }: Run): Promise<void> {
  if (outcome?.kind === 'minimum') {
    await vscode.env.clipboard.writeText(`[${outcome.result.x.join(', ')}]`);
    notifyBriefly('Copied the solution');
  } else if (outcome?.kind === 'eigenvalue') {
    await vscode.env.clipboard.writeText(complexInFull(outcome.result.eigenvalue, outcome.result.imaginary));
    notifyBriefly('Copied the value');
  }
}

/** Makes x the file's x0, as one edit that is left unsaved and can be undone. */
export async function insertSolution({ outcome, input }: Run): Promise<void> {
  if (outcome?.kind !== 'minimum') return;
  const uri = uriOf(input.path);
  const editor = await vscode.window.showTextDocument(uri, { viewColumn: columnFor(uri) });
  const { document } = editor;
  const { from, to, text } = replaceStart(document.getText(), outcome.result.x);
  const start = document.positionAt(from);
  await editor.edit((edit) => edit.replace(new vscode.Range(start, document.positionAt(to)), text));
  editor.selection = new vscode.Selection(start, start);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
