import { describe, expect, it } from 'vitest';
import type { OptionName } from '../../src/base/options';
import { complexInFull, inFull } from '../../src/report/numbers';
import { parseMemorySizes, parseStartCount } from '../../src/shared/variation-input';
import { changesIn } from '../../webview/option-text';

const typed = (texts: Partial<Record<OptionName, string>>) =>
  new Map(Object.entries(texts) as [OptionName, string][]);

describe('the options form', () => {
  it('reports only what the user changed, so that defaults stay defaults', () => {
    const texts = typed({
      method: 'aggmbfgs',
      memory: '',
      tolerance: ' 1E-8 ',
      maxIterations: '2,000',
      seed: '',
    });
    expect(changesIn(texts, { tolerance: 1e-8, seed: 4 })).toEqual({ maxIterations: 2000, seed: null });
  });

  it('quotes a value that it cannot take', () => {
    expect(() => changesIn(typed({ tolerance: '0,001' }), {})).toThrow(/tolerance must be .* not "0,001"/);
    expect(() => changesIn(typed({ memory: '2.5' }), {})).toThrow(/memory must be a whole number/);
  });
});

describe('typed numbers', () => {
  it('refuses what would start no run, or too many', () => {
    expect(() => parseMemorySizes(' ')).toThrow(/at least one/);
    expect(() => parseMemorySizes('3, 0')).toThrow(/memory must be/);
    expect(() => parseMemorySizes('3, many')).toThrow(/"many"/);
    expect(() => parseStartCount('1e6')).toThrow(/from 2 to 50/);
    expect(parseMemorySizes('3 5 3')).toEqual([3, 5]);
  });
});

describe('shown numbers', () => {
  it.each([1 / 3, Math.PI * 1e-5, -6.02e23, 5e-324, 0])('loses no digit of %d', (value) => {
    expect(Number(inFull(value))).toBe(value);
  });

  it('writes a complex eigenvalue', () => {
    expect([complexInFull(1, -2), complexInFull(3, 0)]).toEqual(['1 - 2i', '3']);
  });
});
