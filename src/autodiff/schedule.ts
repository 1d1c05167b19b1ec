import { findLoops, type Loop } from './find-loops';
import { carriedPositions, loopSource } from './loop-sweep';
import { CODE } from './operations';
import { compileSweep, generalSweep, type Sweep } from './sweep';
import type { Tape } from './tape';

/** Loops of one shape must have this many nodes in all to repay compiling their sweep. */
const WORTH_COMPILING = 1000;
const MOST_SHAPES = 100;
/** Marks of a node that is read from the tape's arrays: after its loop has ended, or while that runs. */
const [READ_LATER, READ_WITHIN] = [1, 2];

/** A stretch of a tape and the sweep that goes over it. */
export interface Stage {
  start: number;
  end: number;
  sweep: Sweep;
}

/** Cuts tapes into stages. It keeps the sweeps that it has compiled, since f's later tapes have the same loops. */
export class Scheduler {
  private readonly sweeps = new Map<string, Sweep>();

  /** Stages for the nodes from `from` on. The value of node `result` is read afterwards. */
  schedule(tape: Tape, from: number, result: number): Stage[] {
    const loops = worthwhile(findLoops(tape, from));
    const shared = sharedNodes(tape, loops, from);
    shared[result] |= READ_LATER;
    const stages: Stage[] = [];
    let done = from;
    const fillUpTo = (end: number): void => {
      if (done < end) stages.push({ start: done, end, sweep: generalSweep() });
    };
    for (const loop of loops) {
      fillUpTo(loop.start);
      stages.push({ start: loop.start, end: (done = loop.end), sweep: this.sweepOf(loop, shared) });
    }
    fillUpTo(tape.length);
    return stages;
  }

  private sweepOf({ start, end, body }: Loop, shared: Uint8Array): Sweep {
    const carried = carriedPositions(body);
    const isShared = body.map((_, position) => {
      const last = end - body.length + position;
      for (let i = start + position; i < last; i += body.length) if (shared[i]) return true;
      return (shared[last] & (carried.has(position) ? READ_WITHIN : READ_WITHIN | READ_LATER)) !== 0;
    });
    const key = JSON.stringify([body, isShared]);
    let sweep = this.sweeps.get(key);
    if (!sweep) {
      if (this.sweeps.size >= 10 * MOST_SHAPES) this.sweeps.clear();
      this.sweeps.set(key, (sweep = compileSweep(...loopSource(body, isShared))));
    }
    return sweep;
  }
}

function worthwhile(loops: Loop[]): Loop[] {
  const shapes = loops.map(({ body }) => JSON.stringify(body));
  const nodes = new Map<string, number>();
  loops.forEach(({ start, end }, k) => nodes.set(shapes[k], (nodes.get(shapes[k]) ?? 0) + end - start));
  const largest = [...nodes].filter(([, count]) => count >= WORTH_COMPILING).sort((a, b) => b[1] - a[1]);
  const chosen = new Set(largest.slice(0, MOST_SHAPES).map(([shape]) => shape));
  return loops.filter((_, k) => chosen.has(shapes[k]));
}

/** Marks each node that some operation reads from the tape's arrays, rather than from a variable of its round. */
function sharedNodes(tape: Tape, loops: Loop[], from: number): Uint8Array {
  const shared = new Uint8Array(tape.length);
  const sides = [tape.left, tape.right];
  const markUpTo = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      if (tape.codes[i] !== CODE.given) for (const nodes of sides) shared[nodes[i]] |= READ_LATER;
    }
  };
  let done = from;
  for (const { start, end, body } of loops) {
    markUpTo(done, start);
    done = end;
    body.forEach(({ operands }, position) =>
      operands.forEach(({ kind }, side) => {
        if (kind === 'local') return;
        const last = kind === 'carried' ? start + body.length : end;
        for (let i = start + position; i < last; i += body.length) {
          const node = sides[side][i];
          shared[node] |= node >= start ? READ_WITHIN : READ_LATER;
        }
      }),
    );
  }
  markUpTo(done, tape.length);
  return shared;
}
