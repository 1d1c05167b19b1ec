// Wires the commands to the experiments and the panel. Loaded by the first command, or when an objective is first shown.
import { join } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../base/errors';
import { resultJson } from '../experiment/result-json';
import { createRunner, type Runner } from '../run/runner';
import { openExperiment, pickRecent } from './commands/reopen';
import { exampleData } from './commands/example-data';
import { exportAs } from './commands/export';
import { fitData } from './commands/fit/wizard';
import { METHOD_TEMPLATES, OBJECTIVE_TEMPLATES, openTemplate } from './commands/templates';
import { copyAsCommand } from './commands/copy-command';
import { locateInputs } from './commands/locate-inputs';
import { fingerprintOf, watchInputs } from './changed-inputs';
import { MethodFiles } from './method-files';
import type { Experiment } from './experiments/experiment';
import { rerunOnSave } from './commands/rerun-on-save';
import { RunCommands } from './commands/run';
import { asUri } from './commands/target';
import { chooseSuite } from './commands/suite';
import { debugMethod, debugObjective } from './debug/debug';
import { reportDiagnostics } from './diagnostics';
import { History } from './experiments/history';
import { Experiments } from './experiments/experiments';
import { requiringTrust } from './experiments/trust';
import type { CommandName } from './names';
import { messageOf, notifyError } from './notify';
import { answerPage } from './panel/actions';
import { Panel } from './panel/panel';
import { surroundingsOf } from './inputs';
import { watchMoves } from './moved-documents';
import { showActivity } from './status-item';

export class Commands {
  private readonly runner: Runner;
  private readonly experiments: Experiments;
  private readonly panel: Panel;
  private readonly handlers: Record<CommandName, (given: unknown[]) => unknown>;
  private output?: vscode.OutputChannel;
  private warm = false;

  constructor(context: vscode.ExtensionContext) {
    const storage = context.storageUri ?? context.globalStorageUri;
    const examples = vscode.Uri.joinPath(context.extensionUri, 'examples');
    this.runner = createRunner(context.asAbsolutePath('dist'));
    const experiments = new Experiments(
      this.runner,
      requiringTrust(surroundingsOf, () => vscode.workspace.isTrusted),
      new History(join(storage.fsPath, 'history')),
      fingerprintOf,
    );
    const methodFiles = new MethodFiles(() => experiments.emit('change'));
    const panel = new Panel(
      context.extensionUri,
      experiments,
      methodFiles,
      (message) => void answerPage(experiments, run, message).catch(notifyError),
    );
    const run: RunCommands = new RunCommands(experiments, panel, methodFiles);
    this.experiments = experiments;
    this.panel = panel;

    this.handlers = {
      largestEigenvalue: (given) => run.largestEigenvalue(given),
      fitData: async (given) => {
        const objective = await fitData(given);
        return objective ? run.single('minimize', [objective]) : resultJson();
      },
      lowestModes: (given) => run.lowestModes(given),
      runObjective: (given) => run.single('minimize', given),
      runWithMethod: (given) => run.withMethod(given),
      compareMethods: (given) => run.compare(given),
      compareChosenMethods: (given) => run.compare(given, true),
      sweep: (given) => run.sweep(given),
      sweepMemory: (given) => run.sweepMemory(given),
      raceMethod: (given) => run.race(given),
      runMethodOn: (given) => run.methodOn(given, examples),
      debugMethod: (given) => debugMethod(given, experiments.current, examples),
      newMethod: ([template]) => openTemplate(examples, METHOD_TEMPLATES, template),
      copyAsCommand: async () => copyAsCommand(await this.shown()),
      multiStart: (given) => run.fromSeveralStarts(given),
      runSuite: async ([given]) => run.launch(await chooseSuite(given, methodFiles)),
      exampleMatrix: () => run.single('eig', [vscode.Uri.joinPath(examples, 'laplacian.mtx')]),
      exampleData: async () => this.handlers.fitData([await exampleData(examples, context.globalStorageUri)]),
      debugObjective: (given) => debugObjective(given),
      stop: () => experiments.stopAll(),
      showPanel: () => this.resume(() => panel.show(true)),
      showHistory: async () => (await pickRecent(experiments)) && panel.show(),
      showOutput: () => this.outputChannel().show(true),
      newObjective: ([template]) => openTemplate(examples, OBJECTIVE_TEMPLATES, template),
      openExperiment: async ([file]) => (await openExperiment(experiments, file)) && panel.show(),
      saveExperiment: async ([file]) => exportAs(await this.shown(), 'experiment', asUri(file)),
    };
    this.relayOutput();
    context.subscriptions.push(
      panel,
      reportDiagnostics(experiments),
      showActivity(experiments),
      rerunOnSave(experiments),
      methodFiles,
      watchInputs(experiments),
      watchMoves((from, to) => void experiments.follow(from, to)),
    );
  }

  /** Never rejects: a refusal is shown to the user, and resolves as a failed result. */
  async execute(name: CommandName, given: unknown[]): Promise<unknown> {
    try {
      return await this.handlers[name](given);
    } catch (error) {
      notifyError(error);
      return resultJson({ kind: 'none', reason: 'refused', message: messageOf(error) });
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
    await this.experiments.dispose();
    this.output?.dispose();
  }

  private async shown(): Promise<Experiment> {
    await this.experiments.resume();
    const { current } = this.experiments;
    if (!current) throw new InputError('There is no experiment yet. Run something first.');
    await locateInputs(current, false);
    return current;
  }

  /** The stored experiment is read first, so that the panel does not open on its empty state. */
  private async resume(open: () => void): Promise<void> {
    await this.experiments.resume().catch(notifyError);
    open();
  }

  private outputChannel(): vscode.OutputChannel {
    return (this.output ??= vscode.window.createOutputChannel('AggMBFGS Lab'));
  }

  /** The channel comes forward for the first line ever logged; after that it stays where the user puts it. */
  private relayOutput(): void {
    let heading: string | undefined;
    this.experiments.on(
      'begin',
      ({ title }) => (heading = `— ${title}, ${new Date().toTimeString().slice(0, 8)} —`),
    );
    this.experiments.once('log', () => this.outputChannel().show(true));
    this.experiments.on('log', (text) => {
      if (heading) this.outputChannel().appendLine(heading);
      heading = undefined;
      this.outputChannel().appendLine(text.replace(/\n$/, ''));
    });
  }
}
