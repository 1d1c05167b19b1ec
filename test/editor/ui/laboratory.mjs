import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

const BEAM = `const load = 1000;
const scale = load / 1000;
export const x0 = { depth: 1 };
export const f = ({ depth }: typeof x0) => (depth - scale) ** 2 + scale ** 2;
`;

async function sweepBox(editor, name) {
  await editor.page.locator('.quick-input-title', { hasText: `Sweep ${name}` }).waitFor();
  return editor.page.locator('.quick-input-message');
}

export function laboratory(test) {
  test('sweeps a constant from its menu, with an option, and copies the command', async (editor) => {
    await editor.closeAll();
    editor.write('a-beam.ts', BEAM);
    await editor.open('a-beam.ts');
    await editor.lens('Run AggMBFGS').waitFor();
    await editor.chooseFromMenu(editor.textOf('a-beam.ts').getByText('load').first(), 'Sweep a Constant');
    const message = await sweepBox(editor, 'load');
    assert.equal(await editor.input.inputValue(), '250, 500, 1000, 2000, 4000');
    await editor.input.fill('1..1e6');
    await message.getByText(/1,000,000 runs, and the limit is 100,000/).waitFor();
    await editor.input.fill('1e3..1e5:5log');
    await message.getByText(/^5 runs: load = 1000, /).waitFor();
    await editor.screenshot('sweep-values');
    await editor.page.getByRole('button', { name: 'Sweep something else too' }).click();
    await editor.pick('The number of curvature pairs');
    await sweepBox(editor, 'memory');
    await editor.input.fill('2, 4');
    await editor.starting(() => editor.input.press('Enter'));
    await editor.shows('a-beam.ts', 'Converged');
    await editor.says(/10,?000/);
    await editor.screenshot('sweep');
    await editor.command('AggMBFGS: Copy as Command');
    await eventually(async () =>
      assert.match(
        await editor.clipboard(),
        /^aggmbfgs minimize a-beam\.ts --memory 2,4 --set load=1000,3162\.\d+,10000,31622\.\d+,100000$/,
      ),
    );
  });

  test('races a new method, and offers it once it is saved', async (editor) => {
    await editor.closeAll();
    await editor.command('AggMBFGS: New Method');
    await editor.pick('Nonmonotone line search');
    await editor.starting(() => editor.lens('Race against AggMBFGS').click());
    await editor.says(/Untitled-1/);
    await editor.screenshot('race-running');
    await editor.button('Stop').click();
    await editor.button('Run again').waitFor();
    await editor.page.getByRole('tab', { name: /Untitled-1/ }).click();
    await editor.command('File: Save As');
    await editor.answerDialog('a-search.ts');
    await editor.textOf('a-search.ts').waitFor();
    try {
      await editor.open('rosenbrock.ts');
      await editor.clickLens('rosenbrock.ts', 'Compare Methods');
      await editor.pick('a-search.ts');
      await editor.screenshot('compare-with-own');
      await editor.starting(() =>
        editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click(),
      );
      await editor.shows('rosenbrock.ts', 'Converged', 3);
      await editor.says(/a-search/);

      await editor.command('AggMBFGS: Run with Method');
      await editor.starting(() => editor.pick('a-search.ts'));
      await editor.shows('rosenbrock.ts', 'Converged', 1);
      await editor.says(/a-search/);
    } finally {
      await editor.closeAll();
      rmSync(editor.path('a-search.ts'));
    }
  });
}
