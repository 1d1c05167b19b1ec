// Times the packaged extension in code-server, and prints the figures of docs/benchmarks.md. It asserts nothing.
// npm run package && node test/editor/measure.mjs
import { cpus, loadavg } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Editor } from './harness/editor.mjs';
import { eventually } from './harness/eventually.mjs';

/** Runs in every page: notes the time of each click, and of the frame that draws an experiment's first point. */
function watch() {
  addEventListener('mouseup', () => (window.clickedAt = Date.now()), true);
  window.firstPointAt = {};
  // A loop of its own would not outlive the writing of the webview's document.
  const request = window.requestAnimationFrame;
  window.requestAnimationFrame = (draw) =>
    request((time) => {
      draw(time);
      const experiment = document.querySelector('main[data-experiment]')?.dataset.experiment;
      const drawn =
        experiment && document.querySelector('#convergence:not([hidden]) canvas[aria-label*="from"]');
      if (drawn) window.firstPointAt[experiment] ??= Date.now();
    });
}

const STUDY = `const load = 1;
export const x0 = [-1.2, 1];
export const f = ([x, y]: number[]) => load * (y - x * x) ** 2 + (1 - x) ** 2;
`;

/** Runs in the panel. */
function clickToAnswer(row) {
  const began = performance.now();
  row.click();
  return new Promise((resolve) => {
    const caption = document.querySelector('#chosen .caption');
    const check = () =>
      caption.textContent === `load = ${row.cells[0].textContent}`
        ? resolve(performance.now() - began)
        : requestAnimationFrame(check);
    check();
  });
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const editor = await Editor.start({ initScript: watch });
const inPanel = (action) => editor.panel.locator('main').evaluate(action);

async function clickToFirstPoint() {
  await editor.starting(() => editor.lens('Run AggMBFGS').click());
  await editor.shows('rosenbrock.ts', 'Converged');
  const drawnAt = await inPanel((main) => window.firstPointAt[main.dataset.experiment]);
  return drawnAt - (await editor.page.evaluate(() => window.clickedAt));
}

async function framesDuring(action) {
  await inPanel(() => {
    const times = (window.frameTimes = []);
    requestAnimationFrame(function note(time) {
      if (times.push(time) && times === window.frameTimes) requestAnimationFrame(note);
    });
  });
  await action();
  const times = await inPanel(() => window.frameTimes);
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  return `median ${median(gaps).toFixed(0)} ms, longest ${Math.max(...gaps).toFixed(0)} ms`;
}

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`);
  // The editor's own start-up is not ours to time.
  await editor.open('ordinary.ts');
  await sleep(15_000);
  await editor.open('rosenbrock.ts');
  await editor.lens('Run AggMBFGS').waitFor();
  await sleep(1000);
  console.log(`Click to first point, first run, 1 s after the file opened: ${await clickToFirstPoint()} ms`);
  const warm = [];
  for (let i = 0; i < 9; i++) {
    await sleep(1500);
    warm.push(await clickToFirstPoint());
  }
  console.log(`Click to first point, warm: median ${median(warm)} ms of ${warm.join(', ')}`);

  await editor.open('long.ts');
  const live = await framesDuring(async () => {
    await editor.command('AggMBFGS: Run Solver on Current Objective');
    await editor.shows('long.ts', 'Limit reached');
  });
  console.log(`Frames while 100,000 iterations arrive: ${live}`);
  await sleep(3000);
  const zooming = await framesDuring(async () => {
    await editor.panel.locator('#convergence canvas').focus();
    for (const key of '+-'.repeat(20)) await editor.page.keyboard.press(key, { delay: 20 });
  });
  console.log(`Frames while zooming them: ${zooming}`);

  editor.write('study.ts', STUDY);
  await editor.open('study.ts');
  await editor.chooseFromMenu(editor.textOf('study.ts').getByText('load').first(), 'Sweep a Constant');
  await editor.page.locator('.quick-input-title', { hasText: 'Sweep load' }).waitFor();
  await editor.input.fill('1..1000');
  const began = Date.now();
  const sweeping = await framesDuring(async () => {
    await editor.starting(() => editor.input.press('Enter'));
    await editor.panel.getByRole('progressbar', { name: 'Runs done' }).waitFor();
    await editor.panel.getByText('solved 1,000 of 1,000').waitFor({ timeout: 600_000 });
  });
  console.log(`A sweep of 1,000 runs: ${Date.now() - began} ms. Its frames: ${sweeping}`);
  const clicks = [];
  for (let i = 0; i < 9; i++) {
    await sleep(500);
    clicks.push(
      await editor.panel
        .locator('#suite tbody tr')
        .nth(i + 1)
        .evaluate(clickToAnswer),
    );
  }
  console.log(`Click on one of its rows to that run's answer: median ${median(clicks).toFixed(0)} ms`);

  await editor.command('Developer: Show Running Extensions');
  const row = editor.page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'AggMBFGS Lab' });
  console.log(await eventually(async () => /Activation: \d+ms/.exec(await row.innerText())[0]));
} finally {
  await editor.stop();
}
