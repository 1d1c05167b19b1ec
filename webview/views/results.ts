import type { Column } from '../../src/shared/messages';
import { MISSING } from '../../src/report/numbers';
import { drawEnd, drawSample } from '../charts/marks';
import { editorTheme, seriesStyle } from '../charts/theme';
import { element, fill, type Child } from '../dom';
import type { Model, Run, View } from '../model';
import { scroller } from './data-table';
import { stateBadge } from './state-badge';

type Heading = [column: Column, short: string, full: string];

const COUNTS: Heading[] = [
  ['aggregations', 'Agg.', 'Aggregations'],
  ['time', 'Time', 'Time'],
];
const FOR_OBJECTIVES: Heading[] = [
  ['value', 'f', 'The best value found, and where'],
  ['residual', '‖g‖∞', 'Gradient norm'],
  ['iterations', 'Iter.', 'Iterations'],
  ['evaluations', 'Eval.', "The solver's evaluations"],
  ['calls', 'Calls', 'Every call of your function, checks included'],
  ...COUNTS,
];
const FOR_MATRICES: Heading[] = [
  ['order', 'Order', 'Order'],
  ['value', 'λ', 'The value found'],
  ['residual', 'Residual', 'Residual ‖Ax − λx‖ / ‖x‖, or of Kx − λMx where there is a mass'],
  ['error', 'Rel. error', 'Relative error against the Krylov reference'],
  ['iterations', 'Iter.', 'Iterations'],
  ['evaluations', 'Prod.', 'Matrix products'],
  ...COUNTS,
];
/** Shown only where some run has them. */
const OPTIONAL: Column[] = ['error', 'calls'];
const SAMPLE = { width: 26, height: 14 };

/** A row for each run. A click on a row selects it; a click on its line hides the curve. */
export function resultsView(model: Model): View {
  const head = element('tr');
  const body = element('tbody');
  const box = scroller('Results');
  box.append(element('table', { id: 'results' }, element('thead', {}, head), body));

  function cellsOf({ index, view }: Run, headings: Heading[]): Child[] {
    const toggle = element(
      'button',
      { class: 'sample', title: 'Show or hide the curve', 'aria-label': `Curve of ${view.label}` },
      sample(index),
    );
    toggle.addEventListener('click', (event) => {
      event.stopPropagation();
      model.toggleCurve(index);
    });
    const name = element('button', { class: 'name' }, view.label);
    return [
      element('th', { scope: 'row' }, element('div', {}, toggle, name)),
      element('td', { class: 'status' }, stateBadge(view)),
      ...headings.map(([column, short]) => element('td', { class: column, 'data-label': short })),
    ];
  }

  function renderRow(run: Run, headings: Heading[]): void {
    const { index, view } = run;
    let row = body.rows.item(index);
    if (!row) {
      row = body.insertRow();
      row.addEventListener('click', () => model.select(index));
    }
    fill(row, [view.label, view.stateLabel, headings, editorTheme().series], () => cellsOf(run, headings));
    for (const [i, [column]] of headings.entries()) {
      const [text, x] = [view.cells[column] ?? MISSING, column === 'value' && view.cells.x];
      row.cells[i + 2].classList.toggle('missing', text === MISSING);
      fill(row.cells[i + 2], [text, x], () => [
        element('span', {}, text),
        x && element('span', { class: 'x' }, x),
      ]);
    }
    const selected = run === model.selected && model.runs.length > 1;
    row.classList.toggle('selected', selected);
    row.querySelector('.name')?.setAttribute('aria-current', String(selected));
    row.querySelector('.sample')?.setAttribute('aria-pressed', String(!model.hidden.has(index)));
  }

  return {
    element: box,
    render() {
      const { experiment, runs } = model;
      box.hidden = experiment?.kind === 'suite' || (runs.length < 2 && !runs[0]?.view.cells.iterations);
      const severalFiles = model.charted.length < runs.length;
      box.classList.toggle('leading', severalFiles);
      const headings = (experiment?.kind === 'eig' ? FOR_MATRICES : FOR_OBJECTIVES).filter(([column]) =>
        column === 'order'
          ? severalFiles
          : !OPTIONAL.includes(column) || runs.some(({ view }) => view.cells[column]),
      );
      fill(head, headings, () => [
        element('th', { scope: 'col' }, 'Run'),
        element('th', { scope: 'col', class: 'status' }, 'Status'),
        ...headings.map(([column, short, full]) =>
          element('th', { scope: 'col', class: column, title: full, 'aria-label': full }, short),
        ),
      ]);
      while (body.rows.length > runs.length) body.deleteRow(-1);
      for (const run of runs) renderRow(run, headings);
    },
  };
}

function sample(index: number): HTMLElement {
  const { width, height } = SAMPLE;
  const canvas = element('canvas', { width: 2 * width, height: 2 * height, 'aria-hidden': 'true' });
  const pen = canvas.getContext('2d');
  const style = seriesStyle(index, editorTheme());
  if (pen) {
    pen.scale(2, 2);
    drawSample(pen, 0, width - 6, height / 2, style);
    drawEnd(pen, width - 6, height / 2, style);
  }
  return canvas;
}
