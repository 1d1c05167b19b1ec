import { makeTrace } from '../../experiment/trace';
import type { Landscape, Trace } from '../../experiment/types';
import type { Session } from '../lab/session';
import type { ExperimentView, RunPatch, Update } from './messages';
import { runView } from './run-view';

/** Remembers what one page has been sent, so that it gets a snapshot first and only changes after that. */
export class Feed {
  private started = false;
  private session?: Session;
  private landscape?: Landscape;
  private sent: { revision: number; records: number }[] = [];

  next(session: Session | undefined, experiment: ExperimentView | undefined): Update {
    const reset = !this.started || session !== this.session;
    if (reset) this.sent = [];
    const landscapeChanged = reset || session?.landscape !== this.landscape;
    this.started = true;
    this.session = session;
    this.landscape = session?.landscape;

    const runs = (session?.runs ?? []).flatMap((run, index): RunPatch[] => {
      const before = this.sent.at(index);
      if (before?.revision === run.revision) return [];
      const { trace } = run.records;
      this.sent[index] = { revision: run.revision, records: trace.iteration.length };
      return [{ index, view: runView(run), trace: recordsFrom(trace, before?.records ?? 0) }];
    });
    const landscape = landscapeChanged ? (this.landscape ?? null) : undefined;
    return { kind: 'update', reset, experiment, runs, landscape };
  }
}

/** Copies, because a message carries the whole buffer under a view. */
function recordsFrom(trace: Trace, first: number): Trace {
  return makeTrace((name) => trace[name].slice(first));
}
