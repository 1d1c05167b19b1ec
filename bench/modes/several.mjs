// From files to several eigenvalues in a fresh process: node several.mjs ENGINE OPTIONS-AS-JSON MATRIX [MASS]
import { createRequire } from 'node:module';
import { peakBytes } from '../peak.mjs';

const [engine, options, matrixFile, massFile] = process.argv.slice(2);
const { readMatrix, solveEigenproblem } = createRequire(import.meta.url)(engine);
const idle = peakBytes();
const began = performance.now();
const mass = massFile && (await readMatrix(massFile));
const matrix = await readMatrix(matrixFile);
const { status, eigenvalues, countProved, matvecs } = solveEigenproblem(
  matrix,
  JSON.parse(options),
  {},
  mass,
);
const seconds = (performance.now() - began) / 1000;
const values = eigenvalues.toSorted((a, b) => a - b);
console.log(JSON.stringify({ status, values, countProved, matvecs, seconds, bytes: peakBytes() - idle }));
