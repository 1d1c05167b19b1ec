import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

/** A file name that would run, or at least change the page, if it were ever taken for HTML. */
export const HTML_NAME = `<img src=x onerror=document.title='run'>.mtx`;

/** Fills a folder with the sample files, and with those that are better made than committed. */
export function makeWorkspace(folder) {
  mkdirSync(folder, { recursive: true });
  cpSync('test/editor/workspace', folder, { recursive: true });
  const write = (name, contents) => writeFileSync(join(folder, name), contents);
  write('saved.aggmbfgs.json', '');
  write('path.mtx', pathLaplacian(60));
  write('lumps.mtx', diagonal(60, 4));
  write('ring.mtx', ringWalk(12));
  write('zipped.mtx.gz', gzipSync(pathLaplacian(30)));
  write('syntax.ts', 'export const x0 = [1];\nexport function f(x: number[]) {\n  return x[0] * ;\n}\n');
  if (process.platform !== 'win32') write(HTML_NAME, readFileSync(join(folder, 'small.mtx')));
  return folder;
}

function diagonal(n, value) {
  const entries = Array.from({ length: n }, (_, i) => `${i + 1} ${i + 1} ${value}\n`);
  return `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${n}\n${entries.join('')}`;
}

/** A walk that stays or steps on round a ring, whose eigenvalues are (1 + ω) / 2 for the roots of unity ω. */
function ringWalk(n) {
  const entries = Array.from(
    { length: n },
    (_, i) => `${i + 1} ${i + 1} 0.5\n${i + 1} ${((i + 1) % n) + 1} 0.5\n`,
  );
  return `%%MatrixMarket matrix coordinate real general\n${n} ${n} ${2 * n}\n${entries.join('')}`;
}

/** tridiag(−1, 2, −1), whose largest eigenvalue is 2 + 2 cos(π / (n + 1)). */
function pathLaplacian(n) {
  const entries = Array.from(
    { length: n },
    (_, i) => `${i + 1} ${i + 1} 2\n${i > 0 ? `${i + 1} ${i} -1\n` : ''}`,
  );
  return `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${2 * n - 1}\n${entries.join('')}`;
}
