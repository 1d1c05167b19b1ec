import type { ExperimentView, Overview, RunView, ShownRun, Update } from '../src/shared/messages';
import type { Landscape, Trace } from '../src/experiment/types';
import type { Curve } from '../src/report/figures/convergence';
import type { Pictures } from '../src/report/figures/pictures';
import { Records } from './records';

export interface Run extends ShownRun {
  view: RunView;
  trace: Trace;
  outline: Trace;
  aggregations: Records['aggregations'];
  pictures: Pictures;
}

/** The page's copy of the experiment, and what the user has picked in it. */
export class Model {
  experiment?: ExperimentView;
  landscape?: Landscape;
  overview?: Overview;
  /** All of the experiment's, or with a listing those of the chosen row. */
  runs: Run[] = [];
  /** Runs whose curves the user has switched off. */
  readonly hidden = new Set<number>();
  /** The run that the user chose. */
  picked?: number;
  /** Set while the user waits to see the curves of that run. */
  wantsCurves = false;
  private records = new Map<number, Records>();
  private pickedValue = 0;

  constructor(
    private readonly onChange: () => void,
    /** Asks the host for the runs around one of a listing. */
    private readonly request?: (run: number) => void,
  ) {}

  /** The user's pick; else the run under way; else a run added since; else the best of several starts, or the first. */
  get selected(): Run | undefined {
    const { runs, experiment } = this;
    const numbered = (wanted?: number): Run | undefined => runs.find(({ index }) => index === wanted);
    const underWay = runs.find(({ view }) => view.state === 'running');
    return numbered(this.picked) ?? underWay ?? numbered(this.leading || experiment?.best) ?? runs.at(0);
  }

  /** Which of the selected run's eigenvalues has its vector on show. */
  get selectedValue(): number {
    return this.pickedValue < (this.selected?.pictures.spectrum?.real.length ?? 0) ? this.pickedValue : 0;
  }

  /** The runs to chart. Curves of different matrices say nothing about each other, so one file at a time. */
  get charted(): Run[] {
    const path = this.selected?.view.path;
    return this.runs.filter((run) => run.view.path === path);
  }

  curveOf(run: Run): Curve {
    const { index, series, view, outline } = run;
    return {
      label: view.label,
      series,
      trace: outline,
      hidden: this.hidden.has(index),
      selected: run === this.selected,
    };
  }

  /** The first run of the latest batch: a comparison leads with AggMBFGS, an added run with itself. */
  private leading = 0;

  apply({ reset, experiment, shown, runs, landscape, overview }: Update): void {
    if (reset) {
      this.runs = [];
      this.pickedValue = 0;
      this.hidden.clear();
    }
    if (landscape !== undefined) this.landscape = landscape ?? undefined;
    if (overview !== undefined) this.overview = overview ?? undefined;
    const added = !this.overview?.listing && shown.length > this.runs.length;
    if (reset || (added && !this.experiment?.running)) {
      this.leading = this.runs.length;
      this.picked = undefined;
    }
    this.experiment = experiment;
    const held = new Map(this.runs.map((run) => [run.index, run]));
    const patches = new Map(runs.map((patch) => [patch.index, patch]));
    this.records = new Map(
      shown.map(({ index }) => [
        index,
        (patches.get(index)?.from !== 0 && this.records.get(index)) || new Records(),
      ]),
    );
    this.runs = shown.map(({ index, series }) => {
      const [before, patch, records] = [held.get(index)!, patches.get(index), this.records.get(index)!];
      if (!patch) return before.series === series ? before : { ...before, series };
      records.append(patch.trace);
      const { trace, outline, aggregations } = records;
      return {
        index,
        series,
        view: patch.view,
        trace,
        outline,
        aggregations,
        pictures: patch.pictures ?? before?.pictures ?? {},
      };
    });
    this.onChange();
  }

  /** `wantsCurves` scrolls to them, once they have come. */
  select(index: number, wantsCurves = false): void {
    this.picked = index;
    this.wantsCurves = wantsCurves;
    if (this.overview?.listing) this.request?.(index);
    this.onChange();
  }

  selectValue(index: number): void {
    this.pickedValue = index;
    this.onChange();
  }

  toggleCurve(index: number): void {
    if (!this.hidden.delete(index)) this.hidden.add(index);
    this.onChange();
  }
}

/** A part of the page. `render` may be called many times a second, and keeps what has not changed. */
export interface View {
  readonly element: HTMLElement;
  render(): void;
}
