import type * as vscode from 'vscode';
import { hasFileSystem } from '../documents';
import { CODE_LANGUAGES } from '../names';
import { findMethod } from './find-method';
import { findObjective } from './find-objective';

/** `offset` is that of the function which gives the file its role. */
export interface Role {
  role: 'objective' | 'method';
  offset: number;
}

const known = new WeakMap<vscode.TextDocument, { version: number; role?: Role }>();

export function roleOf(document: vscode.TextDocument): Role | undefined {
  if (!CODE_LANGUAGES.includes(document.languageId) || /\.d\.[cm]?ts$/.test(document.fileName))
    return undefined;
  // A notebook's cell or another extension's preview is not a file of the user's.
  if (!document.isUntitled && !hasFileSystem(document.uri)) return undefined;
  if (known.get(document)?.version !== document.version)
    known.set(document, { version: document.version, role: roleOfText(document.getText()) });
  return known.get(document)?.role;
}

function roleOfText(text: string): Role | undefined {
  const objective = findObjective(text);
  if (objective !== undefined) return { role: 'objective', offset: objective };
  const method = findMethod(text);
  return method === undefined ? undefined : { role: 'method', offset: method };
}
