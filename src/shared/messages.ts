// All that passes between the host and the panel's page. Results travel as text, since a webview's
// messages turn NaN and Infinity into null outside typed arrays.
import type { Options } from '../base/options';
import type { OverviewKind } from '../report/figures/overview';
import type { Sweep } from '../report/figures/sweep-values';
import type { Pictures } from '../report/figures/pictures';
import type { Plane } from '../report/figures/plane';
import type { FigureFormat } from '../report/figures/render';
import type { Figure } from '../report/figures/types';
import type { Presentation, TitledTable } from '../report/presentation';
import type { Measure } from '../report/comparison/compare';
import type { Profile } from '../report/comparison/profiles';
import type { Table } from '../report/table';
import type { Landscape, Trace } from '../experiment/types';
import type { MatrixSummary } from '../matrix/summary';
import type { Status } from '../solver/types';

export type RunState = Status | 'running' | 'refused';

/** The runs that have ended, taken together. */
export interface Overview {
  /** The figures on offer, the leading one first. */
  kinds: OverviewKind[];
  sweep?: Sweep;
  profiles?: Record<Measure, Profile[]>;
  dataProfiles?: Profile[];
  summary?: TitledTable;
  /** Several fits, with their ΔAIC. */
  curves?: Table;
  /** The runs that ended at a higher minimum than another. */
  higher: number[];
  /** For under the runs' table. */
  notes: string[];
  listing?: Listing;
}

/** A suite's or a large sweep's table. With one, the page holds only the runs of the chosen row. */
export interface Listing extends Pick<RunView, 'state' | 'stateLabel'> {
  /** Who solved how many. */
  scores: string[];
  /** The stopping rule, and what did not run. */
  notes: string[];
  table: Table;
  /** Beside the table's rows: their runs, method by method, with −1 for one that has not ended. */
  rows: number[][];
  /** Each says which of the table's columns it shows. */
  tabs: { name: string; columns: boolean[] }[];
  /** The runs' faults and warnings. */
  remarks: string[];
}

export interface RunView {
  label: string;
  kind: 'minimize' | 'eig';
  /** Or the name of a CUTEst problem. */
  path: string;
  isCutest: boolean;
  options: Options;
  state: RunState;
  stateLabel: string;
  progress?: { activity: string; fraction?: number };
  answer?: Presentation;
  message?: string;
  warnings: string[];
  /** The fault's place, as in "model.ts:12". */
  location?: string;
  /** The text of the button that mends the fault. */
  remedy?: string;
  /** This run's row of the results table. */
  cells: Partial<Record<Column, string>>;
  /** Where f first threw or was NaN, which is where the debugger can start. */
  faultPoint?: string;
  plane?: Plane;
  matrix?: MatrixSummary;
  partner?: Partner;
}

export type Column =
  | 'order'
  | 'value'
  | 'x'
  | 'residual'
  | 'error'
  | 'iterations'
  | 'evaluations'
  | 'review'
  | 'calls'
  | 'rate'
  | 'aggregations'
  | 'time';

export interface ExperimentView {
  id: string;
  kind: 'minimize' | 'eig' | 'suite';
  title: string;
  subtitle: string;
  running: boolean;
  /** An input has changed since it ran. */
  outdated: boolean;
  repeatable: boolean;
  notices: string[];
  /** About all the runs together. */
  tables: TitledTable[];
  /** Of runs from several starts, the one that found the best minimum. */
  best?: number;
  /** The share of its runs that have ended, while there are several. */
  progress?: number;
  /** Names of our methods, and paths of method files. */
  comparedMethods: string[];
  methodFiles?: { path: string; label: string }[];
}

export interface ShownRun {
  /** Its place in the experiment. */
  index: number;
  /** Picks its colour, dashes and marker. */
  series: number;
}

export interface RunPatch {
  index: number;
  view: RunView;
  /** How many of the records already sent come before these. It is 0 again once a long trace has been thinned. */
  from: number;
  trace: Trace;
  /** Left out when they have not changed. */
  pictures?: Pictures;
}

/** A snapshot when `reset` is set, and otherwise what changed since the last message. */
export interface Update {
  kind: 'update';
  reset: boolean;
  experiment?: ExperimentView;
  /** All the runs that the page is to hold. `runs` has those of them that changed. */
  shown: ShownRun[];
  runs: RunPatch[];
  /** Each is left out when it has not changed, and null when there is none any more. */
  landscape?: Landscape | null;
  overview?: Overview | null;
}

/** Changes to a run's options. Null takes an option back to its default. */
export type OptionChanges = { [Name in keyof Options]?: Options[Name] | null };

/** What the second file of a pair of matrices is taken as. */
export type Partner = 'mass' | 'geometric';

export type QuestionChange = Pick<OptionChanges, 'count' | 'near'> & { partner?: Partner };

export type Variation =
  | { kind: 'again' }
  | { kind: 'compare'; methods: string[] }
  | { kind: 'sweep'; sizes: number[] }
  | { kind: 'starts'; count: number };

export type ExportFormat = 'experiment' | 'trace' | 'csv' | 'markdown' | 'latex';
export type RunAction =
  'reveal' | 'remedy' | 'debug' | 'copy' | 'insert' | 'saveVector' | 'saveFit' | 'anotherCurve';
export type PanelCommand =
  | 'newObjective'
  | 'fitData'
  | 'exampleMatrix'
  | 'runSuite'
  | 'openExperiment'
  | 'showHistory'
  | 'sweep'
  | 'newMethod'
  | 'copyAsCommand';

/** These concern only what the page is sent. */
export type FeedMessage = { kind: 'ready' } | { kind: 'choose'; run: number };

export type PageMessage =
  | { kind: 'stop' }
  | { kind: 'run'; run: number; changes: OptionChanges; variation: Variation }
  | { kind: 'question'; change: QuestionChange }
  | { kind: 'act'; run: number; action: RunAction }
  | { kind: 'point'; run: number; line: number }
  | { kind: 'export'; format: ExportFormat }
  | { kind: 'figure'; name: string; format: FigureFormat; figure: Figure }
  | { kind: 'image'; name: string; base64: string }
  | { kind: 'command'; command: PanelCommand };
