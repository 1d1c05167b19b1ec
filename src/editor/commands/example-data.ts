import { copyFile, mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { columnFor } from '../documents';

const NAME = 'cooling.csv';

/** A copy of the example, since a fit writes its objective beside the data. It stays out of the workspace. */
export async function exampleData(examples: vscode.Uri, storage: vscode.Uri): Promise<vscode.Uri> {
  const folder = join(storage.fsPath, 'examples');
  await mkdir(folder, { recursive: true });
  await copyFile(join(examples.fsPath, NAME), join(folder, NAME));
  const copy = vscode.Uri.file(join(folder, NAME));
  await vscode.window.showTextDocument(copy, { viewColumn: columnFor(copy) });
  return copy;
}
