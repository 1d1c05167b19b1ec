// Requests in, runs out: all that the editor, the command line and the library know of running.
import type { Options } from '../base/options';
import type { MatrixResult, RunRequest, Trace } from '../experiment/types';
import type { MatrixSummary } from '../matrix/summary';
import type { MinimizeResult } from '../objective/types';

/** What the editor knows of a run's inputs, beyond the files on disk. */
export interface Surroundings {
  /** They give way to a file's own options, and to the request's. */
  settings?: Options;
  /** Unsaved text by absolute path, for the code and its imports and data. */
  unsaved?: Record<string, string>;
  /** Matrices by path, in place of the disk: unsaved text, or files of a virtual file system. */
  contents?: Record<string, Uint8Array | undefined>;
  /** Also make a matrix's sparsity picture and hash, which cost time on a large file. */
  describe?: boolean;
}

export type LandscapeRegion =
  | { kind: 'grid'; x1: [number, number]; x2: [number, number] }
  | { kind: 'slice'; start: number[]; solution: number[] };

export interface LandscapeRequest {
  request: RunRequest;
  surroundings?: Surroundings;
  region: LandscapeRegion;
}

export type RunEvent =
  /** `fraction` runs from 0 to 1 where it is known. */
  | { kind: 'progress'; activity: string; fraction?: number }
  /** The run reads these files: its code, its imports and its data. */
  | { kind: 'files'; files: string[] }
  /** The input is read, and the solver starts. `options` are all that it has. */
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
  | { kind: 'provisional'; result: MinimizeResult };
