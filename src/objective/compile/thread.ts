// The entry of dist/compiler-thread.js.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { initialize } from 'esbuild-wasm/esm/browser.js';
import { InputError } from '../../base/errors';
import { bundle } from './bundle';
import type { CompileReply, CompileRequest } from './messages';

/** About how many bytes of a function's code V8 runs before it optimises the function: Node 20's default. */
const USUAL_BUDGET = 1_800_000;

// esbuild-wasm's Node API spawns `node`, which the editor's users may not have. Its browser API needs `self`.
Object.assign(globalThis, { self: globalThis });
const binary = readFileSync(join(__dirname, 'esbuild.wasm'));
const wasmModule = withoutOptimising(() => new WebAssembly.Module(binary));
const ready = initialize({ wasmModule, worker: false }).then(rehearse);

/**
 * V8 would spend seconds optimising esbuild's huge functions, and the objective's own optimisation would wait
 * behind them. A module takes its budget when it is made, so the process-wide flag is raised only that long.
 */
function withoutOptimising(compile: () => WebAssembly.Module): WebAssembly.Module {
  // Electron may have frozen V8's flags, and then setting one ends the process.
  if (process.versions.electron) return compile();
  setFlagsFromString(`--wasm-tiering-budget=${2 ** 31 - 1}`);
  try {
    return compile();
  } finally {
    setFlagsFromString(`--wasm-tiering-budget=${USUAL_BUDGET}`);
  }
}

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
