import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

/** The mean brightness, from 0 to 255, of what is drawn on the chart. */
function inkOf(canvas) {
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  let [sum, count] = [0, 0];
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] < 200) continue;
    sum += (data[i] + data[i + 1] + data[i + 2]) / 3;
    count++;
  }
  return sum / count;
}

export function themes(test) {
  test('redraws the chart for dark, high-contrast and light themes', async (editor) => {
    await editor.run('rosenbrock.ts', 'Compare Methods');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    const looks = [
      ['Dark Modern', 'vscode-dark'],
      ['Light High Contrast', 'vscode-high-contrast-light'],
      ['Dark High Contrast', 'vscode-high-contrast:not(.vscode-high-contrast-light)'],
      ['Light Modern', 'vscode-light'],
    ];
    for (const [name, bodyClass] of looks) {
      await editor.theme(name, bodyClass);
      await eventually(async () =>
        assert.equal(
          (await editor.panel.locator('#convergence canvas').evaluate(inkOf)) > 128,
          name.startsWith('Dark'),
        ),
      );
      await editor.screenshot(name.toLowerCase().replaceAll(' ', '-'));
    }
  });

  test('fits a panel 300 px wide', async (editor) => {
    await editor.run('rosenbrock.ts', 'Compare Methods');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    const width = await editor.setPanelWidth(300);
    await editor.screenshot('narrow');
    await editor.drawer('Options');
    await editor.showsWholeNumbers();
    assert.ok((await editor.panel.locator('#convergence canvas').boundingBox()).width < 300);
    await editor.screenshot('narrow-options');
    await editor.button('Options').click();

    await editor.run('signal.ts');
    await editor.shows('signal.ts', 'Converged');
    await editor.showsWholeNumbers();
    await editor.screenshot('narrow-fit');
    await editor.computeEigenvalue('ring.mtx');
    await editor.starting(() => editor.button('10').click());
    await editor.shows('ring.mtx', 'Converged');
    await editor.showsWholeNumbers();
    await editor.screenshot('narrow-spectrum');
    await editor.setPanelWidth(width);
  });
}
