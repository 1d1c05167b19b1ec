// How VS Code's JavaScript debugger is set up for an objective.
import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { SCRIPT_NAMES } from '../../objective/module/locator';

const DEBUGGER = 'pwa-node';

export function launchConfiguration(dist: string, argument: string): vscode.DebugConfiguration {
  const notTheUsers = ['**/node_modules/**', `**/${basename(dirname(dist))}/dist/**`];
  return {
    type: DEBUGGER,
    request: 'launch',
    name: 'Debug Objective',
    program: join(dist, 'editor', 'debuggee.js'),
    args: [argument],
    cwd: dist,
    // The editor's own Node. With its version given and a port to attach to, the debugger looks for no other.
    runtimeExecutable: process.execPath,
    nodeVersionHint: parseInt(process.versions.node),
    attachSimplePort: 0,
    env: { ELECTRON_RUN_AS_NODE: '1' },
    experimentalNetworking: 'off',
    // The compiled objective is no file, so the program waits at its start while the breakpoints are bound.
    runtimeSourcemapPausePatterns: [SCRIPT_NAMES.plain],
    outFiles: [],
    resolveSourceMapLocations: ['**', ...notTheUsers.map((pattern) => `!${pattern}`)],
    skipFiles: ['<node_internals>/**', ...notTheUsers],
    internalConsoleOptions: 'openOnSessionStart',
  };
}

/**
 * Makes a session pause where the user's code throws. To the debugger such an error counts as caught, by the
 * loader, and ticking "Caught Exceptions" would reach the user's other sessions.
 */
export function stopWhereThrown(isRoot: (session: vscode.DebugSession) => boolean): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory(DEBUGGER, {
    createDebugAdapterTracker(session) {
      if (!session.parentSession || !isRoot(session.parentSession)) return undefined;
      let asked = false;
      return {
        // After the editor's own choice, which would replace ours, and before the program runs.
        onDidSendMessage({ type, command }: { type: string; command?: string }) {
          if (asked || type !== 'response' || command !== 'setExceptionBreakpoints') return;
          asked = true;
          void session.customRequest('setExceptionBreakpoints', { filters: ['all'] });
        },
      };
    },
  });
}
