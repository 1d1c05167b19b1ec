import type { Column } from '../../src/shared/messages';
import { MISSING } from '../../src/report/numbers';
import { drawSample } from '../../src/report/figures/draw/key';
import { seriesStyle } from '../../src/report/figures/style';
import { paint } from '../charts/canvas';
import { editorTheme } from '../charts/theme';
import { element, fill, unbroken, type Child } from '../dom';
import type { Model, Run, View } from '../model';
import { scroller, wrapRows } from './data-table';
import { stateBadge } from './state-badge';

type Heading = [column: Column, short: string, full: string];

const COUNTS: Heading[] = [
  ['aggregations', 'Aggregations', 'Times that a stored step was merged into later ones'],
  ['time', 'Time', 'Time'],
  ['rate', 'Rate', 'How the run was converging at its end. A linear rate gives the factor of each iteration'],
];
const FOR_OBJECTIVES: Heading[] = [
  ['value', 'f', 'The best value found, and where'],
  ['residual', 'Gradient', "The gradient's largest entry"],
  ['iterations', 'Iterations', 'Iterations'],
  ['evaluations', 'Evaluations', "The method's own evaluations"],
  ['review', 'Review', 'Evaluations that went into confirming the minimum'],
  ['calls', 'Calls', 'Every call of your function, checks included'],
  ...COUNTS,
];
const FOR_MATRICES: Heading[] = [
  ['order', 'Order', 'Order'],
  ['value', 'λ', 'The value found'],
  ['residual', 'Residual', 'Residual ‖Ax − λx‖ / ‖x‖, or of Kx − λMx where there is a mass'],
  ['error', 'Error', 'Relative error against the Krylov reference'],
  ['iterations', 'Iterations', 'Iterations'],
  ['evaluations', 'Products', 'Matrix products'],
  ...COUNTS,
];
/** Shown only where some run has them. */
const OPTIONAL: Column[] = ['error', 'review', 'calls', 'rate'];
const SAMPLE = { width: 26, height: 14 };

/** A row for each run. A click on a row selects it; a click on its line hides the curve. */
export function resultsView(model: Model): View {
  const head = element('tr');
  const body = element('tbody');
  const box = scroller('Results', 'long');
  const notes = element('p', { class: 'hint' });
  const part = element('div', {}, box, notes);
  box.append(element('table', { id: 'results' }, element('thead', {}, head), body));

  function cellsOf({ index, series, view }: Run, headings: Heading[]): Child[] {
    const toggle = element(
      'button',
      { class: 'sample', title: 'Show or hide the curve', 'aria-label': `Curve of ${view.label}` },
      sample(series),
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

  function renderRow(run: Run, place: number, headings: Heading[]): void {
    const { index, view } = run;
    let row = body.rows.item(place);
    if (!row) {
      row = body.insertRow();
      row.addEventListener('click', () => model.select(model.runs[place].index));
    }
    fill(row, [index, run.series, view.label, view.stateLabel, headings, editorTheme().series], () =>
      cellsOf(run, headings),
    );
    for (const [i, [column]] of headings.entries()) {
      const mark = column === 'value' && model.overview?.higher.includes(index) ? '†' : '';
      const [text, x] = [
        (view.cells[column] ?? MISSING) + mark,
        column === 'value' && model.runs.length > 1 && view.cells.x,
      ];
      fill(row.cells[i + 2], [text, x], () => [
        element('span', {}, ...unbroken(text)),
        x && element('span', { class: 'x' }, ...unbroken(x)),
      ]);
    }
    const selected = run === model.selected && model.runs.length > 1;
    row.classList.toggle('selected', selected);
    row.querySelector('.name')?.setAttribute('aria-current', String(selected));
    row.querySelector('.sample')?.setAttribute('aria-pressed', String(!model.hidden.has(index)));
  }

  return {
    element: part,
    render() {
      const { runs } = model;
      part.hidden = runs.length < 2 && !runs[0]?.view.cells.iterations;
      const severalFiles = model.charted.length < runs.length;
      part.classList.toggle('leading', severalFiles && !model.overview?.listing);
      const headings = (model.selected?.view.kind === 'eig' ? FOR_MATRICES : FOR_OBJECTIVES).filter(
        ([column]) =>
          column === 'order'
            ? severalFiles
            : !OPTIONAL.includes(column) || runs.some(({ view }) => view.cells[column]),
      );
      fill(head, headings, () => [
        element('th', { scope: 'col' }, 'Run'),
        element('th', { scope: 'col', class: 'status' }, 'Status'),
        ...headings.map(([column, short, full]) =>
          element('th', { scope: 'col', class: column, title: full }, short),
        ),
      ]);
      while (body.rows.length > runs.length) body.deleteRow(-1);
      for (const [place, run] of runs.entries()) renderRow(run, place, headings);
      notes.textContent = model.overview?.listing ? '' : (model.overview?.notes.join(' ') ?? '');
      wrapRows(box);
    },
  };
}

function sample(series: number): HTMLElement {
  const { width, height } = SAMPLE;
  const [canvas, theme] = [element('canvas', { 'aria-hidden': 'true' }), editorTheme()];
  const items = (['line', 'points'] as const).flatMap((kind) =>
    drawSample({ ...seriesStyle(series), kind }, 0, width, height / 2, theme),
  );
  paint(canvas, { width, height, items }, theme.font);
  return canvas;
}
