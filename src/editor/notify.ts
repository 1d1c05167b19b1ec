// Notifications are never awaited here: a command's result must not wait for someone to dismiss one.
import * as vscode from 'vscode';
import { UserError } from '../base/errors';
import { reveal } from './documents';

/** A notification turns [text](command:…) into a link, and file names and errors are other people's text. */
export function inert(message: string): string {
  return message.replaceAll('](', ']\u200b(');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function notifyError(error: unknown): void {
  const location = error instanceof UserError ? error.location : undefined;
  void vscode.window
    .showErrorMessage(inert(messageOf(error)), ...(location ? ['Show the Line'] : []))
    .then((chosen) => (chosen && location ? reveal(location) : undefined));
}

export function notifyBriefly(message: string): void {
  vscode.window.setStatusBarMessage(`$(check) ${message}`, 5000);
}
