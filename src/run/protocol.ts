// A request in, events out: all that the editor and the command line know of a run.
import type { Options } from '../base/options';
import type {
  Landscape,
  MatrixResult,
  Outcome,
  Start,
  SuiteRow,
  SuiteSolver,
  Trace,
} from '../experiment/types';
import type { MatrixSummary } from '../matrix/summary';
import type { MinimizeResult, ObjectiveSource } from '../objective/types';

/** Later wins: `settings`, an objective file's own options, `overrides`. */
export interface OptionLayers {
  settings?: Options;
  overrides?: Options;
}

export interface MinimizeRequest extends OptionLayers {
  kind: 'minimize';
  source: ObjectiveSource;
  exportName?: string;
  start?: Start;
}

export interface EigenRequest extends OptionLayers {
  kind: 'eig';
  path: string;
  /** In place of the file on disk: unsaved text, or a file of a virtual file system. */
  contents?: Uint8Array;
  /** M of K x = λ M x. */
  mass?: { path: string; contents?: Uint8Array };
  /** Also make the sparsity picture and the input's hash, which cost time on a large file. */
  describe?: boolean;
}

export interface SuiteRequest extends OptionLayers {
  kind: 'suite';
  /** CUTEst problems by name, and objective files or folders of them by absolute path. */
  problems: string[];
  solvers: SuiteSolver[];
  starts: 'standard' | 'random';
  /** The folder with the DMN problems' measurements. */
  dataFolder?: string;
}

export type RunRequest = MinimizeRequest | EigenRequest | SuiteRequest;

export interface LandscapeRequest {
  source: ObjectiveSource;
  exportName?: string;
  /** Of the file's random data, so that the picture is of the function that was solved. */
  seed?: number;
  /** For a file whose variables were named only when it was run. */
  start?: Start;
  region:
    | { kind: 'grid'; x1: [number, number]; x2: [number, number] }
    | { kind: 'slice'; start: number[]; solution: number[] };
}

export type RunEvent =
  /** `fraction` runs from 0 to 1 where it is known. */
  | { kind: 'progress'; activity: string; fraction?: number }
  /** The input is read, and the solver starts. `options` are the merged layers, with the seed. */
  | {
      kind: 'started';
      options: Options;
      hash?: string;
      x0?: number[];
      /** The local files that the objective depends on: its imports and its data. */
      files?: string[];
      exportName?: string;
      matrix?: MatrixSummary;
    }
  /** The records since the last such event. */
  | { kind: 'trace'; trace: Trace }
  /** The user's console output, rate-limited. */
  | { kind: 'log'; text: string }
  /** The answer, while its check is still running. */
  | { kind: 'unchecked'; result: MatrixResult }
  /** The answer from x0, while other starts are still being tried. */
  | { kind: 'provisional'; result: MinimizeResult }
  | { kind: 'row'; row: SuiteRow; done: number; total: number };

export interface RunHandle {
  /** Never rejects. No event follows it. */
  outcome: Promise<Outcome>;
  /** Asks the solver for its best point, and ends the thread if that does not come within a moment. */
  stop(): void;
}

/** Owns the threads. `createRunner(folder of the built files)` in runner.ts makes one. */
export interface Runner {
  start(request: RunRequest, onEvent: (event: RunEvent) => void): RunHandle;
  /** Runs the user's code, under a short time limit. Undefined if that fails. */
  sampleLandscape(request: LandscapeRequest): Promise<Landscape | undefined>;
  /** Starts the compiler and a spare thread ahead of a likely run. Runs none of the user's code. */
  warmUp(): void;
  dispose(): Promise<void>;
}
