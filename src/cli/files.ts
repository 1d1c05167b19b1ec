// All that a running command has to do with files: guarding its inputs, its shard, resuming, and saving.
import { InputError } from '../base/errors';
import { namedFiles } from '../experiment/output-path';
import { identify, isInShard, parseShard } from '../experiment/shards';
import type { Landscape, PlanSummary, RunRequest, StoredExperiment, StoredRun } from '../experiment/types';
import type { RunEvent } from '../run/protocol';
import type { Flags } from './arguments';
import { Journal } from './journal';
import { checkOutputs, protectInputs, saveOutputs } from './outputs';

export class Files {
  readonly plan: PlanSummary;
  private readonly keys: string[];
  private readonly journal?: Journal;
  private readonly guarded = new Set<string>();
  private landscape?: Landscape;

  constructor(
    private readonly flags: Flags,
    private readonly requests: RunRequest[],
    private readonly snapshot: (plan: PlanSummary) => StoredExperiment,
  ) {
    if (flags.resume && !flags.output)
      throw new InputError('--resume goes on from the file that --output names. Add --output FILE.');
    if (flags.vector && requests.length > 1)
      throw new InputError('--vector saves the vectors of one run. For several, use --output.');
    checkOutputs(flags);
    const { plan, keys } = identify(requests);
    this.keys = keys;
    this.plan = { ...plan, shard: flags.shard === undefined ? undefined : parseShard(flags.shard) };
    this.journal =
      flags.output === undefined ? undefined : new Journal(flags.output, () => this.experiment());
    const named = [...new Set(requests.flatMap(namedFiles))];
    this.guard(named);
    this.note(named);
  }

  includes(index: number): boolean {
    return isInShard(index, this.plan.shard);
  }

  /** The runs that need not be run again, by their number in the plan. */
  async resumed(): Promise<[number, StoredRun][]> {
    if (!this.flags.resume) return [];
    const finished = await this.journal!.finishedRuns(new Set(this.keys));
    return this.keys.flatMap((key, index) =>
      finished.has(key) ? [[index, finished.get(key)!] as [number, StoredRun]] : [],
    );
  }

  /** Throws if a run turns out to read a file that is to be written. */
  watch(event: RunEvent): void {
    if (!('files' in event) || !event.files) return;
    this.guard(event.files);
    if (event.kind === 'started') this.note(event.files);
  }

  saveSoon(): void {
    this.journal?.saveSoon();
  }

  async close(): Promise<void> {
    await this.journal?.close();
  }

  async save(landscape?: Landscape): Promise<void> {
    this.landscape = landscape;
    const experiment = this.experiment();
    if (!this.requests[0].varied && experiment.runs[0]?.outcome.kind === 'none') return;
    await this.journal?.write();
    await saveOutputs(experiment, this.flags);
  }

  private experiment(): StoredExperiment {
    const { runs, ...rest } = this.snapshot(this.plan);
    return {
      ...rest,
      runs: runs.map((run) => ({ ...run, key: this.keys[run.index!] })),
      landscape: this.landscape,
    };
  }

  private guard(inputs: string[]): void {
    protectInputs(
      this.flags,
      inputs.filter((input) => !this.guarded.has(input)),
    );
    for (const input of inputs) this.guarded.add(input);
  }

  /** A lone matrix is not read a second time, for a resumption that is unlikely. */
  private note(inputs: string[]): void {
    if (this.requests.length > 1 || this.requests[0].kind !== 'eig' || this.flags.resume)
      for (const input of inputs) void this.journal?.note(input);
  }
}
