import { expect, it } from 'vitest';
import { parseArguments } from '../../src/cli/arguments';
import { requestsOf } from '../../src/cli/request';

it.each([
  ['--maximize f.ts', { maximize: true }],
  ['--maximize false f.ts --likelihood true', { maximize: false, likelihood: true }],
  ['f.ts --no-maximize --transpose=true --no-check', { maximize: false, transpose: true, check: false }],
])('reads the switches in `%s`', (line, options) => {
  expect(parseArguments(['minimize', ...line.split(' ')])).toMatchObject({
    operands: ['f.ts'],
    options,
  });
});

it.each([[['aggmbfgs,mlbfgs']], [['aggmbfgs mlbfgs']], [['aggmbfgs', 'mlbfgs']], [['aggmbfgs,', 'mlbfgs']]])(
  'reads the methods %j, as one shell or another passes them',
  (words) => {
    expect(parseArguments(['suite', '--method', ...words, 'HILBERTA'])).toMatchObject({
      operands: ['HILBERTA'],
      options: { method: ['aggmbfgs', 'mlbfgs'] },
    });
  },
);

it.each([
  [['-1.2,1'], { x0: [-1.2, 1] }],
  [['-1.2', '-1e3'], { x0: [-1.2, -1000] }],
  [['a=1,b=-2'], { named: { a: 1, b: -2 } }],
  [['a=1', 'b=-2'], { named: { a: 1, b: -2 } }],
])('reads the start %j', (words, start) => {
  expect(requestsOf(parseArguments(['minimize', '--x0', ...words, 'f.ts']))[0].start).toEqual(start);
});
