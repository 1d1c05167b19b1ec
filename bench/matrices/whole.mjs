// From a file to its eigenvalue in a fresh process: node whole.mjs ENGINE FILE [THREADS]
import { createRequire } from 'node:module';
import { peakBytes } from '../peak.mjs';

const [engine, file, most] = process.argv.slice(2);
const threads = most && Number(most);
const { readMatrix, solveEigenproblem } = createRequire(import.meta.url)(engine);
const idle = peakBytes();
const began = performance.now();
const matrix = await readMatrix(file, { threads });
const read = (performance.now() - began) / 1000;
const { status, eigenvalue, matvecs } = solveEigenproblem(matrix, { threads });
const seconds = (performance.now() - began) / 1000;
console.log(JSON.stringify({ status, value: eigenvalue, matvecs, read, seconds, bytes: peakBytes() - idle }));
