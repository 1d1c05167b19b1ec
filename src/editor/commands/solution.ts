import { dirname } from 'node:path';
import type * as TypeScript from 'typescript';
import * as vscode from 'vscode';
import { counted } from '../../base/format';
import { requireBuilt } from '../../loader/compile/built';
import { errorLines } from '../../report/fit';
import { spectrumOf } from '../../report/spectrum';
import { variablesLiteral } from '../../objective/variables-literal';
import { dataSeed } from '../../run/job';
import { debug } from '../debug/debug';
import { columnFor, uriOf } from '../documents';
import type { Run } from '../../run/run';
import { notifyBriefly } from '../notify';
import { complexInFull } from '../../report/numbers';
import { replaceStart } from '../source/replace-start';

const [INSERT, COPY] = ['Insert', 'Copy the Solution'];
const MOST_DOUBTS = 5;

/** Copies x as a literal in the shape of x0, with any errors in comments; a table of groups; or the eigenvalues one to a line. */
export async function copySolution({ latest: outcome }: Run): Promise<void> {
  if (outcome?.kind === 'minimum') {
    const { x, names, parameters = x } = outcome.result;
    // A plain list stays on one line, as JSON.
    const literal = names ? variablesLiteral(parameters) : `[${x.join(', ')}]`;
    const lines = errorLines(outcome.result);
    const text = outcome.result.groups ? lines : [literal, ...lines.map((line) => `// ${line}`)];
    await vscode.env.clipboard.writeText(text.join('\n'));
    notifyBriefly('Copied the solution');
  } else if (outcome?.kind === 'eigenvalue') {
    const values = spectrumOf(outcome.result).map(({ real, imaginary }) => complexInFull(real, imaginary));
    await vscode.env.clipboard.writeText(values.join('\n'));
    notifyBriefly(`Copied ${counted(values.length, 'value')}`);
  }
}

/** Starts the debugger on f at the x where it threw or was NaN. */
export async function debugAtFault({ outcome, input, request, options }: Run): Promise<void> {
  if (outcome?.kind !== 'minimum' || !outcome.result.faultPoint) return;
  const { faultPoint, faultRow, names } = outcome.result;
  // A start that was typed by name may be all that gives the variables their shape.
  const named =
    request.start?.named && names && Object.fromEntries(names.map((name, i) => [name, faultPoint[i]]));
  const start = named ? { named } : { x0: faultPoint };
  const seed = dataSeed(request) ?? (request.start?.scattered ? undefined : options.seed);
  await debug(
    {
      ...request,
      exportName: input.exportName,
      methodFile: undefined,
      start,
      overrides: { ...request.overrides, seed },
    },
    faultRow,
  );
}

/** Makes x the file's x0, as one edit that is left unsaved and can be undone. */
export async function insertSolution(run: Run): Promise<void> {
  const { latest: outcome, input } = run;
  if (outcome?.kind !== 'minimum') return;
  const uri = uriOf(input.path);
  const editor = await vscode.window.showTextDocument(uri, { viewColumn: columnFor(uri) });
  const { document } = editor;
  const [source, version] = [document.getText(), document.version];
  const ts = requireBuilt<typeof TypeScript>(dirname(__dirname), 'typescript');
  const { replacements, doubts } = replaceStart(ts, input.path, source, outcome.result);
  if (doubts.length > 0) {
    const question = { modal: true, detail: listed(doubts) };
    const choices = [...(replacements.length > 0 ? [INSERT] : []), COPY];
    const choice = await vscode.window.showWarningMessage('Insert the solution as x0?', question, ...choices);
    if (choice === COPY) await copySolution(run);
    if (choice !== INSERT) return;
    if (document.version !== version) return insertSolution(run);
  }
  if (replacements.length === 0) return notifyBriefly('x0 has no free variable to change');
  // As one replacement, since the editor is slow to apply thousands.
  const text = replacements.map(
    ({ to, text }, i) => text + source.slice(to, replacements[i + 1]?.from ?? to),
  );
  const start = document.positionAt(replacements[0].from);
  const end = document.positionAt(replacements[replacements.length - 1].to);
  await editor.edit((edit) => edit.replace(new vscode.Range(start, end), text.join('')));
  editor.selection = new vscode.Selection(start, start);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

function listed(doubts: string[]): string {
  const more = doubts.length - MOST_DOUBTS;
  return [...doubts.slice(0, MOST_DOUBTS), ...(more > 0 ? [`And ${more} more.`] : [])].join('\n');
}
