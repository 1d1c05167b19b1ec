import { makeTrace, traceLength, type TraceBuffer } from '../../experiment/trace';
import type { Landscape, Outcome, Trace } from '../../experiment/types';
import type { Experiment } from '../experiments/experiment';
import type { ExperimentView, RunPatch, Update } from '../../shared/messages';
import { picturesOf } from '../../report/figures/pictures';
import { runView } from './run-view';

/** Remembers what one page has been sent, so that it gets a snapshot first and only changes after that. */
export class Feed {
  private started = false;
  private experiment?: Experiment;
  private landscape?: Landscape;
  private sent: { revision: number; buffer: TraceBuffer; records: number; pictured?: Outcome }[] = [];

  /** True if the experiment has begun to have points, and the page has none of them. */
  lacksFirstPoint(experiment: Experiment | undefined): boolean {
    const drawn = experiment === this.experiment && this.sent.some(({ records }) => records > 0);
    return !drawn && (experiment?.runs.some((run) => traceLength(run.records.trace) > 0) ?? false);
  }

  next(experiment: Experiment | undefined, view: ExperimentView | undefined): Update {
    const reset = !this.started || experiment !== this.experiment;
    if (reset) this.sent = [];
    const landscapeChanged = reset || experiment?.landscape !== this.landscape;
    this.started = true;
    this.experiment = experiment;
    this.landscape = experiment?.landscape;

    const runs = (experiment?.runs ?? []).flatMap((run, index): RunPatch[] => {
      const before = this.sent.at(index);
      if (before?.revision === run.revision) return [];
      const { trace } = run.records;
      const pictured = run.latest;
      const pictures = pictured === before?.pictured ? undefined : picturesOf(pictured);
      this.sent[index] = {
        revision: run.revision,
        buffer: run.records,
        records: trace.iteration.length,
        pictured,
      };
      const from = before?.buffer === run.records ? before.records : 0;
      return [{ index, view: runView(run), from, trace: recordsFrom(trace, from), pictures }];
    });
    const landscape = landscapeChanged ? (this.landscape ?? null) : undefined;
    return { kind: 'update', reset, experiment: view, runs, landscape };
  }
}

/** Copies, because a message carries the whole buffer under a view. */
function recordsFrom(trace: Trace, first: number): Trace {
  return makeTrace((name) => trace[name].slice(first));
}
