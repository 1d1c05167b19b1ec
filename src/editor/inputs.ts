import type { RunRequest } from '../experiment/types';
import type { Surroundings } from '../run/protocol';
import { contentsApartFromDisk, unsavedCode, uriOf } from './documents';
import { settingsLayer, suiteSettings } from './settings';

/** The editor's documents and settings as they are now. */
export async function surroundingsOf(request: RunRequest): Promise<Surroundings> {
  const { kind, path, mass, geometric, methodFile, inSuite } = request;
  const isMatrix = kind === 'eig';
  const matrices = isMatrix ? [path, mass, geometric].filter((file) => file !== undefined) : [];
  const contents = await Promise.all(
    matrices.map(async (file) => [file, await contentsApartFromDisk(file)] as const),
  );
  const code = [!isMatrix && path, methodFile].filter((file): file is string => !!file);
  const settings = inSuite
    ? suiteSettings(isMatrix)
    : settingsLayer(isMatrix, path ? uriOf(path) : undefined);
  // A target takes the place of an end of the spectrum, but a setting must not do that to an end that was asked for.
  if (request.overrides.which) delete settings.near;
  return {
    settings,
    unsaved: code.length > 0 ? await unsavedCode(code) : undefined,
    contents: Object.fromEntries(contents),
    describe: !inSuite,
  };
}
