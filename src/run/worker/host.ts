import type { Channel } from '../channel';
import type { WorkerMessage } from '../job';
import type { RunEvent } from '../protocol';

/** A job's way back to the thread that started it. */
export interface Host {
  readonly channel: Channel;
  post(message: WorkerMessage): void;
  emit(event: RunEvent): void;
}
