import { counted } from '../../src/shared/engine';
import { button } from '../controls';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { actOn } from './act';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** The selected run's x with every digit. */
export function solutionView(model: Model): View {
  const box = scroller('Solution', 'short digits');
  const foot = element('p', { class: 'hint' });
  const buttons = element(
    'div',
    { class: 'buttons' },
    button('Copy', actOn(model, 'copy')),
    button('Insert as x0', actOn(model, 'insert')),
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
          ? `The first ${head.length} of ${counted(size, 'variable')}. Copy takes them all.`
          : '';
      fill(box, head, () => {
        const noted = head.some(({ note }) => note);
        const rows = head.map(({ name, full, note }) => [name, full, ...(noted ? [note ?? ''] : [])]);
        return [dataTable({ columns: ['Variable', 'Value', ...(noted ? ['Note'] : [])], rows })];
      });
    },
  };
}
