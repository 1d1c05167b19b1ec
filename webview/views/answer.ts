import type { RunAction, RunView } from '../../src/shared/messages';
import { button, iconButton } from '../controls';
import { element, fill, icon, type Child } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { stateBadge } from './state-badge';

/** The selected run's state and value, why it ended, and what to do about it. */
export function answerView(model: Model): View {
  const state = element('span', { class: 'verdict', role: 'status' });
  const value = element('p', { class: 'value' });
  const caption = element('p', { class: 'caption' });
  const progress = element('progress', { max: 1, 'aria-label': 'Progress' });
  const notes = element('div', { class: 'notes', 'aria-live': 'polite' });
  const act = (action: RunAction) => (): void =>
    post({ kind: 'act', run: model.selected?.index ?? 0, action });
  const copy = iconButton('copy', 'Copy the solution', act('copy'));
  const headline = element(
    'div',
    { class: 'headline' },
    state,
    element('div', { class: 'result' }, value, copy),
  );
  const card = element(
    'section',
    { id: 'answer', 'aria-label': 'Answer' },
    headline,
    caption,
    progress,
    notes,
  );

  function notesOf({ message, reference, warnings, location, remedy }: RunView, notices: string[]): Child[] {
    const link = location
      ? element('button', { class: 'link' }, icon('go-to-file'), element('u', {}, location))
      : undefined;
    link?.addEventListener('click', act('reveal'));
    return [
      message && element('p', { class: 'message' }, message),
      reference && element('p', { class: 'reference' }, reference),
      ...[...warnings, ...notices].map((text) =>
        element('p', { class: 'warning' }, icon('warning'), element('span', {}, text)),
      ),
      (link ?? remedy) &&
        element('div', { class: 'buttons' }, remedy && button(remedy, act('remedy'), 'primary'), link),
    ];
  }

  return {
    element: card,
    render() {
      const { experiment, selected, runs } = model;
      card.hidden = !selected;
      if (!experiment || !selected) return;
      const { view } = selected;
      const { answer, suite } = view;
      const running = view.state === 'running';
      card.dataset.state = view.state;
      fill(state, view.stateLabel, () => [stateBadge(view)]);
      fill(value, answer && [answer.symbol, answer.value], () =>
        answer ? [element('var', {}, answer.symbol), ` = ${answer.value}`] : [],
      );
      value.classList.toggle('unsettled', !answer?.settled);
      copy.hidden = !answer || running || (!view.solution && experiment.kind !== 'eig');

      const label = runs.length > 1 ? view.label : '';
      const facts = (answer?.caption ?? suite?.scores ?? []).filter((fact) => !label.includes(fact));
      const line = [label, ...facts, running && view.progress?.activity]
        .filter(Boolean)
        .join(suite ? '\n' : ' · ');
      fill(caption, line, () => [line]);
      progress.hidden = !running || view.progress?.fraction === undefined;
      progress.value = view.progress?.fraction ?? 0;
      const { message, reference, warnings, location, remedy } = view;
      fill(notes, [message, reference, warnings, location, remedy, experiment.notices], () =>
        notesOf(view, experiment.notices),
      );
    },
  };
}
