import type { ExperimentView, RunView, Update } from '../src/shared/messages';
import type { Landscape, Trace } from '../src/experiment/types';
import type { Curve } from '../src/report/figures/convergence';
import type { Pictures } from '../src/report/figures/pictures';
import { Records } from './records';

export interface Run {
  /** Its place in the experiment, which also fixes its colour and dashes. */
  index: number;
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
  runs: Run[] = [];
  /** Runs whose curves the user has switched off. */
  readonly hidden = new Set<number>();
  private records: Records[] = [];
  private picked?: number;
  private pickedValue = 0;

  constructor(private readonly onChange: () => void) {}

  /** The user's pick; else the run under way; else a run added since; else the best of several starts, or the first. */
  get selected(): Run | undefined {
    const underWay = this.runs.find(({ view }) => view.state === 'running');
    return this.runs[this.picked ?? underWay?.index ?? (this.leading || (this.experiment?.best ?? 0))];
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
    const { index, view, outline } = run;
    return {
      label: view.label,
      series: index,
      trace: outline,
      hidden: this.hidden.has(index),
      selected: run === this.selected,
    };
  }

  /** The first run of the latest batch: a comparison leads with AggMBFGS, an added run with itself. */
  private leading = 0;

  apply({ reset, experiment, runs, landscape }: Update): void {
    if (reset) {
      this.runs = [];
      this.records = [];
      this.pickedValue = 0;
      this.hidden.clear();
    }
    const added = runs.some(({ index }) => index >= this.runs.length);
    if (reset || (added && !this.experiment?.running)) {
      this.leading = this.runs.length;
      this.picked = undefined;
    }
    this.experiment = experiment;
    if (landscape !== undefined) this.landscape = landscape ?? undefined;
    for (const { index, view, from, trace: more, pictures = this.runs[index]?.pictures ?? {} } of runs) {
      if (from === 0) this.records[index] = new Records();
      const records = this.records[index];
      records.append(more);
      const { trace, outline, aggregations } = records;
      this.runs[index] = { index, view, trace, outline, aggregations, pictures };
    }
    this.onChange();
  }

  select(index: number): void {
    this.picked = index;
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
