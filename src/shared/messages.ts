// All that passes between the host and the panel's page. Results travel as text, since a webview's
// messages turn NaN and Infinity into null outside typed arrays.
import type { Method, Options } from '../base/options';
import type { Profile, ProfileMeasure } from '../experiment/profiles';
import type { Table } from '../experiment/table';
import type { Landscape, Trace } from '../experiment/types';
import type { MatrixSummary } from '../matrix/summary';
import type { Status } from '../solver/types';

export type RunState = Status | 'running' | 'refused';

export interface SuiteView {
  table: Table;
  profiles: Record<ProfileMeasure, Profile[]>;
  /** One line for each solver. */
  scores: string[];
  /** One line for each run that was skipped or did not converge. */
  notes: string[];
}

export interface RunView {
  label: string;
  path: string;
  options: Options;
  state: RunState;
  stateLabel: string;
  progress?: { activity: string; fraction?: number };
  /** `settled` is false for anything but a converged value. */
  answer?: { symbol: string; value: string; caption: string[]; settled: boolean };
  message?: string;
  warnings: string[];
  /** The Krylov check's verdict. */
  reference?: string;
  /** The fault's place, as in "model.ts:12". */
  location?: string;
  /** The text of the button that mends the fault. */
  remedy?: string;
  /** This run's row of the results table. */
  cells: Partial<Record<Column, string>>;
  /** The first components of x, in full. */
  solution?: { size: number; head: string[] };
  matrix?: MatrixSummary;
  hasVector?: boolean;
  suite?: SuiteView;
}

export type Column =
  'order' | 'value' | 'x' | 'residual' | 'error' | 'iterations' | 'evaluations' | 'aggregations' | 'time';

export interface ExperimentView {
  id: string;
  kind: 'minimize' | 'eig' | 'suite';
  title: string;
  subtitle: string;
  running: boolean;
  repeatable: boolean;
  notices: string[];
  /** For runs from several starts. */
  minima?: Table;
  comparedMethods: Method[];
}

export interface RunPatch {
  index: number;
  view: RunView;
  /** The records that follow those already sent. */
  trace: Trace;
}

/** A snapshot when `reset` is set, and otherwise what changed since the last message. */
export interface Update {
  kind: 'update';
  reset: boolean;
  experiment?: ExperimentView;
  runs: RunPatch[];
  /** Left out when it has not changed; null when there is none any more. */
  landscape?: Landscape | null;
}

/** Changes to a run's options. Null takes an option back to its default. */
export type OptionChanges = { [Name in keyof Options]?: Options[Name] | null };

export type Variation =
  | { kind: 'again' }
  | { kind: 'compare'; methods: Method[] }
  | { kind: 'sweep'; sizes: number[] }
  | { kind: 'starts'; count: number };

export type ExportFormat = 'experiment' | 'trace' | 'csv' | 'markdown' | 'latex';
export type RunAction = 'reveal' | 'remedy' | 'copy' | 'insert' | 'saveVector';
export type PanelCommand = 'newObjective' | 'exampleMatrix' | 'runSuite' | 'openExperiment' | 'showHistory';

export type PageMessage =
  | { kind: 'ready' }
  | { kind: 'stop' }
  | { kind: 'run'; run: number; changes: OptionChanges; variation: Variation }
  | { kind: 'act'; run: number; action: RunAction }
  | { kind: 'export'; format: ExportFormat }
  | { kind: 'image'; name: string; base64: string }
  | { kind: 'command'; command: PanelCommand };
