import { brief, counted } from '../../src/shared/engine';
import { grouped } from '../../src/report/numbers';
import type { FitPicture } from '../../src/shared/pictures';
import { Figure } from '../charts/figure';
import { fitDrawing, SPARSE_POINTS, type LogAxes } from '../charts/fit-chart';
import { extent } from '../charts/scale';
import { checkbox, iconButton } from '../controls';
import { element } from '../dom';
import type { Model, View } from '../model';
import { actOn } from './act';

/** The picture of the selected run's fit. */
export function fitView(model: Model): View {
  const figure = new Figure();
  const [logX, logY] = [checkbox('Log x', false, render), checkbox('Log y', false, render)];
  const caption = element('span', { class: 'note' });
  const hint = element('p', { class: 'hint' });
  const buttons = element(
    'div',
    { class: 'buttons' },
    logX,
    logY,
    iconButton('table', 'Save the fit as CSV', actOn(model, 'saveFit')),
    iconButton('device-camera', 'Save the fit as PNG', () => figure.save('fit')),
  );
  const part = element(
    'section',
    { id: 'fit', 'aria-label': 'Fit' },
    element('div', { class: 'bar' }, caption, buttons),
    figure.element,
    hint,
  );
  let path: string | undefined;

  function render(): void {
    const run = model.selected;
    const fit = run?.pictures.fit;
    part.hidden = !fit;
    if (!fit) return;
    // The axes stay as they are while one file is edited and run again.
    if (run.view.path !== path) logX.checked = logY.checked = false;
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
    if (!figure.needs(fit, log.x, log.y)) return;
    hint.textContent = omissions(fit, log).join(' ');
    figure.show(describe(fit), (theme, width) => fitDrawing(fit, log, theme, width));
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

function describe({ kind, xLabel, yLabel, total, residuals, sigma, curve, firstCurve }: FitPicture): string {
  const { low, high } = extent(residuals);
  return [
    kind !== 'residuals' &&
      `${yLabel} against ${xLabel}: ${counted(total, 'point')}${sigma ? ' with errors' : ''}.`,
    curve && `The fitted curve${curve.lower ? ', with its 95% band' : ''}.`,
    firstCurve && 'The curve that x0 led to.',
    `Residuals from ${brief(low)} to ${brief(high)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
