// A model that does the same operations at every point needs to be traced at one point only.
import { CODE, isGuard, OPERATIONS } from './operations';
import { substitute } from './sweep';
import type { Tape } from './tape';

/**
 * For the points `from` up to `to`, fills a column with the model's slopes for each parameter, and one more with
 * its values. The columns are filled from index 0.
 */
export type PointLoop = (
  parameters: Float64Array,
  predictors: Float64Array[],
  from: number,
  to: number,
  columns: Float64Array[],
) => void;

/** V8 does not optimise a function that is much longer. */
const MOST_NODES = 500;

/**
 * Compiles a tape whose first nodes are the parameters and then the predictors. Undefined if it is long, or if a
 * comparison could send another point along another path.
 */
export function compilePointLoop(
  tape: Tape,
  result: number,
  parameterCount: number,
  predictorCount: number,
): PointLoop | undefined {
  const { length, codes, left, right } = tape;
  if (length > MOST_NODES || codes.subarray(0, length).some(isGuard)) return undefined;
  const [once, forward, reverse, stores]: string[][] = [[], [], [], []];
  const hasSlope: boolean[] = [];
  const varies: boolean[] = [];

  for (let i = 0; i < length; i++) {
    const predictor = i - parameterCount;
    const isGiven = codes[i] === CODE.given;
    hasSlope[i] = isGiven ? predictor < 0 : hasSlope[left[i]] || hasSlope[right[i]];
    varies[i] = isGiven ? predictor >= 0 && predictor < predictorCount : varies[left[i]] || varies[right[i]];
    if (hasSlope[i]) forward.push(`let d${i} = ${i === result ? 1 : 0};`);
    if (!isGiven) {
      const { value, da, db } = OPERATIONS[codes[i]];
      const names = { a: `v${left[i]}`, b: `v${right[i]}`, v: `v${i}` };
      (varies[i] ? forward : once).push(`const v${i} = ${substitute(value, names)};`);
      for (const [operand, slope] of [[right[i], db] as const, [left[i], da] as const]) {
        if (!slope || !hasSlope[operand]) continue;
        // As on the tape, 0 × ∞ counts as 0.
        const term = `s = ${substitute(slope, names)}; t = d${i} * s; if (t === t || (s !== 0 && d${i} !== 0))`;
        reverse.push(`${term} d${operand} += t;`);
      }
    } else if (predictor < 0) {
      once.push(`const v${i} = parameters[${i}], column${i} = columns[${i}];`);
      stores.push(`column${i}[at - from] = d${i};`);
    } else if (varies[i]) {
      once.push(`const predictor${i} = predictors[${predictor}];`);
      forward.push(`const v${i} = predictor${i}[at];`);
    } else once.push(`const v${i} = constants[${i}];`);
  }

  const source = `return (parameters, predictors, from, to, columns) => {
    ${once.join('\n')}
    const values = columns[${parameterCount}];
    for (let at = from; at < to; at++) {
      let s = 0, t = 0;
      ${[...forward, ...reverse.reverse(), ...stores].join('\n')}
      values[at - from] = v${result};
    }
  };`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text comes from operations.ts alone
  const make = new Function('constants', source) as (constants: Float64Array) => PointLoop;
  return make(tape.values.slice(0, length));
}
