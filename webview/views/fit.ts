import { counted } from '../../src/base/format';
import { SPARSE_POINTS } from '../../src/report/figures/draw/marks';
import { fitFigure, type LogAxes } from '../../src/report/figures/fit';
import type { FitPicture } from '../../src/report/figures/fit-picture';
import { grouped } from '../../src/report/numbers';
import { Chart } from '../charts/chart';
import { saveMenu } from '../charts/save';
import { checkbox, iconButton } from '../controls';
import { element } from '../dom';
import type { Model, View } from '../model';
import { actOn } from './act';

/** The picture of the selected run's fit. */
export function fitView(model: Model): View {
  const chart = new Chart({ zooms: true });
  const [logX, logY] = [checkbox('Log x', false, render), checkbox('Log y', false, render)];
  const caption = element('span', { class: 'note' });
  const hint = element('p', { class: 'hint' });
  const buttons = element(
    'div',
    { class: 'buttons' },
    chart.zoom?.resetButton,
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
    path = run.view.path;
    logX.hidden = fit.kind === 'residuals' || !fit.x.some((value) => value > 0);
    logY.hidden = fit.kind === 'residuals' || !fit.y.some((value) => value > 0);
    const log = { x: logX.checked && !logX.hidden, y: logY.checked && !logY.hidden };
    caption.textContent = [
      counted(fit.total, fit.kind === 'residuals' ? 'residual' : 'point'),
      run.view.state !== 'converged' && 'best fit so far',
      model.runs.length > 1 && run.view.label,
    ]
      .filter(Boolean)
      .join(' · ');
    if (!chart.needs(fit, log.x, log.y)) return;
    hint.textContent = omissions(fit, log).join(' ');
    chart.show(() => fitFigure(fit, log));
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
