// How VS Code's JavaScript debugger is set up for an objective.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { SCRIPT_NAMES } from '../../loader/module/locator';

const DEBUGGER = 'pwa-node';
/** In milliseconds. On a busy machine the debugger's own 10 s may pass before it attaches or binds a breakpoint. */
const PATIENCE = 60_000;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function launchConfiguration(
  dist: string,
  argument: string,
): Promise<vscode.DebugConfiguration> {
  const port = await freePort();
  const notTheUsers = ['**/node_modules/**', `**/${basename(dirname(dist))}/dist/**`];
  return {
    type: DEBUGGER,
    request: 'launch',
    name: 'Debug Objective',
    program: join(dist, 'editor', 'debuggee.js'),
    args: [argument, String(port)],
    cwd: dist,
    // The editor's own Node. With its version given and a port to attach to, the debugger looks for no other.
    runtimeExecutable: process.execPath,
    nodeVersionHint: parseInt(process.versions.node),
    // The program opens it. Left to choose, the debugger adds --inspect-brk and keeps asking for the process id
    // as Node starts; V8 aborts if a question interrupts that flag's pause.
    attachSimplePort: port,
    env: { ELECTRON_RUN_AS_NODE: '1' },
    experimentalNetworking: 'off',
    // The compiled objective is no file, so the program waits at its start while the breakpoints are bound.
    runtimeSourcemapPausePatterns: [SCRIPT_NAMES.plain],
    outFiles: [],
    resolveSourceMapLocations: ['**', ...notTheUsers.map((pattern) => `!${pattern}`)],
    skipFiles: ['<node_internals>/**', ...notTheUsers],
    timeout: PATIENCE,
    timeouts: { sourceMapCumulativePause: PATIENCE },
    internalConsoleOptions: 'openOnSessionStart',
  };
}

/** Makes the sessions under a launch pause where the user's code throws, and shows their variables. */
export function guideSessions(isLaunch: (session: vscode.DebugSession) => boolean): vscode.Disposable {
  return vscode.debug.registerDebugAdapterTrackerFactory(DEBUGGER, {
    createDebugAdapterTracker(session) {
      if (!session.parentSession || !isLaunch(session.parentSession)) return undefined;
      const seen = new Set<string | undefined>();
      return {
        onDidSendMessage({ command, event }: { command?: string; event?: string }) {
          if (seen.has(command ?? event)) return;
          seen.add(command ?? event);
          // The loader catches the error, so it counts as caught. Ours follows the editor's own choice, which
          // would replace it, and comes before the program runs.
          if (command === 'setExceptionBreakpoints')
            void session.customRequest(command, { filters: ['all'] });
          // The editor opens the view by itself only at a breakpoint.
          if (
            event === 'stopped' &&
            vscode.workspace.getConfiguration('debug').get('openDebug') !== 'neverOpen'
          )
            void vscode.commands.executeCommand('workbench.debug.action.focusVariablesView');
        },
      };
    },
  });
}
