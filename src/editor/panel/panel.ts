import * as vscode from 'vscode';
import { columnShowing } from '../documents';
import type { Experiments } from '../experiments/experiments';
import { lockGroupOnFirstFocus } from '../group-lock';
import type { MethodFiles } from '../method-files';
import { PANEL_TYPE } from '../names';
import { comparedMethods } from '../settings';
import { experimentView } from './experiment-view';
import { Feed } from './feed';
import type { FeedMessage, PageMessage } from '../../shared/messages';
import { pageHtml } from './page';

/** Changes that come sooner than this after a message wait for the next one, but for an experiment's first point. */
const BATCH_MILLISECONDS = 40;
/** A large experiment is sent less often, so that neither the host nor the page spends its time on that. */
const [REST_PER_WORK, RUNS_PER_MILLISECOND] = [10, 1];

/** The Convergence panel: a view of the current experiment. It owns no data. */
export class Panel implements vscode.Disposable {
  private view?: vscode.WebviewPanel;
  /** Set once the page is ready for messages. */
  private feed?: Feed;
  private pause?: NodeJS.Timeout;
  private stale = false;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly experiments: Experiments,
    private readonly methodFiles: MethodFiles,
    private readonly onMessage: (message: PageMessage) => void,
  ) {
    experiments.on('change', () => this.refresh());
  }

  /** Opens or reveals the panel, without covering the file that the user is working on. */
  show(focus = false): void {
    const { activeTabGroup, all } = vscode.window.tabGroups;
    // The walkthrough, for one, runs a file that is in the column beside it.
    const input =
      columnShowing(this.experiments.current?.requests[0]?.path) ??
      columnShowing(this.experiments.current?.requests.find(({ methodFile }) => methodFile)?.methodFile) ??
      activeTabGroup.viewColumn;
    const beside: vscode.ViewColumn =
      input > activeTabGroup.viewColumn ? input + 1 : vscode.ViewColumn.Beside;
    if (!this.view) {
      // `Beside` would take an empty first column, where the next file opened would cover the panel.
      const viewColumn = all.length === 1 && all[0].tabs.length === 0 ? vscode.ViewColumn.Two : beside;
      const place = { viewColumn, preserveFocus: !focus };
      this.adopt(
        vscode.window.createWebviewPanel(PANEL_TYPE, 'Convergence', place, { retainContextWhenHidden: true }),
      );
    } else if (!this.view.visible || focus) {
      const taken: unknown[] = [input, activeTabGroup.viewColumn];
      const covers = !this.view.visible && taken.includes(this.view.viewColumn) && !focus;
      this.view.reveal(covers ? beside : undefined, !focus);
    }
  }

  /** Takes over a new panel, or one that the editor brought back after a reload. */
  adopt(view: vscode.WebviewPanel): void {
    if (this.view) return void view.dispose();
    this.view = view;
    const assets = vscode.Uri.joinPath(this.extension, 'dist', 'webview');
    view.iconPath = vscode.Uri.joinPath(this.extension, 'media', 'icon.png');
    view.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    view.webview.onDidReceiveMessage((message: PageMessage | FeedMessage) => {
      if (message.kind === 'ready') this.feed = new Feed();
      else if (message.kind !== 'choose') return this.onMessage(message);
      else if (this.feed) this.feed.chosen = message.run;
      this.refresh(true);
    });
    lockGroupOnFirstFocus(view);
    view.onDidChangeViewState(() => this.refresh());
    view.onDidDispose(() => (this.view = this.feed = undefined));
    view.webview.html = pageHtml(view.webview, assets);
  }

  /** Leaves the tab open, so that the editor restores it after a reload. */
  dispose(): void {
    clearTimeout(this.pause);
    this.feed = undefined;
  }

  private refresh(atOnce = false): void {
    this.stale = true;
    const experiment = this.experiments.current;
    if (!this.feed || !this.view?.visible) return;
    if (this.pause && !atOnce && !this.feed.lacksFirstPoint(experiment)) return;
    clearTimeout(this.pause);
    this.stale = false;
    const began = performance.now();
    const view = experiment && {
      ...experimentView(experiment, comparedMethods(), this.experiments.unkept.get(experiment)),
      methodFiles: this.methodFiles.known(),
    };
    void this.view.webview.postMessage(this.feed.next(experiment, view));
    const pause = Math.max(
      BATCH_MILLISECONDS,
      REST_PER_WORK * (performance.now() - began),
      experiment?.running ? experiment.runs.length / RUNS_PER_MILLISECOND : 0,
    );
    this.pause = setTimeout(() => {
      this.pause = undefined;
      if (this.stale) this.refresh();
    }, pause);
  }
}
