import { describe, expect, it } from 'vitest';
import { solve } from '../objective/workbench';
import { file, inXyz, POSITIVE } from './files';

describe('a constrained minimum is found', () => {
  it.each<[string, number, string]>([
    ['from the maximum', -2, inXyz([0, 2], 'y', `[x * x + y * y, '=', 4]`)],
    [
      'from the maximum, where 0 hides units of 1e-7',
      -2,
      inXyz([0, 2], 'y', `[(x * 1e7) ** 2 + y * y, '=', 4]`),
    ],
    ['from a point of inflection', -1, inXyz([0, 0], 'x ** 3 + y', `[y, '=', 0], [x, '>=', -1]`)],
    ['past a point of inflection', -1, inXyz([1, 0], 'x ** 3 + y * y', `[x + y, '>=', -1], [y, '=', 0]`)],
    [
      'from where f is level along every axis',
      -1,
      inXyz([0, 0, 0], '-x * y * z', `[x + y + z, '<=', 3]`, POSITIVE),
    ],
    [
      'from a saddle whose principal directions are blocked',
      -0.5,
      inXyz(
        [0, 0, 0],
        'x * x + y * y - 4 * x * y + z * z + 10 * z * (x + y)',
        `[x + y + z, '<=', 1]`,
        POSITIVE,
      ),
    ],
    [
      'at a saddle whose ways down are all blocked',
      0,
      inXyz([0, 0], 'x * x + y * y + 4 * x * y', `[x, '>=', 0], [y, '>=', 0]`),
    ],
    [
      'from where the broken constraint has no slope',
      8,
      inXyz([0, 0], 'x * x + 4 * y * y', `[x * y, '=', 2]`),
    ],
    [
      'from where f has an infinite slope',
      -Math.SQRT2,
      inXyz([0, 0], '-sqrt(x) - sqrt(y)', `[x + y, '=', 1]`, POSITIVE),
    ],
    ['1e15 away', 2e15, inXyz([1, 1], 'x + y', `[x * y, '>=', 1e30]`, POSITIVE)],
    ['at 1e-9 of the start', 2e-9, inXyz([1, 1], 'x + y', `[x * y, '>=', 1e-18]`, POSITIVE)],
    [
      'beside a pole of the constraint',
      2e-9,
      inXyz([1, 2], 'x + y', `[1e-18 / (x * y), '<=', 1]`, 'export const lower = 1e-15;'),
    ],
    ['from 1e9 away', 0.5, inXyz([1e9, -3e9], 'x * x + y * y', `[x + y, '=', 1]`)],
    ['from 1e-12', 0.5, inXyz([1e-12, 1e-13], 'x * x + y * y', `[x + y, '=', 1]`)],
    [
      'with one curve written in two ways',
      -Math.SQRT2,
      inXyz([3, 1], 'x + y', `[x * x + y * y, '=', 1], [hypot(x, y), '=', 1]`),
    ],
    [
      'with more equalities than variables',
      19,
      inXyz([1, 1], 'x + y * y', `[x * x + y * y, '=', 25], [x * y, '=', 12], [x + 2 * y, '=', 11]`),
    ],
    [
      'with constant constraints, and no limit',
      1,
      inXyz([3, 1], 'x * x + y * y', `[1, '=', 1], [y, '<=', Infinity], [x, '>=', 1]`),
    ],
    [
      'with corners that do not bind',
      -3,
      inXyz([0, 0], '-x - 2 * y', `[abs(x), '<=', 1], [abs(y), '<=', 1]`),
    ],
    [
      'with shares from 1 to 1e-12',
      Math.log(1 - Math.exp(-4)),
      file(
        'list(8, () => 1 / 8)',
        'p => sum(p.map((v, i) => v * log(v) + 4 * i * v))',
        `p => [sum(p), '=', 1]`,
        POSITIVE,
      ),
    ],
    [
      'among 300 variables, from a saddle',
      1,
      file(
        'list(300, (i) => Number(i === 3))',
        'x => sum(x.map((v, i) => (i + 1) * v * v))',
        `x => [sum(x.map((v) => v * v)), '=', 1]`,
      ),
    ],
    // Chebyshev's polynomial of degree 3 is the least in its largest value.
    [
      'under 1,202 nearly parallel limits',
      0.25,
      inXyz(
        [0, 0, 0],
        'z',
        `list(601, (i) => i / 300 - 1).map((t) => [[t ** 3 + x * t + y, '<=', z], [t ** 3 + x * t + y, '>=', -z]])`,
      ),
    ],
  ])('%s', async (_, least, text) => {
    const { status, f } = await solve(text);
    expect(status).toBe('converged');
    expect(Math.abs(f - least)).toBeLessThanOrEqual(1e-7 * Math.abs(least));
  });
});

