// Takes the README's pictures of the panel, from the packaged extension in code-server.
// npm run package && node test/editor/pictures.mjs
import { cpSync } from 'node:fs';
import { Editor } from './harness/editor.mjs';

const EXAMPLES = ['box.ts', 'cooling.ts', 'cooling.csv', 'frame-stiffness.mtx', 'frame-mass.mtx'];
const METHOD = 'conjugate-gradients.ts';
/** Just wide enough for two columns. */
const PANEL_WIDTH = 660;
const MARGIN = 6;

const editor = await Editor.start({
  screen: { viewport: { width: 1440, height: 1250 } },
  settings: { 'workbench.colorTheme': 'Dark Modern' },
});

async function take(name, lastPart) {
  await editor.panel.locator(lastPart).waitFor();
  await editor.page.mouse.move(0, 0);
  const frame = await editor.page.locator('iframe.webview').boundingBox();
  const last = await editor.panel.locator(lastPart).boundingBox();
  const clip = { ...frame, height: last.y + last.height + MARGIN - frame.y };
  await editor.page.screenshot({ path: `media/${name}.png`, clip });
}

try {
  for (const name of EXAMPLES) cpSync(`examples/${name}`, editor.path(name));
  cpSync(`examples/methods/${METHOD}`, editor.path(METHOD));
  await editor.command('Refresh Explorer');
  await editor.run('box.ts');
  await editor.setPanelWidth(PANEL_WIDTH);
  await editor.shows('box.ts', 'Converged');
  await take('minimize', '#results');

  await editor.run('cooling.ts');
  await editor.shows('cooling.ts', 'Converged');
  await take('fit', '#fit');

  await editor.open('frame-stiffness.mtx');
  await editor.file('frame-mass.mtx').click({ modifiers: ['ControlOrMeta'] });
  await editor.starting(() => editor.chooseFromMenu(editor.file('frame-mass.mtx'), 'Compute Lowest Modes'));
  await editor.shows('frame-stiffness.mtx', 'Converged');
  await take('eigenvalues', '#vector .figure');

  await editor.run(METHOD, 'Race against AggMBFGS');
  await editor.shows('Benchmark suite', 'Finished');
  await take('laboratory', '#suite .scroller');
} finally {
  await editor.stop();
}
