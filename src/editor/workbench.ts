// Wires the lab to the editor. Loaded by the first command, or when an objective is first shown.
import { join } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../base/errors';
import type { Runner } from '../run/protocol';
import { createRunner } from '../run/runner';
import { openExperiment, pickRecent } from './commands/experiments';
import { exportAs } from './commands/export';
import { newObjective } from './commands/new-objective';
import { RunCommands } from './commands/run';
import { chooseSuite } from './commands/suite';
import { reportDiagnostics } from './diagnostics';
import { commandResult } from './lab/command-result';
import { History } from './lab/history';
import { Lab } from './lab/lab';
import { requiringTrust } from './lab/trusted-runner';
import type { CommandName } from './names';
import { messageOf, notifyError } from './notify';
import { answerPage } from './panel/actions';
import { Panel } from './panel/panel';
import { requestFor } from './requests';
import { showActivity } from './status-item';

export class Workbench {
  private readonly runner: Runner;
  private readonly lab: Lab;
  private readonly panel: Panel;
  private readonly commands: Record<CommandName, (given: unknown[]) => unknown>;
  private output?: vscode.OutputChannel;
  private warm = false;

  constructor(context: vscode.ExtensionContext) {
    const storage = context.storageUri ?? context.globalStorageUri;
    const examples = vscode.Uri.joinPath(context.extensionUri, 'examples');
    this.runner = requiringTrust(
      createRunner(context.asAbsolutePath('dist')),
      () => vscode.workspace.isTrusted,
    );
    const lab = new Lab(this.runner, requestFor, new History(join(storage.fsPath, 'history')));
    const panel = new Panel(
      context.extensionUri,
      lab,
      (message) => void answerPage(lab, message).catch(notifyError),
    );
    const run = new RunCommands(lab, panel);
    this.lab = lab;
    this.panel = panel;

    this.commands = {
      largestEigenvalue: (given) => run.single('eig', given),
      runObjective: (given) => run.single('minimize', given),
      runWithMethod: (given) => run.withMethod(given),
      compareMethods: (given) => run.compare(given),
      sweepMemory: (given) => run.sweep(given),
      multiStart: (given) => run.fromSeveralStarts(given),
      runSuite: async ([given]) => run.suite(await chooseSuite(given)),
      exampleMatrix: () => run.single('eig', [vscode.Uri.joinPath(examples, 'laplacian.mtx')]),
      stop: () => lab.stopAll(),
      showPanel: () => this.resume(() => panel.show(true)),
      showHistory: async () => (await pickRecent(lab)) && panel.show(),
      showOutput: () => this.outputChannel().show(true),
      newObjective: ([template]) => newObjective(examples, template),
      openExperiment: async ([file]) => (await openExperiment(lab, file)) && panel.show(),
      saveExperiment: async ([file]) => {
        await lab.resume();
        if (!lab.current) throw new InputError('There is no experiment to save. Run something first.');
        await exportAs(lab.current, 'experiment', file instanceof vscode.Uri ? file : undefined);
      },
    };
    this.relayOutput();
    context.subscriptions.push(
      panel,
      reportDiagnostics(lab),
      showActivity(lab),
      vscode.workspace.onDidSaveTextDocument((document) => run.repeatOnSave(document)),
    );
  }

  /** Never rejects: a refusal is shown to the user, and resolves as a failed result. */
  async execute(name: CommandName, given: unknown[]): Promise<unknown> {
    try {
      return await this.commands[name](given);
    } catch (error) {
      notifyError(error);
      return commandResult({ kind: 'none', reason: 'refused', message: messageOf(error) });
    }
  }

  restorePanel(view: vscode.WebviewPanel): Promise<void> {
    return this.resume(() => this.panel.adopt(view));
  }

  warmUp(): void {
    if (!this.warm) this.runner.warmUp();
    this.warm = true;
  }

  async dispose(): Promise<void> {
    await this.lab.dispose();
    this.output?.dispose();
  }

  /** The stored experiment is read first, so that the panel does not open on its empty state. */
  private async resume(open: () => void): Promise<void> {
    await this.lab.resume().catch(notifyError);
    open();
  }

  private outputChannel(): vscode.OutputChannel {
    return (this.output ??= vscode.window.createOutputChannel('AggMBFGS Lab'));
  }

  /** The channel comes forward for the first line ever logged; after that it stays where the user puts it. */
  private relayOutput(): void {
    let heading: string | undefined;
    this.lab.on('begin', ({ title }) => (heading = `— ${title}, ${new Date().toTimeString().slice(0, 8)} —`));
    this.lab.once('log', () => this.outputChannel().show(true));
    this.lab.on('log', (text) => {
      if (heading) this.outputChannel().appendLine(heading);
      heading = undefined;
      this.outputChannel().appendLine(text.replace(/\n$/, ''));
    });
  }
}
