import { residualsFigure, spectrumFigure, vectorFigure } from '../../src/report/figures/spectrum';
import type { Spectrum } from '../../src/report/figures/spectrum-picture';
import { grouped } from '../../src/report/numbers';
import { Chart } from '../charts/chart';
import { button } from '../controls';
import { element } from '../dom';
import type { Model, View } from '../model';
import { actOn } from './act';
import { figureSection } from './section';

/** The selected run's eigenvalues. Choosing one shows its vector and marks its curve. */
export function spectrumView(model: Model): View {
  const parts = [plotView, vectorView, residualsView].map((view) => view(model));
  const grid = element('div', { id: 'modes', class: 'contents' }, ...parts.map((part) => part.element));
  return {
    element: grid,
    render() {
      for (const part of parts) part.render();
      grid.classList.toggle('single', !several(model));
    },
  };
}

function several({ selected }: Model): Spectrum | undefined {
  const spectrum = selected?.pictures.spectrum;
  return spectrum && spectrum.real.length > 1 ? spectrum : undefined;
}

function plotView(model: Model): View {
  const chart = new Chart({ onPick: (index) => model.selectValue(index) });
  const { element: part } = figureSection('spectrum', 'Spectrum', chart);
  return {
    element: part,
    render() {
      const [spectrum, value] = [several(model), model.selectedValue];
      part.hidden = !spectrum;
      if (spectrum && chart.needs(spectrum, value)) chart.show(() => spectrumFigure(spectrum, value));
    },
  };
}

function residualsView(model: Model): View {
  const chart = new Chart();
  const { element: part } = figureSection('residuals', 'Convergence of each value', chart);
  return {
    element: part,
    render() {
      const [curves, value] = [several(model)?.convergence, model.selectedValue];
      part.hidden = !curves?.[value];
      if (curves?.[value] && chart.needs(curves, value)) chart.show(() => residualsFigure(curves, value));
    },
  };
}

function vectorView(model: Model): View {
  const chart = new Chart();
  const largest = element('p', { class: 'hint' });
  const save = button('', actOn(model, 'saveVector'));
  const { element: part, note } = figureSection(
    'vector',
    'Vector',
    chart,
    largest,
    element('div', { class: 'buttons' }, save),
  );
  return {
    element: part,
    render() {
      const vectors = model.selected?.pictures.spectrum?.vectors ?? [];
      const vector = vectors.at(model.selectedValue);
      part.hidden = !vector;
      if (!vector || !chart.needs(vector)) return;
      note.textContent = vectors.length > 1 ? `of value ${model.selectedValue + 1}` : '';
      save.textContent = `Save the ${vectors.length > 1 ? `${vectors.length} vectors` : 'vector'} as .mtx`;
      const entries = vector.largest.map(({ row, text }) => `${text} in row ${grouped(row)}`);
      largest.textContent = `Largest entries: ${entries.join('; ')}.`;
      chart.show(() => vectorFigure(vector, model.selectedValue));
    },
  };
}
