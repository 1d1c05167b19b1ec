import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { dataSeed } from '../../run/job';
import { chooseMend } from '../commands/remedies';
import { requestsFor } from '../commands/target';
import { openDocument, reveal, uriOf } from '../documents';
import type { RunRequest } from '../../experiment/types';
import { UNTRUSTED_MESSAGE } from '../experiments/trust';
import { notifyError } from '../notify';
import { settingsLayer } from '../settings';
import { receive, send } from './exchange';
import { guideSessions, launchConfiguration } from './launch';

/** A session that stays paused would keep the focus, and show its old variables in place of the new one's. */
let current: vscode.DebugSession | undefined;

/** Takes a file and `{ x0, exportName }`, as a run does. Resolves to whether the debugger has started. */
export async function debugObjective(dist: string, given: unknown[]): Promise<boolean> {
  if (!vscode.workspace.isTrusted) throw new InputError(UNTRUSTED_MESSAGE);
  const [request] = await requestsFor('minimize', given);
  if (request?.kind !== 'minimize') return false;
  const path = await saved(request.path);
  return path !== undefined && debug(dist, { ...request, path });
}

/** Breakpoints bind to a file on disk. Undefined if the user declines to name an untitled one. */
async function saved(path: string): Promise<string | undefined> {
  let uri: vscode.Uri | undefined = uriOf(path);
  const document = openDocument(uri);
  if (document?.isUntitled) {
    await vscode.window.showTextDocument(document);
    uri = await vscode.workspace.save(uri);
  } else if (document?.isDirty && !(await document.save())) return undefined;
  if (uri && uri.scheme !== 'file')
    throw new InputError(
      `The debugger needs a file on disk. Save a copy of ${basename(path)}, and debug that.`,
    );
  return uri?.fsPath;
}

async function debug(dist: string, request: RunRequest): Promise<boolean> {
  if (current) await vscode.debug.stopDebugging(current);
  const uri = vscode.Uri.file(request.path);
  const seed = dataSeed({ ...request, settings: settingsLayer(false, uri) });
  const choices = { ...request.start, exportName: request.exportName, seed };
  const workspace = vscode.workspace.getWorkspaceFolder(uri);
  const workingFolder = workspace?.uri.fsPath ?? dirname(request.path);
  const folder = mkdtempSync(join(tmpdir(), 'aggmbfgs-debug-'));
  const sendRequest = (): void =>
    send(folder, 'request', {
      path: request.path,
      workingFolder,
      choices,
      withBreakpoints: filesWithBreakpoints(),
    });
  const isOurs = ({ configuration, parentSession }: vscode.DebugSession): boolean =>
    !parentSession && configuration.exchange === folder;

  sendRequest();
  const resources = vscode.Disposable.from(
    // Restart reads the request again.
    vscode.debug.onDidChangeBreakpoints(sendRequest),
    guideSessions(isOurs),
    vscode.debug.onDidStartDebugSession((session) => isOurs(session) && (current = session)),
    vscode.debug.onDidTerminateDebugSession((session) => {
      if (!isOurs(session)) return;
      if (session === current) current = undefined;
      const refusal = receive(folder, 'refusal');
      resources.dispose();
      if (refusal) answer(dist, request, new InputError(refusal.message, refusal)).catch(notifyError);
    }),
    { dispose: () => rmSync(folder, { recursive: true, force: true }) },
  );
  let started = false;
  try {
    const configuration = { ...(await launchConfiguration(dist, folder)), exchange: folder };
    started = await vscode.debug.startDebugging(workspace, configuration);
    return started;
  } finally {
    if (!started) resources.dispose();
  }
}

/** Asks for a start or a function that is missing, and tries again. Any other refusal is shown at its place. */
async function answer(dist: string, request: RunRequest, refusal: InputError): Promise<void> {
  if (!refusal.remedy) {
    if (refusal.location) await reveal(refusal.location);
    return notifyError(refusal);
  }
  const mended = (await chooseMend(refusal.remedy, request.path))?.(request);
  if (mended?.kind === 'minimize') await debug(dist, mended);
}

function filesWithBreakpoints(): string[] {
  return vscode.debug.breakpoints.flatMap((each) =>
    each instanceof vscode.SourceBreakpoint && each.enabled ? [each.location.uri.fsPath] : [],
  );
}
