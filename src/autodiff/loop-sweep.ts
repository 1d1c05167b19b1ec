// Writes the sweep of one loop as straight JavaScript. Values that stay within a round live in registers,
// and the reverse sweep computes them again, which is cheaper than the memory traffic of keeping them.
import type { Step } from './find-loops';
import { CODE, isGuard, OPERATIONS } from './operations';
import { substitute } from './sweep';

const CHEAP = [CODE.add, CODE.subtract, CODE.multiply, CODE.negate, CODE.square, CODE.abs];
const SIDES = ['left', 'right'] as const;

/**
 * The bodies for `compileSweep`. `isShared[k]` says that step k is used from outside its own round, so its
 * value and adjoint must be in the tape's arrays. In the code, i is the round's first node and r counts rounds.
 */
export function loopSource(body: Step[], isShared: boolean[]): [forward: string, reverse: string] {
  const period = body.length;
  const isKept = (k: number): boolean => isShared[k] || !CHEAP.includes(body[k].code);
  const each = (line: (step: Step, k: number) => string): string[] => body.map(line);

  const nodeOf = (k: number, side: number): string => {
    const operand = body[k].operands[side];
    if (operand.kind !== 'strided') return `${SIDES[side]}[i + ${k}]`;
    return `${SIDES[side]}${k} + r * ${operand.stride} | 0`;
  };
  const formula = (text: string, k: number): string => {
    const [a, b] = body[k].operands.map((operand, side) =>
      operand.kind === 'local' ? `v${operand.position}` : `V[${nodeOf(k, side)}]`,
    );
    return substitute(text, { a, b, v: `v${k}` });
  };
  const recorded = (k: number): string => (body[k].isUniform ? `uniform${k}` : `V[i + ${k}]`);

  const setUp = each(({ operands, isUniform }, k) => {
    const origins = operands.map(({ kind }, side) =>
      kind === 'strided' ? `const ${SIDES[side]}${k} = ${SIDES[side]}[start + ${k}];` : '',
    );
    return origins.join('') + (isUniform ? `const uniform${k} = V[start + ${k}];` : '');
  });
  const compute = each(({ code }, k) => {
    if (code === CODE.given) return `const v${k} = ${recorded(k)};`;
    const value = formula(OPERATIONS[code].value, k);
    if (isGuard(code)) return `const v${k} = ${value}; if (v${k} !== ${recorded(k)}) return false;`;
    return `const v${k} = ${value};${isKept(k) ? `V[i + ${k}] = v${k};` : ''}`;
  });
  const recall = each(({ code }, k) => {
    if (code === CODE.given || isGuard(code)) return `const v${k} = ${recorded(k)};`;
    // Adding to -0 changes nothing, so the engine drops the first addition.
    return `const v${k} = ${isKept(k) ? `V[i + ${k}]` : formula(OPERATIONS[code].value, k)}; let d${k} = -0;`;
  });
  const passBack = each(({ code, operands }, k) => {
    if (code === CODE.given || isGuard(code)) return '';
    const passes = [OPERATIONS[code].da, OPERATIONS[code].db].map((slope, side) => {
      const operand = operands[side];
      if (!slope) return '';
      const share = `d${k} * ${formula(slope, k)}`;
      if (operand.kind !== 'local') return `D[${nodeOf(k, side)}] += ${share};`;
      return body[operand.position].code === CODE.given ? '' : `d${operand.position} += ${share};`;
    });
    return (isShared[k] ? `d${k} += D[i + ${k}]; D[i + ${k}] = 0;` : '') + passes.join('');
  });

  const lines = (...parts: (string | string[])[]): string => parts.flat().join('\n');
  return [
    lines(setUp, `for (let i = start, r = 0; i < end; i += ${period}, r++) {`, compute, '}'),
    lines(
      setUp,
      `for (let i = end - ${period}, r = (i - start) / ${period} | 0; r >= 0; i -= ${period}, r--) {`,
      recall,
      passBack.reverse(),
      '}',
    ),
  ];
}
