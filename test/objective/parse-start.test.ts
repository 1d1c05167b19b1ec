import { describe, expect, it } from 'vitest';
import { parseStart, startText } from '../../src/objective/parse-start';
import { variablesLiteral } from '../../src/objective/variables-literal';

describe('a typed start', () => {
  it.each(['-1.5,2', '[-1.5 2]', '(-1.5; 2);', ' −1.5 ,\n2, ', '[[-1.5], [2]]', '-15e-1 0x2'])(
    'reads %j',
    (text) => expect(parseStart(text)).toEqual({ x0: [-1.5, 2] }),
  );

  it.each(['a=1, b=-2', 'a = 1 b = -2', '{a: 1, b: -2}', '{"a":1,"b":-2}', 'a=1;b=-2;'])('reads %j', (text) =>
    expect(parseStart(text)).toEqual({ named: { a: 1, b: -2 } }),
  );

  it('names the parts of nested variables, and writes them so that they read back', () => {
    const start = { named: { 'w[0]': 1, 'w[1]': 2, 'at.x': 3, 'p[1].y': 4, 'half life': 5 } };
    expect(parseStart('{ w: [1, 2], at: { x: 3 }, p[1].y = 4, "half life": 5 }')).toEqual(start);
    expect(parseStart(startText(start))).toEqual(start);
  });

  it.each([
    ['1,two', /^In --x0: entry 1 is "two"/],
    ['1,,2', /entry 1 is ""/],
    ['a=1,b=', /b has no value/],
    ['a=1e999', /value of a is "1e999"/],
    ['a=1,5', /some numbers have a name/],
    ['a=1,a=2', /a is given twice/],
    ['[]', /at least one number/],
  ])('refuses %j', (text, message) => expect(() => parseStart(text, '--x0')).toThrow(message));
});

describe('variables as source text', () => {
  it('keeps the shape, quotes odd names, and keeps typed arrays typed', () => {
    expect(variablesLiteral(2.5)).toBe('2.5');
    expect(variablesLiteral([1, 2], 'x0 = new Float64Array(2)')).toBe('Float64Array.from([1, 2])');
    const old = 'x0 = { w: new Float64Array(2), v: [0] }';
    expect(variablesLiteral({ w: [1, 2], v: [3], 'a"b': 4 }, old)).toBe(
      '{ w: Float64Array.from([1, 2]), v: [3], "a\\"b": 4 }',
    );
  });

  it('wraps long values, and loses no digit', () => {
    const value = {
      rows: [0, 1].map((i) => Array.from({ length: 30 }, (_, j) => Math.sin(i + j))),
      k: 1e-300,
    };
    const text = variablesLiteral(value);
    expect(new Function(`return ${text}`)()).toEqual(value);
    expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThanOrEqual(110);
  });
});
