// The entry of dist/compiler-thread.js.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { initialize } from 'esbuild-wasm/esm/browser.js';
import { InputError } from '../../base/errors';
import { bundle } from './bundle';
import type { CompileReply, CompileRequest } from './messages';

// esbuild-wasm's Node API spawns `node`, which the editor's users may not have. Its browser API needs `self`.
Object.assign(globalThis, { self: globalThis });
const wasmModule = new WebAssembly.Module(readFileSync(join(__dirname, 'esbuild.wasm')));
const ready = initialize({ wasmModule, worker: false }).then(rehearse);

/** The first build is the slow one, so a thread that is started early makes it before anyone waits. */
async function rehearse(): Promise<void> {
  if (!(workerData as { rehearse: boolean }).rehearse) return;
  const path = join(__dirname, 'rehearsal.ts');
  const text = 'export function f(x: number[]) { for (const v of x) if (v < 1) return v ** 2; }';
  await bundle({ path, unsaved: { [path]: text } }, __dirname);
}

async function answer({ id, source }: CompileRequest): Promise<CompileReply> {
  await ready;
  try {
    return { id, kind: 'compiled', compiled: await bundle(source, __dirname) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { id, kind: 'refused', message: error.message, location: error.location };
  }
}

parentPort?.on('message', (request: CompileRequest) => {
  void answer(request).then((reply) => parentPort?.postMessage(reply));
});
