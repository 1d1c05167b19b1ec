import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { warningOf } from './answer';
import { stateBadge } from './state-badge';

/** How a suite or a large sweep went as a whole. It takes the place of one run's answer at the top. */
export function verdictView(model: Model): View {
  const state = element('span', { class: 'verdict', role: 'status' });
  const [scores, notes] = [element('div', { class: 'found' }), element('div', { class: 'notes' })];
  const card = element(
    'section',
    { class: 'answer', 'aria-label': 'All runs' },
    element('div', { class: 'headline' }, state),
    scores,
    notes,
  );
  return {
    element: card,
    render() {
      const { experiment, overview } = model;
      const listing = overview?.listing;
      card.hidden = !listing;
      card.id = listing ? 'answer' : '';
      if (!listing || !experiment) return;
      card.dataset.state = listing.state;
      card.classList.toggle('outdated', experiment.outdated);
      fill(state, [listing.state, listing.stateLabel], () => [stateBadge(listing)]);
      fill(scores, listing.scores, () => [element('p', { class: 'scores' }, listing.scores.join(' · '))]);
      fill(notes, [listing.notes, experiment.notices], () => [
        element('p', { class: 'note' }, listing.notes.join(' ')),
        ...experiment.notices.map(warningOf),
      ]);
    },
  };
}
