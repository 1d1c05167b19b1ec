// Other solvers, each a process that answers requests line by line.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { createInterface } from 'node:readline';

class Peer {
  constructor(command, parameters) {
    // These two, where a machine sets them, hold OpenBLAS back.
    const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
    this.name = [command, ...parameters].join(' ');
    this.child = spawn(command, parameters, { env, stdio: ['pipe', 'pipe', 'ignore'] });
    // A peer that fails gives no answer, which `ask` reports.
    this.child.on('error', () => this.child.stdout.push(null));
    this.child.stdin.on('error', () => {});
    this.answers = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  async ask(...request) {
    this.child.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await this.answers.next();
    if (done) throw new Error(`${this.name} gave no answer to ${request.join(' ')}.`);
    return JSON.parse(value);
  }

  close() {
    this.child.stdin.end();
  }
}

export function startScipy() {
  return new Peer('python3', ['bench/peers/eigen.py']);
}

/** One request to a fresh process. */
export async function askScipy(...request) {
  const peer = startScipy();
  try {
    return await peer.ask(...request);
  } finally {
    peer.close();
  }
}

/** SciPy's version, if it has the fast reader of 1.12. */
export async function findScipy() {
  const { version } = await askScipy('version').catch(() => ({}));
  const [major, minor] = (version ?? '0.0').split('.').map(Number);
  return major > 1 || minor >= 12 ? version : undefined;
}

/** Undefined if it cannot be compiled. */
export function startSpectra(folder) {
  const [source, program] = ['bench/peers/eigen.cpp', `${folder}/spectra`];
  if (!existsSync(program) || statSync(program).mtimeMs < statSync(source).mtimeMs) {
    const flags = ['-O3', '-march=native', '-DNDEBUG', '-I/usr/include/eigen3'];
    if (spawnSync('g++', [...flags, source, '-o', program]).status !== 0) return undefined;
  }
  return new Peer(program, []);
}
