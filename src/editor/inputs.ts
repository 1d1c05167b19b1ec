import type { RunRequest } from '../run/protocol';
import { contentsApartFromDisk, objectiveSource, uriOf } from './documents';
import type { Request } from './experiments/request';
import { settingsLayer } from './settings';

/** Joins a request with the editor's documents and settings as they are now. */
export async function withInputs(request: Request): Promise<RunRequest> {
  if (request.kind === 'suite') return { ...request, settings: settingsLayer(false) };
  const settings = settingsLayer(request.kind === 'eig', uriOf(request.path));
  if (request.kind === 'eig') {
    return { ...request, settings, contents: await contentsApartFromDisk(request.path), describe: true };
  }
  const { path, ...rest } = request;
  return { ...rest, settings, source: await objectiveSource(path) };
}
