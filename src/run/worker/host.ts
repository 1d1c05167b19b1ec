import type { Outcome } from '../../experiment/types';
import type { Channel } from '../channel';
import type { Job, WorkerMessage } from '../job';
import type { RunEvent } from '../protocol';

/** A job's way back to the thread that started it. */
export interface Host {
  readonly channel: Channel;
  post(message: WorkerMessage): void;
  emit(event: RunEvent): void;
  /** Runs a job on a further thread, which ends with this one. Never rejects. Its events are dropped. */
  delegate(job: Job): Promise<Outcome>;
}
