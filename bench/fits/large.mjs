// One large fit in a fresh process, as a run has it, and then again with the code warm.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { peakBytes } from '../peak.mjs';

const [enginePath, path] = process.argv.slice(2);
const { Compiler, loadObjective, solveObjective } = createRequire(import.meta.url)(enginePath);
const compiler = new Compiler(resolve('dist'));
const compiled = await compiler.compile({ path });
await compiler.dispose();

const idle = peakBytes();
const objective = await loadObjective(compiled);
const { status, seconds, x, standardErrors } = solveObjective(objective, { restarts: 0 });
const bytes = peakBytes() - idle;
const warm = solveObjective(objective, { restarts: 0 }).seconds;
console.log(JSON.stringify({ status, seconds, warm, bytes, x, errors: standardErrors }));
