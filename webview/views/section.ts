import type { Chart } from '../charts/chart';
import { saveMenu } from '../charts/save';
import { element, icon, type Child } from '../dom';
import { preference, setPreference } from '../host';

export interface Section {
  element: HTMLDetailsElement;
  /** Beside the title, for a count or the run it is about. */
  note: HTMLElement;
}

/** A part of the page that folds away, and stays as the user left it. */
export function section(name: string, title: string, open: boolean, ...children: Child[]): Section {
  const note = element('span', { class: 'note' });
  const summary = element('summary', {}, icon('chevron-right'), element('h2', {}, title), note);
  const details = element(
    'details',
    { id: name, open: preference(`open ${name}`) ?? open },
    summary,
    ...children,
  );
  // Not on 'toggle', which also fires for one that merely starts open.
  summary.addEventListener('click', () => setPreference(`open ${name}`, !details.open));
  return { element: details, note };
}

/** A section that leads with a figure, and has a button that saves it. */
export function figureSection(name: string, title: string, chart: Chart, ...children: Child[]): Section {
  const save = saveMenu(chart, name);
  save.classList.add('corner');
  return section(name, title, true, save, chart.element, ...children);
}
