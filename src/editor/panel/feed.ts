import { makeTrace, traceLength, type TraceBuffer } from '../../experiment/trace';
import type { Landscape, Outcome, Trace } from '../../experiment/types';
import { picturesOf } from '../../report/figures/pictures';
import type { Run } from '../../run/run';
import type { ExperimentView, RunPatch, Update } from '../../shared/messages';
import type { Experiment } from '../experiments/experiment';
import { Survey } from './overview';
import { runView } from './run-view';

/** Remembers what one page has been sent, so that it gets a snapshot first and only changes after that. */
export class Feed {
  /** The run that the user chose in a listing. */
  chosen?: number;
  private started = false;
  private experiment?: Experiment;
  private landscape?: Landscape;
  private surveyed?: { state: string; survey: Survey };
  private sent = new Map<
    number,
    { revision: number; buffer: TraceBuffer; records: number; pictured?: Outcome }
  >();
  private hasDrawn = false;

  /** True if the experiment has begun to have points, and the page has none of them. */
  lacksFirstPoint(experiment: Experiment | undefined): boolean {
    return !(experiment === this.experiment && this.hasDrawn) && hasPoints(experiment);
  }

  next(experiment: Experiment | undefined, view: ExperimentView | undefined): Update {
    const reset = !this.started || experiment !== this.experiment;
    if (reset) {
      this.sent.clear();
      this.chosen = this.surveyed = undefined;
    }
    const landscape =
      reset || experiment?.landscape !== this.landscape ? (experiment?.landscape ?? null) : undefined;
    this.started = true;
    this.experiment = experiment;
    this.landscape = experiment?.landscape;
    this.hasDrawn = hasPoints(experiment);
    if (!experiment) return { kind: 'update', reset, shown: [], runs: [], landscape, overview: null };

    const state = [
      experiment.runs.filter((run) => run.outcome).length,
      experiment.running,
      experiment.title,
    ].join();
    const isNew = state !== this.surveyed?.state;
    const survey = (!isNew && this.surveyed?.survey) || new Survey(experiment);
    this.surveyed = { state, survey };
    const underWay = experiment.runs.findIndex((run) => !run.outcome);
    const shown = survey.around(this.chosen ?? (underWay < 0 ? (view?.best ?? 0) : underWay));
    const runs = shown.flatMap(({ index }) => this.patchOf(experiment.runs[index], index) ?? []);
    // The page forgets the rest too.
    this.sent = new Map(shown.map(({ index }) => [index, this.sent.get(index)!]));
    const overview = isNew ? (survey.overview ?? null) : undefined;
    return { kind: 'update', reset, experiment: view, shown, runs, landscape, overview };
  }

  private patchOf(run: Run, index: number): RunPatch | undefined {
    const before = this.sent.get(index);
    if (before?.revision === run.revision) return undefined;
    const { revision, records: buffer, latest: pictured } = run;
    this.sent.set(index, { revision, buffer, records: traceLength(buffer.trace), pictured });
    const from = before?.buffer === buffer ? before.records : 0;
    const pictures = pictured === before?.pictured ? undefined : picturesOf(pictured);
    return { index, view: runView(run), from, trace: recordsFrom(buffer.trace, from), pictures };
  }
}

function hasPoints(experiment: Experiment | undefined): boolean {
  return experiment?.runs.some((run) => traceLength(run.records.trace) > 0) ?? false;
}

/** Copies, because a message carries the whole buffer under a view. */
function recordsFrom(trace: Trace, first: number): Trace {
  return makeTrace((name) => trace[name].slice(first));
}
