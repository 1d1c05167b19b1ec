import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { eventually } from '../harness/eventually.mjs';

const CHAIN = `export const x0 = Array(20).fill(-1);
export const f = (x) => x.slice(1).reduce((sum, v, i) => sum + 100 * (v - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);`;

const inTerminal = (editor, ...words) =>
  JSON.parse(
    execFileSync(process.execPath, [resolve('dist/cli.js'), ...words, '--json'], {
      cwd: editor.path('.'),
      stdio: 'pipe',
    }),
  );

async function openSaved(editor, name) {
  await editor.command('AggMBFGS: Open Experiment');
  await editor.answerDialog(name);
  await editor.says(/saved experiment/);
}

async function history(editor) {
  await editor.command('AggMBFGS: Show Recent Experiments');
  await editor.page.locator('.quick-input-title', { hasText: 'Recent Experiments' }).waitFor();
  return eventually(async () => {
    const items = await editor.items();
    assert.ok(items.length > 1);
    return items;
  });
}

export function repeating(test) {
  test('repeats a saved run with its own options, in a folder that has moved', async (editor) => {
    editor.write('then/chain.js', CHAIN);
    const { iterations } = inTerminal(
      editor,
      'minimize',
      'then/chain.js',
      '--output',
      'then/run.aggmbfgs.json',
    );
    assert.notEqual(inTerminal(editor, 'minimize', 'then/chain.js', '--memory', '3').iterations, iterations);
    renameSync(editor.path('then'), editor.path('z-now'));
    editor.write('.vscode/settings.json', '{ "aggmbfgs.memory": 3 }');
    try {
      for (let times = 0; times < 2; times++) await openSaved(editor, 'z-now/run.aggmbfgs.json');
      assert.equal((await history(editor)).filter((item) => item.startsWith('chain.js')).length, 1);
      await editor.page.keyboard.press('Escape');
      await editor.starting(() => editor.button('Run again').click());
      await editor.shows('chain.js', 'Converged');
      assert.doesNotMatch(await editor.text('main'), /changed since/);
      const [latest] = await history(editor);
      assert.match(latest, new RegExp(`Minimum · AggMBFGS[^]*Converged: f = .*, ${iterations} iterations`));
      await editor.screenshot('history');
      await editor.page.keyboard.press('Escape');
    } finally {
      rmSync(editor.path('.vscode/settings.json'));
    }

    renameSync(editor.path('z-now/chain.js'), editor.path('z-now/other.js'));
    await openSaved(editor, 'z-now/run.aggmbfgs.json');
    await editor.button('Run again').click();
    await editor.page
      .locator('.monaco-dialog-box', { hasText: 'Where is chain.js?' })
      .getByRole('button', { name: 'Locate' })
      .click();
    await editor.starting(() => editor.answerDialog('z-now/other.js'));
    await editor.shows('other.js', 'Converged');
  });

  test('repeats a saved suite, and leaves out the problem on which it is stopped', async (editor) => {
    editor.write('z-stuck.js', 'export const x0 = [1];\nexport const f = (x) => x[0] ** 2;');
    const problems = ['HILBERTA', 'wells.ts', 'z-stuck.js', 'rosenbrock.ts'];
    inTerminal(
      editor,
      'suite',
      ...problems,
      '--method',
      'aggmbfgs,mlbfgs',
      '--output',
      'z-suite.aggmbfgs.json',
    );
    editor.write('z-stuck.js', 'export const x0 = [1];\nexport function f(x) {\n  for (;;);\n}');
    await openSaved(editor, 'z-suite.aggmbfgs.json');
    await editor.starting(() => editor.button('Run again').click());
    await editor.page.locator('.statusbar-item', { hasText: 'AggMBFGS 4/8' }).click();
    await editor.says(/2 of 4 problems ran/);
    assert.doesNotMatch(await editor.text('main'), /\d of [13]\b/);
    await editor.screenshot('suite-stopped');
  });

  test("shows the paper's counts for a suite in the first release's history", async (editor) => {
    rmSync(editor.historyFolder(), { recursive: true, force: true });
    cpSync('test/panel/history-1', editor.historyFolder(), { recursive: true });
    await history(editor);
    await editor.starting(() => editor.pick('Benchmark suite'));
    await editor.says(/CHNROSNB/);
    await editor.says(/Paper/);
    await editor.screenshot('suite-of-first-release');
  });

  test('keeps the mass when methods are compared, and solves a problem once for a new count', async (editor) => {
    await editor.open('lumps.mtx');
    await editor.file('path.mtx').click({ modifiers: ['ControlOrMeta'] });
    await editor.starting(() => editor.chooseFromMenu(editor.file('lumps.mtx'), 'Compute Lowest Modes'));
    await editor.shows('path.mtx', 'Converged');
    const lowest = await editor.answer();
    await editor.open('path.mtx');
    await editor.starting(() => editor.command('AggMBFGS: Compare Methods'));
    await editor.shows('path.mtx', 'Converged', 2);
    assert.ok(Math.abs((await editor.answer()) / lowest - 1) < 1e-6);

    await editor.command('AggMBFGS: Sweep a Constant');
    await editor.input.fill('count');
    await editor.pick('How many');
    await editor.page.locator('.quick-input-title', { hasText: 'Sweep count' }).waitFor();
    await editor.input.fill('1, 2, 4');
    await editor.starting(() => editor.input.press('Enter'));
    await editor.shows('path.mtx', 'Converged', 3);
    await editor.starting(() => editor.button('20').click());
    await editor.shows('path.mtx', 'Converged', 1);
  });
}
