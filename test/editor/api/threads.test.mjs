import assert from 'node:assert/strict';
import { assertNear, run, write } from './editor-api.mjs';

describe('A matrix that is large enough for threads', () => {
  it('gives the same bits on one thread and on three', async () => {
    // 19 MB. A spike s at the end of a chain binds a state of eigenvalue s + 1/s.
    const order = 600_000;
    const links = Array.from({ length: order - 1 }, (_, i) => `${i + 2} ${i + 1} 1.000000000000e+00\n`);
    const head = `%%MatrixMarket matrix coordinate real symmetric\n${order} ${order} ${order}\n1 1 10\n`;
    const chain = await write('chain.mtx', head + links.join(''));
    const solve = async (threads) => {
      const { eigenvalue, residual, matvecs } = await run('largestEigenvalue', chain, {
        threads,
        check: false,
      });
      return { eigenvalue, residual, matvecs };
    };
    const alone = await solve(1);
    assertNear(alone.eigenvalue, 10.1, 1e-9);
    assert.deepEqual(await solve(3), alone);
  });
});
