import { ConvergenceChart } from '../charts/convergence-chart';
import { ABSCISSAS, quantitiesIn, type Abscissa } from '../charts/quantities';
import { Readout } from '../charts/readout';
import { dropdown, iconButton } from '../controls';
import { element, fill } from '../dom';
import { preference, setPreference } from '../host';
import type { Model, View } from '../model';
import { tabs } from './tabs';

/** The main chart with its controls. */
export function convergenceView(model: Model): View {
  let frame: number | undefined;
  // The zoom plug-in reports from inside an update of the chart, which must end before the next begins.
  const chart = new ConvergenceChart(model, () => (frame ??= requestAnimationFrame(render)));
  const readout = new Readout(chart, model);
  chart.preferred = preference('quantity')?.toString();
  chart.abscissa = (preference('abscissa') as Abscissa | undefined) ?? 'iteration';
  let subject: string | undefined;

  const quantities = element('div');
  const against = dropdown('Horizontal axis', Object.entries(ABSCISSAS), chart.abscissa, (value) => {
    chart.abscissa = value as Abscissa;
    setPreference('abscissa', value);
    chart.zoomTo(undefined);
  });
  const reset = iconButton('screen-full', 'Reset zoom', () => chart.zoomTo(undefined));
  const save = iconButton('device-camera', 'Save the chart as PNG', () =>
    chart.figure.save(chart.quantity.name),
  );
  const controls = element(
    'div',
    { class: 'bar' },
    quantities,
    element('div', { class: 'buttons' }, reset, against, save),
  );
  const part = element(
    'section',
    { id: 'convergence', 'aria-label': 'Convergence chart' },
    controls,
    chart.figure.element,
  );

  function choose(name: string): void {
    chart.preferred = name;
    setPreference('quantity', name);
    render();
  }

  function render(): void {
    frame = undefined;
    const offered = quantitiesIn(model.charted.map((run) => run.outline));
    part.hidden = offered.length === 0;
    const shown = `${model.experiment?.id} ${model.selected?.view.path}`;
    if (shown !== subject) {
      chart.range = undefined;
      readout.clear();
    }
    subject = shown;
    if (part.hidden) return;
    const choices = offered.map(({ name, tab }): [string, string] => [name, tab]);
    fill(quantities, [shown, choices], () => [tabs('Quantity', choices, chart.quantity.name, choose)]);
    for (const input of quantities.querySelectorAll('input'))
      input.checked = input.value === chart.quantity.name;
    reset.hidden = !chart.range;
    chart.draw();
    readout.render();
  }

  return { element: part, render };
}
