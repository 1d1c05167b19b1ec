// Another solver, as a process that answers requests line by line.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

export class Peer {
  constructor(command, parameters, variables = {}) {
    // These two, where a machine sets them, hold OpenBLAS back.
    const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined, ...variables };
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

/** SciPy's version, if it has the fast reader of 1.12. */
export async function findScipy() {
  const peer = new Peer('python3', ['bench/peers/eigen.py']);
  const { version } = await peer.ask('version').catch(() => ({}));
  peer.close();
  const [major, minor] = (version ?? '0.0').split('.').map(Number);
  return major > 1 || minor >= 12 ? version : undefined;
}
