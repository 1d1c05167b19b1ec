import { brief, counted } from '../../src/shared/engine';
import { grouped } from '../../src/report/numbers';
import type { Spectrum } from '../../src/shared/pictures';
import { Figure, pixelsOf } from '../charts/figure';
import { extent } from '../charts/scale';
import { placeSpectrum, residualsDrawing, spectrumDrawing, vectorDrawing } from '../charts/spectrum-chart';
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
  const figure = new Figure();
  const { element: part } = figureSection('spectrum', 'Spectrum', figure);
  figure.canvas.addEventListener('click', ({ offsetX, offsetY }) => {
    const [spectrum, chart] = [several(model), figure.chart];
    if (!spectrum || !chart) return;
    const distances = placeSpectrum(spectrum)
      .points.map((point) => pixelsOf(chart, point))
      .map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    model.selectValue(Math.max(0, distances.indexOf(extent(distances).low)));
  });
  return {
    element: part,
    render() {
      const [spectrum, value] = [several(model), model.selectedValue];
      part.hidden = !spectrum;
      if (!spectrum || !figure.needs(spectrum, value)) return;
      const { low, high } = extent(spectrum.real);
      const where = spectrum.imaginary ? ' in the complex plane, with real parts' : '';
      figure.show(
        `Spectrum: ${counted(spectrum.real.length, 'value')}${where} from ${brief(low)} to ${brief(high)}.`,
        (theme) => spectrumDrawing(spectrum, value, theme),
      );
    },
  };
}

function residualsView(model: Model): View {
  const figure = new Figure();
  const { element: part } = figureSection('residuals', 'Convergence of each value', figure);
  return {
    element: part,
    render() {
      const [spectrum, value] = [several(model), model.selectedValue];
      const curve = spectrum?.convergence?.at(value);
      part.hidden = !curve;
      if (!spectrum || !curve || !figure.needs(spectrum, value)) return;
      figure.show(
        `Relative residuals against products. Value ${value + 1} reaches ${brief(curve.residuals.at(-1) ?? NaN)} ` +
          `after ${grouped(curve.products.at(-1))}.`,
        (theme) => residualsDrawing(spectrum, value, theme),
      );
    },
  };
}

function vectorView(model: Model): View {
  const figure = new Figure();
  const largest = element('p', { class: 'hint' });
  const save = button('', actOn(model, 'saveVector'));
  const { element: part, note } = figureSection(
    'vector',
    'Vector',
    figure,
    largest,
    element('div', { class: 'buttons' }, save),
  );
  return {
    element: part,
    render() {
      const vectors = model.selected?.pictures.spectrum?.vectors ?? [];
      const vector = vectors.at(model.selectedValue);
      part.hidden = !vector;
      if (!vector || !figure.needs(vector)) return;
      note.textContent = vectors.length > 1 ? `of value ${model.selectedValue + 1}` : '';
      save.textContent = `Save the ${vectors.length > 1 ? `${vectors.length} vectors` : 'vector'} as .mtx`;
      const entries = vector.largest.map(({ row, text }) => `${text} in row ${grouped(row)}`);
      largest.textContent = `Largest entries: ${entries.join('; ')}.`;
      figure.show(`Vector ${model.selectedValue + 1}, entry by entry.`, (theme) =>
        vectorDrawing(vector, theme),
      );
    },
  };
}
