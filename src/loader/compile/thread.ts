// The entry of dist/compiler-thread.js. A run's thread may also require it, for `compileImport`.
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../../base/errors';
import type { FileSource, ImportKind } from '../types';
import { bundle, bundleImport } from './bundle';
import type { CompileReply, CompileRequest } from './messages';

export function compileImport(
  importer: FileSource,
  specifier: string,
  kind: ImportKind,
): ReturnType<typeof bundleImport> {
  return bundleImport(importer, specifier, kind, __dirname);
}

/** The first compilation is the slow one, so a thread that is started early makes it before anyone waits. */
function rehearse(): void {
  const path = join(__dirname, 'rehearsal.ts');
  const text = 'export function f(x: number[]) { for (const v of x) if (v < 1) return v ** 2; }';
  bundle({ path, unsaved: { [path]: text } }, __dirname);
}

function answer({ id, source }: CompileRequest): CompileReply {
  try {
    return { id, kind: 'compiled', compiled: bundle(source, __dirname) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { id, kind: 'refused', message: error.message, location: error.location };
  }
}

if (require.main === module) {
  if ((workerData as { rehearse: boolean }).rehearse) rehearse();
  parentPort?.on('message', (request: CompileRequest) => parentPort?.postMessage(answer(request)));
}
