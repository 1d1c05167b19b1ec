import { counted } from '../../src/base/format';
import { SPARSE_POINTS } from '../../src/report/figures/draw/marks';
import { fitFigure, fitsFigure, MOST_OVERLAID, overlaid, type LogAxes } from '../../src/report/figures/fit';
import { partOf, type FitPicture } from '../../src/report/figures/fit-picture';
import { grouped } from '../../src/report/numbers';
import { Chart } from '../charts/chart';
import { saveMenu } from '../charts/save';
import { checkbox, dropdown, iconButton, link } from '../controls';
import { element, fill } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { actOn } from './act';
import { dataTable, scroller } from './data-table';

/** The picture of the selected run's fit. */
export function fitView(model: Model): View {
  const chart = new Chart({
    zooms: true,
    tipOf: (line) => [`Line ${line}. Click to go there`],
    onPick: (line) => post({ kind: 'point', run: model.selected?.index ?? 0, line }),
  });
  const groups = element('span');
  const another = link('Try Another Curve…', actOn(model, 'anotherCurve'), 'add');
  const ranking = scroller('Curves', 'short');
  const rankingHint = element('p', { class: 'note' });
  /** The group on show, where that is not all. */
  let group = -1;
  const [logX, logY] = [checkbox('Log x', false, render), checkbox('Log y', false, render)];
  const caption = element('span', { class: 'note' });
  const hint = element('p', { class: 'hint' });
  const buttons = element(
    'div',
    { class: 'buttons' },
    chart.zoom?.resetButton,
    groups,
    logX,
    logY,
    iconButton('table', 'Save the fit as CSV', actOn(model, 'saveFit')),
    saveMenu(chart, 'fit'),
  );
  const part = element(
    'section',
    { id: 'fit', 'aria-label': 'Fit' },
    element('div', { class: 'bar' }, caption, buttons),
    chart.element,
    hint,
    ranking,
    rankingHint,
    element('p', {}, another),
  );
  let path: string | undefined;

  function render(): void {
    const run = model.selected;
    const fit = run?.pictures.fit;
    part.hidden = !fit;
    if (!fit) return;
    // The axes stay as they are while one file is edited and run again.
    if (run.view.path !== path) {
      logX.checked = logY.checked = false;
      chart.zoom?.forget();
    }
    const names = fit.groups?.map(({ name }) => name) ?? [];
    fill(groups, names, () => {
      group = -1;
      const choices = ['All groups', ...names].map((name, k): [string, string] => [String(k - 1), name]);
      const choose = (value: string): void => {
        group = Number(value);
        render();
      };
      return names.length > 0 ? [dropdown('Group', choices, '-1', choose)] : [];
    });
    const curves = model.overview?.curves;
    ranking.hidden = rankingHint.hidden = !curves;
    fill(ranking, curves, () => (curves ? [dataTable(curves)] : []));
    rankingHint.textContent = curves?.notes?.join(' ') ?? '';
    another.hidden = fit.kind !== 'curve' || !!model.experiment?.running;
    const named = (curves ? model.runs : []).flatMap(({ view, pictures }) =>
      pictures.fit ? { label: view.label, fit: pictures.fit } : [],
    );
    const several = named.length <= MOST_OVERLAID ? overlaid(fit, named) : undefined;
    path = run.view.path;
    logX.hidden = fit.kind === 'residuals' || !fit.x.some((value) => value > 0);
    logY.hidden = fit.kind === 'residuals' || !fit.y.some((value) => value > 0);
    const log = { x: logX.checked && !logX.hidden, y: logY.checked && !logY.hidden };
    caption.textContent = [
      counted(fit.total, fit.kind === 'residuals' ? 'residual' : 'point'),
      run.view.state !== 'converged' && 'best fit so far',
      model.runs.length > 1 && !several && run.view.label,
    ]
      .filter(Boolean)
      .join(' · ');
    if (!chart.needs(fit, log.x, log.y, group, ...named.map((each) => each.fit))) return;
    hint.textContent = omissions(fit, log).join(' ');
    chart.show(() =>
      several ? fitsFigure(several, log) : fitFigure(group < 0 ? fit : partOf(fit, group, true), log),
    );
  }

  return { element: part, render };
}

function omissions({ x, y, sigma, total }: FitPicture, log: LogAxes): string[] {
  return [
    x.length < total &&
      `A sample of ${grouped(x.length)} is drawn, with the extremes. The CSV has every point.`,
    sigma && x.length > SPARSE_POINTS && 'There are too many points for error bars.',
    x.some((value, i) => (log.x && value <= 0) || (log.y && y[i] <= 0)) &&
      'A log axis leaves out the points at or below zero.',
  ].filter((text) => typeof text === 'string');
}
