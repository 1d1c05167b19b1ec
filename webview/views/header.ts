import type { ExportFormat } from '../../src/shared/messages';
import { button, iconButton } from '../controls';
import { element, fill } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { OptionsForm } from './options-form';

const EXPORTS: [ExportFormat, string][] = [
  ['experiment', 'Experiment (JSON)'],
  ['trace', 'Trace (CSV)'],
  ['csv', 'Table (CSV)'],
  ['markdown', 'Table (Markdown)'],
  ['latex', 'Table (LaTeX)'],
];

/** The title, the buttons, and the two drawers that they open. */
export function headerView(model: Model): View {
  const title = element('div', { class: 'title' });
  const form = new OptionsForm(model);
  const formats = EXPORTS.map(([format, text]) => button(text, () => post({ kind: 'export', format })));
  const command = button('Copy as Command', () => post({ kind: 'command', command: 'copyAsCommand' }));
  command.title = 'The command line that repeats this experiment';
  const progress = element('progress', { max: 1, 'aria-label': 'Runs done' });
  const exports = element(
    'div',
    { class: 'drawer buttons', role: 'group', 'aria-label': 'Export', hidden: true },
    ...formats,
    command,
  );

  // One button for both, so that the focus stays on it from Stop to Run again.
  const run = button('', () => (model.experiment?.running ? post({ kind: 'stop' }) : form.run()), 'primary');
  run.id = 'run';
  const compare = button('Compare', () => form.compare());
  compare.title = 'Run the methods from the same start';
  const drawers = [
    { drawer: form.element, toggle: button('Options', () => open(form.element)) },
    { drawer: exports, toggle: button('Export', () => open(exports)) },
  ];
  const history = iconButton('history', 'Recent experiments', () =>
    post({ kind: 'command', command: 'showHistory' }),
  );
  const toolbar = element(
    'div',
    { class: 'buttons' },
    run,
    compare,
    ...drawers.map(({ toggle }) => toggle),
    history,
  );

  function open(chosen?: HTMLElement): void {
    for (const { drawer, toggle } of drawers) {
      drawer.hidden = drawer !== chosen || !drawer.hidden;
      toggle.setAttribute('aria-expanded', String(!drawer.hidden));
    }
    form.render();
  }
  open();
  for (const { drawer, toggle } of drawers) {
    drawer.addEventListener('keydown', (event) => {
      if (event.key !== 'Escape' || event.defaultPrevented) return;
      open();
      toggle.focus();
    });
  }

  return {
    element: element(
      'header',
      {},
      element('div', { class: 'bar' }, title, toolbar),
      progress,
      form.element,
      exports,
    ),
    render() {
      if (!model.experiment) return;
      const { title: name, subtitle, running, repeatable, kind } = model.experiment;
      fill(title, [name, subtitle], () => [element('h1', { title: name }, name), element('p', {}, subtitle)]);
      fill(run, running, () => [running ? 'Stop' : 'Run again']);
      run.toggleAttribute('disabled', !running && !repeatable);
      compare.toggleAttribute('disabled', running || !repeatable);
      compare.hidden = kind === 'suite';
      command.hidden = !repeatable;
      progress.hidden = model.experiment.progress === undefined;
      progress.value = model.experiment.progress ?? 0;
      drawers[0].toggle.hidden = !repeatable;
      if (!repeatable && !form.element.hidden) open();
      form.render();
    },
  };
}
