import type { RunRequest } from '../run/protocol';
import { contentsApartFromDisk, objectiveSource, uriOf } from './documents';
import type { Request } from './experiments/request';
import { settingsLayer, suiteSettings } from './settings';

/** Joins a request with the editor's documents and settings as they are now. */
export async function withInputs(request: Request): Promise<RunRequest> {
  if (request.kind === 'suite') return { ...request, settings: suiteSettings() };
  const settings = settingsLayer(request.kind === 'eig', uriOf(request.path));
  if (request.kind === 'eig') {
    const mass =
      request.mass === undefined
        ? undefined
        : { path: request.mass, contents: await contentsApartFromDisk(request.mass) };
    return {
      ...request,
      settings,
      mass,
      contents: await contentsApartFromDisk(request.path),
      describe: true,
    };
  }
  const { path, ...rest } = request;
  return { ...rest, settings, source: await objectiveSource(path) };
}
