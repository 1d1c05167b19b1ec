// The further starts of a run, side by side on as many threads as pay.
import type { Options } from '../../base/options';
import type { Outcome } from '../../experiment/types';
import { clamped } from '../../objective/layout';
import { Minimization } from '../../objective/minimize';
import type { Share } from '../../drivers/restarts/search';
import type { LoadedObjective } from '../../objective/define';
import type { CutestJob, ObjectiveJob } from '../job';
import { laneCount } from '../side-by-side';
import type { Host } from './host';

/** A thread has to start, load the file and warm up, so it is called on only for this much work. */
const LEAST_SECONDS_A_THREAD = 0.4;
/** Calls on several threads would write to the same files at once. */
const HAS_EFFECTS = /\b(child_process|createWriteStream|(write|append)(File)?Sync|(write|append)File)\b/;

/** What a thread needs to help with another's further starts. */
interface Help {
  options: Options;
  lane: number;
  /** For each start, the lane that has taken it, or 0. */
  claims: Int32Array;
  /** f at x0. A file whose data come from the clock is another function each time that it is loaded. */
  fingerprint: number;
  /** Of the time limit, as `Date.now` counts. */
  deadline?: number;
}

export type MinimizeJob = (ObjectiveJob | CutestJob) & { helps?: Help };

type HelpingOutcome = Outcome & { share?: Share & { calls: number } };

const OWN_LANE = 1;

/** Each thread takes the next start that is free. */
export async function runFurtherStarts(run: Minimization, job: MinimizeJob, host: Host): Promise<void> {
  const { search, objective, options } = run;
  const announce = (): void => {
    const answer = search.provisional();
    if (answer) host.emit({ kind: 'provisional', result: run.resultOf(answer) });
  };
  // A method file may keep state from one start to the next.
  if (run.series.method?.roles.length) return run.runPending(announce);
  const { pending } = search;
  const claims = new Int32Array(new SharedArrayBuffer(4 * (pending.length + 1)));
  const helpers: Promise<HelpingOutcome>[] = [];
  // A limit on evaluations is spent in the order of the starts.
  const mayShare =
    options.maxEvaluations === undefined && !('compiled' in job && HAS_EFFECTS.test(job.compiled.code));
  const { timeLimit } = options;
  const deadline = timeLimit && Date.now() + 1000 * (timeLimit - search.seconds);

  for (const k of pending) {
    if (!search.canGoOn) break;
    const left = pending.length - k + 1;
    const worthwhile = Math.floor((search.secondsPerStart * left) / LEAST_SECONDS_A_THREAD);
    const lanes = mayShare && helpers.length === 0 ? Math.min(laneCount(options), left, worthwhile) : 1;
    const fingerprint = lanes > 1 ? fingerprintOf(objective, options) : NaN;
    for (let lane = OWN_LANE + 1; lane <= lanes; lane++) {
      const helping: MinimizeJob = { ...job, helps: { options, lane, claims, fingerprint, deadline } };
      helpers[lane] = host.delegate(helping);
    }
    if (claim(claims, k, OWN_LANE) && search.runFurther(k)) announce();
  }
  for (const k of pending) claim(claims, k, OWN_LANE);
  for (const lane of new Set(claims)) {
    const share = lane > OWN_LANE ? (await helpers[lane]).share : undefined;
    if (!share) continue;
    search.adopt(share);
    objective.log.calls += share.calls;
  }
  // Those of a thread that has died.
  search.runPending(announce);
}

/** The work of a helping thread. */
export function helpWithStarts(
  objective: LoadedObjective,
  { options, lane, claims, fingerprint, deadline }: Help,
  host: Host,
  cancelled: () => boolean,
): HelpingOutcome {
  host.emit({ kind: 'started', options });
  const timeLimit = deadline && Math.max(0, deadline - Date.now()) / 1000;
  const isSameFunction = Object.is(fingerprintOf(objective, options), fingerprint);
  const { search } = new Minimization(objective, { overrides: { ...options, timeLimit } }, { cancelled });
  // Setting out calls f, and those calls have been counted once already.
  if (objective.strategy) search.start(1);
  objective.log.calls = 0;
  for (const k of isSameFunction ? search.pending : []) {
    if (search.canGoOn && claim(claims, k, lane)) search.runFurther(k);
  }
  return {
    kind: 'none',
    reason: 'cancelled',
    message: 'Its share is done.',
    share: { ...search.share(), calls: objective.log.calls },
  };
}

function claim(claims: Int32Array, k: number, lane: number): boolean {
  return Atomics.compareExchange(claims, k, 0, lane) === 0;
}

/** Left out of `calls`, which must not depend on the number of threads. */
function fingerprintOf(objective: LoadedObjective, options: Options): number {
  const { calls } = objective.log;
  const value = objective.probe(options)(clamped(objective.x0, objective.bounds));
  objective.log.calls = calls;
  return value;
}
