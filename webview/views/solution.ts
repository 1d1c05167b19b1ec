import { counted } from '../../src/shared/engine';
import { button } from '../controls';
import { element, fill } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** The selected run's x with every digit. */
export function solutionView(model: Model): View {
  const box = scroller('Solution', 'short digits');
  const foot = element('p', { class: 'hint' });
  const act = (action: 'copy' | 'insert') => (): void =>
    post({ kind: 'act', run: model.selected?.index ?? 0, action });
  const buttons = element(
    'div',
    { class: 'buttons' },
    button('Copy', act('copy')),
    button('Insert as x0', act('insert')),
  );
  const { element: part, note } = section('solution', 'Solution', true, box, foot, buttons);
  return {
    element: part,
    render() {
      const view = model.selected?.view;
      part.hidden = !view?.solution || !view.answer;
      if (!view?.solution) return;
      const { size, head } = view.solution;
      note.textContent = [
        view.state !== 'converged' && 'best point so far',
        model.runs.length > 1 && view.label,
      ]
        .filter(Boolean)
        .join(' · ');
      foot.textContent =
        size > head.length
          ? `The first ${head.length} of ${counted(size, 'component')}. Copy takes them all.`
          : '';
      fill(box, head, () => [
        dataTable({ columns: ['Variable', 'Value'], rows: head.map((value, i) => [`x[${i}]`, value]) }),
      ]);
    },
  };
}
