import { setTimeout as sleep } from 'node:timers/promises';

/** How long any one thing may take to appear. Generous, since a wait that succeeds ends at once. */
export const PATIENCE = 60_000;

/** Retries `check` until it stops throwing, and returns its value. */
export async function eventually(check) {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}
