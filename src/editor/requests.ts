import type { RunRequest } from '../run/protocol';
import { contentsApartFromDisk, objectiveSource, uriOf } from './documents';
import type { Job } from './lab/job';
import { settingsLayer } from './settings';

/** Joins a job with the editor's documents and settings as they are now. */
export async function requestFor(job: Job): Promise<RunRequest> {
  if (job.kind === 'suite') return { ...job, settings: settingsLayer(false) };
  const settings = settingsLayer(job.kind === 'eig', uriOf(job.path));
  if (job.kind === 'eig') {
    return { ...job, settings, contents: await contentsApartFromDisk(job.path), describe: true };
  }
  const { path, ...rest } = job;
  return { ...rest, settings, source: await objectiveSource(path) };
}
