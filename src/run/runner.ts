import type { Landscape, RunRequest } from '../experiment/types';
import { Compiler } from '../loader/compiler';
import { Batch, type Watcher } from './batch';
import type { ConsoleTarget } from './job';
import { prepareJobs } from './jobs';
import type { LandscapeRequest } from './protocol';
import { Supervisor } from './supervisor';
import { Threads } from './threads';

const LANDSCAPE_SECONDS = 5;

/** Owns the threads. */
export interface Runner {
  start(requests: RunRequest[], watcher?: Watcher): Pick<Batch, 'runs' | 'stop'>;
  /** Runs the user's code, under a short time limit. Undefined if that fails. */
  sampleLandscape(request: LandscapeRequest): Promise<Landscape | undefined>;
  /** Starts the compiler and a spare thread ahead of a likely run. Runs none of the user's code. */
  warmUp(): void;
  dispose(): Promise<void>;
}

/** `distFolder` holds the built files. */
export function createRunner(distFolder: string, consoleTarget: ConsoleTarget = 'events'): Runner {
  const [compiler, threads] = [new Compiler(distFolder), new Threads(distFolder, consoleTarget)];
  return {
    start: (requests, watcher = {}) => new Batch(requests, watcher, compiler, threads),
    async sampleLandscape({ request, surroundings = {}, region }) {
      const [of] = await prepareJobs([request], () => Promise.resolve(surroundings), compiler);
      if (of.kind === 'none' || of.kind === 'eig') return undefined;
      const overrides = { timeLimit: LANDSCAPE_SECONDS };
      const supervisor = new Supervisor(threads, { kind: 'landscape', of, region, overrides }, () => {});
      await supervisor.outcome;
      return supervisor.landscape;
    },
    warmUp() {
      compiler.warmUp();
      threads.warmUp();
    },
    async dispose() {
      threads.dispose();
      await compiler.dispose();
    },
  };
}
