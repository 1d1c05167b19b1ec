// From files to their lowest modes in a fresh process: node lowest.mjs ENGINE COUNT STIFFNESS [MASS]
import { createRequire } from 'node:module';
import { peakBytes } from '../peak.mjs';

const [engine, count, stiffnessFile, massFile] = process.argv.slice(2);
const { readMatrix, solveEigenproblem } = createRequire(import.meta.url)(engine);
const idle = peakBytes();
const began = performance.now();
const mass = massFile && (await readMatrix(massFile));
const stiffness = await readMatrix(stiffnessFile);
const { status, eigenvalues, countProved } = solveEigenproblem(
  stiffness,
  { which: 'smallest', count: Number(count) },
  {},
  mass,
);
const seconds = (performance.now() - began) / 1000;
const order = stiffness.rows;
console.log(
  JSON.stringify({ status, values: eigenvalues, countProved, order, seconds, bytes: peakBytes() - idle }),
);
