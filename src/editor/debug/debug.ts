import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { unplaced } from '../../experiment/plan';
import { exampleObjective, methodFileOf } from '../commands/methods';
import type { Experiment } from '../experiments/experiment';
import { roleOf } from '../source/role';
import { chooseMend } from '../commands/remedies';
import { problemOf, requestsFor } from '../commands/target';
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
export async function debugObjective(given: unknown[]): Promise<boolean> {
  const [request] = await requestsFor('minimize', given);
  return request !== undefined && debug(request);
}

/**
 * Runs a method file to the end under the debugger. The problem is one of the experiment on show, the first that
 * the method did not solve; or else the objective in view, or Rosenbrock's function.
 */
export function debugMethod(
  given: unknown[],
  shown: Experiment | undefined,
  examples: vscode.Uri,
): Promise<boolean> {
  const methodFile = methodFileOf(given);
  const own = (shown?.imported === false ? shown.runs : []).filter(
    ({ kind, input }) => kind === 'minimize' && input.methodFile === methodFile,
  );
  const run =
    own.find(({ outcome }) => outcome?.kind !== 'minimum' || outcome.result.status !== 'converged') ??
    own.at(0);
  if (run) {
    const start = run.start?.scattered && run.x0 ? { x0: run.x0 } : run.start;
    // The stopping rule may have come from the comparison.
    return debug({
      ...unplaced(run.request),
      start,
      overrides: { ...run.request.overrides, stop: run.options.stop },
    });
  }
  const inView = vscode.window.visibleTextEditors.find(
    ({ document }) => roleOf(document)?.role === 'objective',
  );
  return debug({ ...problemOf(inView?.document.uri ?? exampleObjective(examples)), methodFile });
}

/** Calls the objective once, or runs the request's method file on it. `row` is the point of the data to pause at. */
export async function debug(request: RunRequest, row?: number): Promise<boolean> {
  if (!vscode.workspace.isTrusted) throw new InputError(UNTRUSTED_MESSAGE);
  const onDisk = { ...request };
  for (const field of ['path', 'methodFile'] as const) {
    const path = request[field] && (await saved(request[field]));
    if (path) onDisk[field] = path;
    else if (request[field]) return false;
  }
  return launch(onDisk, row);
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

async function launch(request: RunRequest, row?: number): Promise<boolean> {
  if (current) await vscode.debug.stopDebugging(current);
  const uri = vscode.Uri.file(request.methodFile ?? request.path);
  const settings = settingsLayer(false, uri);
  const workspace = vscode.workspace.getWorkspaceFolder(uri);
  const workingFolder = workspace?.uri.fsPath ?? dirname(uri.fsPath);
  const folder = mkdtempSync(join(tmpdir(), 'aggmbfgs-debug-'));
  const sendRequest = (): void =>
    send(folder, 'request', {
      run: request,
      settings,
      row,
      workingFolder,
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
      if (refusal) answer(request, new InputError(refusal.message, refusal)).catch(notifyError);
    }),
    { dispose: () => rmSync(folder, { recursive: true, force: true }) },
  );
  let started = false;
  try {
    const configuration = { ...(await launchConfiguration(dirname(__dirname), folder)), exchange: folder };
    started = await vscode.debug.startDebugging(workspace, configuration);
    return started;
  } finally {
    if (!started) resources.dispose();
  }
}

/** Asks for a start or a function that is missing, and tries again. Any other refusal is shown at its place. */
async function answer(request: RunRequest, refusal: InputError): Promise<void> {
  if (!refusal.remedy) {
    if (refusal.location) await reveal(refusal.location);
    return notifyError(refusal);
  }
  const mended = (await chooseMend(refusal.remedy, request.path))?.(request);
  if (mended?.kind === 'minimize') await launch(mended);
}

function filesWithBreakpoints(): string[] {
  return vscode.debug.breakpoints.flatMap((each) =>
    each instanceof vscode.SourceBreakpoint && each.enabled ? [each.location.uri.fsPath] : [],
  );
}
