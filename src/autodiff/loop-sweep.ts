// Writes the sweep of one loop as straight JavaScript. Values that stay within a round, or pass to the next, live
// in registers. The reverse sweep computes them again, which is cheaper than the memory traffic of keeping them.
import type { Operand, Step } from './find-loops';
import { CODE, hasAdjoint, isGuard, OPERATIONS } from './operations';
import { substitute } from './sweep';

const CHEAP = [CODE.add, CODE.subtract, CODE.multiply, CODE.negate, CODE.square, CODE.abs];
const SIDES = ['left', 'right'] as const;

/**
 * The bodies for `compileSweep`. `isShared[k]` says that step k is read from the tape's arrays, so its value and
 * adjoint must be there. In the code, i is the round's first node and r counts rounds. Step k has the value vk and
 * the adjoint dk, and in the round before, pk and ek.
 */
export function loopSource(body: Step[], isShared: boolean[]): [forward: string, reverse: string] {
  const period = body.length;
  const each = (line: (step: Step, k: number) => string): string[] => body.map(line);
  const carried = carriedPositions(body);
  const eachCarried = (line: (k: number) => string): string[] => [...carried].map(line);
  const { recalled, stored } = valuesForReverse(body, isShared);

  const scattered = (k: number, side: number): string => `${SIDES[side]}[i + ${k}]`;
  const formula = (text: string, k: number, isReverse: boolean): string => {
    const [a, b] = body[k].operands.map((operand, side) => {
      if (operand.kind === 'local') return `v${operand.position}`;
      if (operand.kind === 'input') return `v${nameOf(operand)}`;
      if (operand.kind === 'scattered') return `V[${scattered(k, side)}]`;
      return isReverse ? `V[i - ${period - operand.position}]` : `p${operand.position}`;
    });
    return substitute(text, { a, b, v: `v${k}` });
  };
  const recorded = (k: number): string => (body[k].isUniform ? `uniform${k}` : `V[i + ${k}]`);

  const inputs = [
    ...new Set(body.flatMap(({ operands }) => operands.filter((operand) => operand.kind === 'input'))),
  ];
  const [fixed, moving] = [
    inputs.filter(({ stride }) => stride === 0),
    inputs.filter(({ stride }) => stride !== 0),
  ];
  const setUp = [
    ...inputs.map((input) => `const n${nameOf(input)} = ${SIDES[input.side]}[start + ${input.position}];`),
    ...fixed.map(readInput),
    ...each(({ isUniform }, k) => (isUniform ? `const uniform${k} = V[start + ${k}];` : '')),
  ];
  const compute = each(({ code }, k) => {
    if (code === CODE.given) return `const v${k} = ${recorded(k)};`;
    const value = formula(OPERATIONS[code].value, k, false);
    if (isGuard(code)) return `const v${k} = ${value}; if (v${k} !== ${recorded(k)}) return false;`;
    return `const v${k} = ${value};${stored.has(k) ? `V[i + ${k}] = v${k};` : ''}`;
  });
  const recall = each(({ code }, k) => {
    if (!hasAdjoint(code)) return recalled.has(k) ? `const v${k} = ${recorded(k)};` : '';
    const value = stored.has(k) ? `V[i + ${k}]` : formula(OPERATIONS[code].value, k, true);
    // Adding to -0 changes nothing, so the engine drops the first addition.
    const adjoint = carried.has(k) ? `let d${k} = e${k}; e${k} = -0;` : `let d${k} = -0;`;
    return (recalled.has(k) ? `const v${k} = ${value};` : '') + adjoint;
  });
  const passBack = each(({ code, operands }, k) => {
    if (!hasAdjoint(code)) return '';
    const passes = [OPERATIONS[code].da, OPERATIONS[code].db].map((slope, side) => {
      const operand = operands[side];
      if (!slope) return '';
      const share = `d${k} * ${formula(slope, k, true)}`;
      if (operand.kind === 'local')
        return hasAdjoint(body[operand.position].code) ? `d${operand.position} += ${share};` : '';
      if (operand.kind === 'carried') return `e${operand.position} += ${share};`;
      return `${operand.kind === 'input' ? `d${nameOf(operand)}` : `D[${scattered(k, side)}]`} += ${share};`;
    });
    return (isShared[k] ? `d${k} += D[i + ${k}]; D[i + ${k}] = 0;` : '') + passes.join('');
  });

  const lines = (...parts: (string | string[])[]): string => parts.flat().join('\n');
  return [
    lines(
      setUp,
      eachCarried((k) => `let p${k} = V[start - ${period - k}];`),
      `for (let i = start, r = 0; i < end; i += ${period}, r++) {`,
      moving.map(readInput),
      compute,
      eachCarried((k) => `p${k} = v${k};`),
      '}',
      eachCarried((k) => `V[end - ${period - k}] = p${k};`),
    ),
    lines(
      setUp,
      eachCarried((k) => `let e${k} = D[end - ${period - k}]; D[end - ${period - k}] = 0;`),
      `for (let i = end - ${period}, r = (i - start) / ${period} | 0; r >= 0; i -= ${period}, r--) {`,
      moving.map(readInput),
      recall,
      passBack.reverse(),
      moving.map(passToInput),
      '}',
      eachCarried((k) => `D[start - ${period - k}] += e${k};`),
      fixed.map(passToInput),
    ),
  ];
}

type Input = Extract<Operand, { kind: 'input' }>;

/** After n, v or d, it names the variable with an input's first node, its value or its adjoint. */
function nameOf({ side, position }: Input): string {
  return `${SIDES[side]}${position}`;
}

function nodeOf(input: Input): string {
  return `n${nameOf(input)}${input.stride === 0 ? '' : ` + r * ${input.stride} | 0`}`;
}

function readInput(input: Input): string {
  return `const v${nameOf(input)} = V[${nodeOf(input)}]; let d${nameOf(input)} = -0;`;
}

function passToInput(input: Input): string {
  return `D[${nodeOf(input)}] += d${nameOf(input)};`;
}

/** The steps whose values pass to the next round. Their last round is always left in the tape's arrays. */
export function carriedPositions(body: Step[]): Set<number> {
  return new Set(
    body.flatMap(({ operands }) =>
      operands.flatMap((operand) => (operand.kind === 'carried' ? operand.position : [])),
    ),
  );
}

/** The steps whose values the reverse sweep needs in their own round, and those that the forward one must store. */
function valuesForReverse(body: Step[], isShared: boolean[]): { recalled: Set<number>; stored: Set<number> } {
  const recalled = new Set<number>();
  const stored = new Set(body.flatMap((_, k) => (isShared[k] ? k : [])));
  const need = (formula: string, k: number): void => {
    if (/\bv\b/.test(formula)) recall(k);
    body[k].operands.forEach((operand, side) => {
      if (!(side === 0 ? /\ba\b/ : /\bb\b/).test(formula)) return;
      if (operand.kind === 'local') recall(operand.position);
      if (operand.kind === 'carried') stored.add(operand.position);
    });
  };
  const recall = (k: number): void => {
    if (recalled.has(k)) return;
    recalled.add(k);
    if (!CHEAP.includes(body[k].code)) stored.add(k);
    else if (!stored.has(k)) need(OPERATIONS[body[k].code].value, k);
  };
  body.forEach(({ code }, k) => need(`${OPERATIONS[code].da} ${OPERATIONS[code].db}`, k));
  return { recalled, stored };
}
