import assert from 'node:assert/strict';
import { assertNear, file, run, vscode, write } from './editor-api.mjs';

const textOf = async (name) => String(Buffer.from(await vscode.workspace.fs.readFile(file(name))));

describe('fitData', () => {
  it('takes its choices as arguments, and overwrites no file', async () => {
    const data = await write('square.tsv', 'Note\tX\tY\na\t0\t1\nb\t1\t3,5\nc\t2\t9\nd\t3\t17,5\ne\t4\t29\n');
    await write('square-polynomial.ts', '// mine');
    const result = await run('fitData', data, { y: 'y', curve: 'polynomial' });
    assert.equal(result.status, 'converged');
    assertNear(result.x, [1, 1, 1.5]);
    assert.equal(await textOf('square-polynomial.ts'), '// mine');
    assert.match(await textOf('square-polynomial-2.ts'), /x: 'X',\s+y: 'y'/);
  });

  it('refuses a faulty cell with its line', async () => {
    const result = await run('fitData', await write('faulty.csv', 'x,y\n1,2\n2,high\n3,4\n'), {});
    assert.equal(result.refused, true);
    assert.match(result.message, /faulty\.csv, line 3: "high"/);
  });
});
