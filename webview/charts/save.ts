import { layOutForPrint } from '../../src/report/figures/draw/layout';
import type { Figure } from '../../src/report/figures/types';
import { iconButton, link } from '../controls';
import { element } from '../dom';
import { post } from '../host';
import { measureIn, paint } from './canvas';
import type { Chart } from './chart';

const PNG = { font: "'DejaVu Sans', Verdana, sans-serif", density: 4 };

/** A button that offers to save the chart as it is shown, but for paper. `name` ends the file's name. */
export function saveMenu(chart: Chart, what: string, name: () => string = () => what): HTMLElement {
  const choices = (['pdf', 'svg', 'png'] as const).map((format) => {
    const choice = link(format.toUpperCase(), () => {
      const { figure } = chart;
      show(false);
      toggle.focus();
      if (!figure) return;
      if (format === 'png') post({ kind: 'image', name: name(), base64: pngOf(figure) });
      else post({ kind: 'figure', name: name(), format, figure });
    });
    choice.ariaLabel = `Save the ${what} as ${format.toUpperCase()}`;
    return choice;
  });
  const list = element('div', { class: 'formats' }, ...choices);
  const toggle = iconButton('device-camera', `Save the ${what}`, () => show(Boolean(list.hidden)));
  const menu = element('div', { class: 'save' }, toggle, list);
  function show(open: boolean): void {
    list.hidden = !open;
    toggle.ariaExpanded = String(open);
  }
  show(false);
  menu.addEventListener(
    'focusout',
    ({ relatedTarget }) => menu.contains(relatedTarget as Node) || show(false),
  );
  menu.addEventListener('keydown', ({ key }) => key === 'Escape' && (toggle.focus(), show(false)));
  return menu;
}

function pngOf(figure: Figure): string {
  const canvas = element('canvas');
  paint(canvas, layOutForPrint(figure, measureIn(PNG.font)), PNG.font, PNG.density);
  return canvas.toDataURL('image/png').split(',')[1];
}
