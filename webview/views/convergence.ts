import { convergenceFigure, stripCurves } from '../../src/report/figures/convergence';
import {
  ABSCISSAS,
  defaultQuantity,
  measure,
  quantitiesIn,
  type Abscissa,
} from '../../src/report/figures/quantities';
import { Chart } from '../charts/chart';
import { Readout } from '../charts/readout';
import { saveMenu } from '../charts/save';
import { dropdown } from '../controls';
import { element, fill } from '../dom';
import { preference, setPreference } from '../host';
import type { Model, View } from '../model';
import { tabs } from './tabs';

const ABOUT_AGGREGATION =
  '◇ An aggregation folds an old step into the newer ones, so that the memory keeps what that step showed of the curvature.';

/** The main chart with its controls. */
export function convergenceView(model: Model): View {
  const chart = new Chart({
    zooms: true,
    onDraw: () => readout.render(),
    onKey(label) {
      const run = model.charted.find(({ view }) => view.label === label);
      if (run) model.toggleCurve(run.index);
    },
  });
  const readout = new Readout(chart);
  /** The user's choice, which holds for as long as the runs have that quantity. */
  let preferred = preference('quantity');
  let abscissa = (preference('abscissa') as Abscissa | undefined) ?? 'iteration';
  let [subject, name] = ['', ''];

  const quantities = element('div');
  const about = element('p', { class: 'hint' }, ABOUT_AGGREGATION);
  const against = dropdown('Horizontal axis', Object.entries(ABSCISSAS), abscissa, (value) => {
    setPreference('abscissa', (abscissa = value as Abscissa));
    render();
  });
  const buttons = element(
    'div',
    { class: 'buttons' },
    chart.zoom?.resetButton,
    against,
    saveMenu(chart, 'chart', () => name),
  );
  const part = element(
    'section',
    { id: 'convergence', 'aria-label': 'Convergence chart' },
    element('div', { class: 'bar' }, quantities, buttons),
    chart.element,
    about,
  );

  function choose(chosen: string): void {
    setPreference('quantity', (preferred = chosen));
    render();
  }

  function render(): void {
    const { charted, selected } = model;
    const outlines = charted.map((run) => run.outline);
    const offered = quantitiesIn(outlines);
    part.hidden = offered.length === 0;
    const shown = `${model.experiment?.id} ${charted[0]?.index}`;
    if (shown !== subject) {
      chart.zoom?.forget();
      readout.clear();
    }
    subject = shown;
    if (part.hidden) return;
    const quantity = offered.find((each) => each.name === preferred) ?? defaultQuantity(outlines);
    name = quantity.name;
    const choices = offered.map((each): [string, string] => [each.name, each.tab]);
    fill(quantities, choices, () => [tabs('Quantity', choices, name, choose)]);
    for (const input of quantities.querySelectorAll('input')) input.checked = input.value === name;

    about.hidden = !charted.some(({ aggregations }) => aggregations.made > 0);
    const maximize = selected?.view.options.maximize ?? false;
    const plotted = measure(quantity, outlines, maximize);
    const curves = charted.map((run) => ({ ...model.curveOf(run), run }));
    readout.plotted = {
      runs: curves.filter(({ hidden, trace }) => !hidden && trace.iteration.length > 0).map(({ run }) => run),
      selected,
      inStrip: stripCurves(curves).map(({ run }) => run),
      x: ({ trace }) => trace[abscissa],
      y: ({ trace }, index) => plotted(trace[quantity.column][index]),
    };
    if (!chart.needs(quantity, abscissa, selected, model.hidden.size, ...charted)) return;
    chart.show((range) => {
      // Only a zoomed chart needs every record.
      const detailed = range ? curves.map((curve) => ({ ...curve, trace: curve.run.trace })) : curves;
      return convergenceFigure(detailed, { quantity, abscissa, range, maximize });
    });
  }

  return { element: part, render };
}
