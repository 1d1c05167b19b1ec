// Finds the loops of f again on its tape, as stretches where a short run of operations repeats.
import { CODE, hasAdjoint } from './operations';
import type { Tape } from './tape';

/** A longer body would be too large for the JavaScript engine to optimise well. */
const LONGEST_BODY = 160;
/** A shorter stretch does not repay the call. */
const SHORTEST_LOOP = 128;
const FEWEST_ROUNDS = 4;

/** Where an operand lies, in every round of a loop. */
export type Operand =
  /** At `position` in the same round. */
  | { kind: 'local'; position: number }
  /** At `position` in the round before, as a running sum is. */
  | { kind: 'carried'; position: number }
  /**
   * Before the loop, `stride` nodes further on in each round, as x[i] or a parameter is. `position` and `side` name
   * the first operand of the round that is the same node.
   */
  | { kind: 'input'; stride: number; position: number; side: number }
  | { kind: 'scattered' };

export interface Step {
  code: number;
  /** None for a constant. */
  operands: Operand[];
  /** Whether it is a constant or guard with the same value in every round. */
  isUniform: boolean;
}

export interface Loop {
  start: number;
  end: number;
  body: Step[];
}

/** The loops from node `from` on, in order. */
export function findLoops(tape: Tape, from: number): Loop[] {
  const loops: Loop[] = [];
  for (let start = from; start + SHORTEST_LOOP <= tape.length;) {
    const loop = loopAt(tape, start);
    if (loop) loops.push(loop);
    start = loop?.end ?? start + SHORTEST_LOOP / 4;
  }
  return loops;
}

function loopAt(tape: Tape, start: number): Loop | undefined {
  const { codes, length } = tape;
  for (let period = 1; period <= LONGEST_BODY; period++) {
    const least = start + Math.max(SHORTEST_LOOP + period, FEWEST_ROUNDS * period);
    if (least > length) return undefined;
    let end = start + period;
    while (end < length && codes[end] === codes[end - period]) end++;
    if (end < least) continue;
    const first = narrowestCut(tape, start, period);
    end -= (end - first) % period;
    return { start: first, end, body: bodyOf(tape, first, end, period) };
  }
  return undefined;
}

/** Where in the first period a round should start, so that the fewest values pass from one round to the next. */
function narrowestCut({ codes, left, right }: Tape, start: number, period: number): number {
  const crossings = new Array<number>(period).fill(0);
  for (let node = start + period; node < start + 2 * period; node++) {
    for (const nodes of codes[node] === CODE.given ? [] : [left, right]) {
      if (nodes[node + period] - nodes[node] !== period || node - nodes[node] > period) continue;
      for (let cut = nodes[node] + 1; cut <= node; cut++) crossings[(cut - start) % period]++;
    }
  }
  return start + crossings.indexOf(Math.min(...crossings));
}

function bodyOf(tape: Tape, start: number, end: number, period: number): Step[] {
  const inputs = new Map<string, Operand>();
  const operandOf = (position: number, side: number): Operand => {
    const nodes = side === 0 ? tape.left : tape.right;
    const first = start + position;
    const stride = nodes[first + period] - nodes[first];
    for (let i = first + period; i < end; i += period) {
      if (nodes[i] - nodes[i - period] !== stride) return { kind: 'scattered' };
    }
    const offset = nodes[first] - start;
    if (stride === period && offset >= 0) return { kind: 'local', position: offset };
    if (stride === period && offset >= -period && hasAdjoint(tape.codes[nodes[first] + period]))
      return { kind: 'carried', position: offset + period };
    if (offset >= 0 || nodes[end - period + position] >= start) return { kind: 'scattered' };
    const key = `${offset} ${stride}`;
    if (!inputs.has(key)) inputs.set(key, { kind: 'input', stride, position, side });
    return inputs.get(key)!;
  };

  return Array.from({ length: period }, (_, position) => {
    const first = start + position;
    const code = tape.codes[first];
    let isUniform = !hasAdjoint(code);
    for (let i = first; i < end && isUniform; i += period)
      isUniform = Object.is(tape.values[i], tape.values[first]);
    return {
      code,
      operands: code === CODE.given ? [] : [operandOf(position, 0), operandOf(position, 1)],
      isUniform,
    };
  });
}
