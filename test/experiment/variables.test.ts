import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { describeVariables, settled, variableLine } from '../../src/report/variables';

const lines = (solution) => describeVariables(solution).map(variableLine);

describe('settled digits', () => {
  it.each([
    [0.999999991, 9e-9, '1'],
    [2.5010143219, 3e-6, '2.50101'],
    [1000000000.5001, 1e-3, '1000000000.5'],
    [-1.23456e-9, 1e-12, '-1.23e-9'],
    [6.02214076e23, 1e18, '6.0221e23'],
    [1234.5, 20, '1200'],
    [0.07, 0.04, '0.1'],
    [0.1 + 0.2, 0, '0.3'],
    [Math.PI, undefined, '3.14159'],
    [Math.PI, Infinity, '3.14159'],
    [NaN, 1, 'NaN'],
  ])('%d within %d is %s', (value, accuracy, text) => expect(settled(value, accuracy)).toBe(text));

  it('never strays by more than a few times the accuracy', () => {
    const property = fc.property(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), fc.nat(13), (x, k) => {
      const accuracy = Math.abs(x) * 3 * 10 ** -k;
      expect(Math.abs(Number(settled(x, accuracy)) - x)).toBeLessThanOrEqual(10 * accuracy);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('variables', () => {
  it('gives a value to the place of its error', () => {
    expect(
      lines({ x: [0.40006, 2.5e-9, 15321, 0.001], standardErrors: [0.01234, 9.96e-12, 480, 0.5] }),
    ).toEqual(['x[0] = 0.400 ± 0.012', 'x[1] = 2.500e-9 ± 1.0e-11', 'x[2] = 15320 ± 480', 'x[3] = 0 ± 0.50']);
  });

  it('says what holds a variable, or that nothing does', () => {
    const solution = {
      x: [9.80665123, 5, 1.23456789, 3e-9],
      names: ['g', 'r', 'k', 'c'],
      accuracy: [1, 1, 1, 2e-8],
      standardErrors: [null, null, null, null],
      bounds: { lower: [9.80665123, 0, -Infinity, -Infinity], upper: [9.80665123, 5, Infinity, Infinity] },
      activeBounds: [{ index: 1, side: 'upper' }],
      fit: { undetermined: [2] },
    };
    expect(lines(solution)).toEqual([
      'g = 9.80665123 (fixed)',
      'r = 5 (at its upper bound)',
      'k = 1.23457 (not determined by the data)',
      'c = 0 (to within 1e-7)',
    ]);
  });
});