describe('where there is no minimum, the run says why', () => {
  it.each<[string, string, RegExp, string]>([
    [
      'a parabola that falls',
      'unbounded',
      /no lower bound where the constraints hold/,
      inXyz([1, 0], 'x - y', `[y, '=', x * x]`),
    ],
    [
      'an open linear programme',
      'unbounded',
      /x\[\d\].* grew/,
      inXyz([0, 0], '-x - y', `[x - y, '<=', 1]`, POSITIVE),
    ],
    [
      'a pole on a bound',
      'unbounded',
      /-Infinity/,
      inXyz([1, 1], 'log(x) + y * y', `[x + y, '<=', 3]`, POSITIVE),
    ],
    ['an asymptote', 'stalled', /level/, inXyz([1, 1], '1 + 1 / x + y * y', `[x, '>=', 1 + y]`)],
    ['a decay', 'stalled', /level/, inXyz([1, 1], 'exp(-x) + y * y', `[x, '>=', 1 + y]`)],
    [
      'an f that has underflowed',
      'stalled',
      /level/,
      inXyz([40, 40], '-exp(-x * x - y * y)', `[x + y, '<=', 100]`),
    ],
    [
      'a square below 0',
      'infeasible',
      /constraints\[0\] cannot be met.* by 1\./,
      inXyz([3, 1], 'x + y', `[x * x + y * y + 1, '<=', 0]`),
    ],
    [
      'a conflict beside an f that falls',
      'infeasible',
      /by 0\.5 and .* by 0\.5\./,
      inXyz([3, 1, 1], '-z', `[x + y, '=', 1], [x + y, '=', 2]`),
    ],
    [
      'a conflict among 200',
      'infeasible',
      /196 more conflict/,
      file(
        'list(200, () => 0)',
        'x => sum(x.map((v) => v * v))',
        `x => [x.slice(1).map((v, i) => [v, '>=', x[i] + 1]), [x[199] - x[0], '<=', 100]]`,
      ),
    ],
  ])('%s', async (_, status, message, text) => {
    expect(await solve(text)).toMatchObject({ status, message: expect.stringMatching(message) as unknown });
  });

  it('names the constraints that conflict, and no other', async () => {
    const constraints = `({ x, y }) => ({ left: [x * x + y * y, '<=', 1], idle: [y, '<=', 9], right: [(x - 3) ** 2 + y * y, '<=', 1] })`;
    const result = await solve(file('{ x: 1, y: 2 }', '({ x, y }) => x + y * y', constraints));
    expect(result.status).toBe('infeasible');
    expect(result.message).toMatch(/(left and right|right and left) conflict.*local finding/);
    expect(result.constraints!.map(({ violation }) => violation)).toEqual([
      expect.closeTo(1.25, 1),
      0,
      expect.closeTo(1.25, 1),
    ]);
  });

  it('warns of a level edge', async () => {
    const result = await solve(inXyz([3, 1], 'x + y', `[x + y, '>=', 1]`, POSITIVE));
    expect(result).toMatchObject({
      status: 'converged',
      warnings: [expect.stringMatching(/not unique: x\[0\] and x\[1\]/)],
    });
  });

  it('calls no other point of a corner converged', async () => {
    const { status, f } = await solve(
      inXyz([3, 1, 2], 'abs(x) + 2 * abs(y) + 3 * abs(z)', `[x + y + z, '=', 1]`),
    );
    expect(['converged', 'stalled']).toContain(status);
    expect(f).toBeCloseTo(1, 6);
  });
});
