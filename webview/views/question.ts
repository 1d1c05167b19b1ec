import { InputError } from '../../src/base/errors';
import type { Partner, QuestionChange } from '../../src/shared/messages';
import { textField } from '../controls';
import { element, fill, type Child } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { changesIn, textOf } from '../option-text';

/** The counts of eigenvalues that are one click away. Any other is under Options. */
const COUNTS = [1, 3, 6, 10, 20];
const PARTNERS: [Partner, string][] = [
  ['mass', 'Modes'],
  ['geometric', 'Buckling'],
];

/** What is asked of a matrix: how many values, near what, and what its second file is. A change runs it again. */
export function questionView(model: Model): View {
  const [counts, target, partners] = ['How many values', 'Target value', 'Problem'].map((label) =>
    element('div', { class: 'counts', role: 'group', 'aria-label': label }),
  );
  const problem = element('p', { class: 'problem', role: 'alert' });
  const row = element('div', { class: 'question' }, counts, target, partners, problem);

  function askNear(text: string): void {
    try {
      const changes = changesIn(new Map([['near', text]]), model.selected?.view.options ?? {});
      problem.textContent = '';
      if ('near' in changes) ask(changes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problem.textContent = error.message.replace(/^.*?near must/, 'The target must');
    }
  }

  return {
    element: row,
    render() {
      const { experiment, selected, overview } = model;
      const { matrix, options = {}, partner, answer } = selected?.view ?? {};
      const order = matrix ? Math.min(matrix.rows, matrix.columns) : 0;
      row.hidden = order < 2 || Boolean(overview?.listing) || !experiment?.repeatable || experiment.running;
      if (row.hidden) return;

      const count = Math.min(options.count ?? 1, order);
      counts.hidden = !answer;
      fill(counts, [count, order], () => {
        const offered = [...new Set([...COUNTS.map((each) => Math.min(each, order)), count])].sort(
          (a, b) => a - b,
        );
        return choices(
          'How many',
          offered.map((each) => [each, String(each)]),
          count,
          (count) => ask({ count }),
        );
      });

      const near = textOf('near', options);
      const symmetric = matrix?.structure === 'symmetric' || matrix?.structure === 'hermitian';
      target.hidden = near === '' && (!answer || !symmetric || options.which === 'singular');
      fill(target, [experiment?.id, near, partner], () => {
        problem.textContent = '';
        const example = partner === 'mass' ? '436Hz, or λ' : 'a value';
        const field = textField('Nearest to', near, () => askNear(field.value), example);
        field.title = 'Press Enter for the values nearest this. Leave it empty for an end of the spectrum.';
        return [field];
      });

      // A geometric stiffness that was taken for a mass is refused, and this is then the way on.
      partners.hidden = !partner;
      fill(partners, partner, () =>
        choices('Solve for', PARTNERS, partner, (partner) => ask({ partner, near: null })),
      );
    },
  };
}

function ask(change: QuestionChange): void {
  post({ kind: 'question', change });
}

function choices<Value>(
  title: string,
  offered: [Value, string][],
  current: Value | undefined,
  choose: (value: Value) => void,
): Child[] {
  const buttons = offered.map(([value, text]) => {
    const choice = element('button', { 'aria-pressed': String(value === current) }, text);
    choice.addEventListener('click', () => value === current || choose(value));
    return choice;
  });
  return [element('span', {}, title), ...buttons];
}
