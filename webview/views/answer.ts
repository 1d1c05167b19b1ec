import type { RunView } from '../../src/shared/messages';
import { button, iconButton, link } from '../controls';
import { element, fill, icon, type Child } from '../dom';
import { post } from '../host';
import type { Model, View } from '../model';
import { actOn } from './act';
import { stateBadge } from './state-badge';
import { variableList } from './variables';

/** The counts of eigenvalues that are one click away. Any other is under Options. */
const COUNTS = [1, 3, 6, 10, 20];

/** The selected run's state and answer, why it ended, and what to do about it. */
export function answerView(model: Model): View {
  let allDigits = false;
  const state = element('span', { class: 'verdict', role: 'status' });
  const variables = element('ul', { class: 'variables', 'aria-label': 'Variables' });
  const value = element('p', { class: 'value' });
  const statistics = element('p', { class: 'statistics' });
  const caption = element('p', { class: 'caption' });
  const progress = element('progress', { max: 1, 'aria-label': 'Progress' });
  const notes = element('div', { class: 'notes', 'aria-live': 'polite' });
  const counts = element('div', { class: 'counts', role: 'group', 'aria-label': 'How many values' });
  const copy = iconButton('copy', 'Copy the solution', actOn(model, 'copy'));
  const digits = link('', () => {
    allDigits = !allDigits;
    render();
  });
  const tools = element('div', { class: 'tools' }, digits, copy);
  const card = element(
    'section',
    { id: 'answer', 'aria-label': 'Answer' },
    element(
      'div',
      { class: 'headline' },
      state,
      variables,
      element('div', { class: 'result' }, value, statistics),
      tools,
    ),
    caption,
    progress,
    notes,
    counts,
  );

  function notesOf(view: RunView, notices: string[]): Child[] {
    const { message, reference, warnings, location, remedy, faultPoint } = view;
    const buttons = [
      remedy && button(remedy, actOn(model, 'remedy'), 'primary'),
      faultPoint && button('Debug at this point', actOn(model, 'debug')),
      location && link(location, actOn(model, 'reveal'), 'go-to-file'),
    ];
    return [
      message && element('p', { class: 'message' }, message),
      reference && element('p', { class: 'reference' }, reference),
      ...[...warnings, ...notices].map((text) =>
        element('p', { class: 'warning' }, icon('warning'), element('span', {}, text)),
      ),
      faultPoint && element('p', { class: 'caption' }, `f first threw or gave NaN at ${faultPoint}.`),
      buttons.some(Boolean) && element('div', { class: 'buttons' }, ...buttons),
    ];
  }

  function countChoices(current: number, order: number): Child[] {
    const choices = [...new Set([...COUNTS.map((count) => Math.min(count, order)), current])].sort(
      (a, b) => a - b,
    );
    return [
      element('span', {}, 'How many'),
      ...choices.map((count) => {
        const choice = element('button', { 'aria-pressed': String(count === current) }, String(count));
        choice.addEventListener('click', () => count === current || post({ kind: 'count', count }));
        return choice;
      }),
    ];
  }

  function render(): void {
    const { experiment, selected, runs } = model;
    card.hidden = !selected;
    if (!experiment || !selected) return;
    const { view } = selected;
    const { answer, suite, matrix } = view;
    const solution = answer && view.solution;
    const running = view.state === 'running';
    card.dataset.state = view.state;
    card.classList.toggle('unsettled', !answer?.settled);
    card.classList.toggle('with-variables', Boolean(solution));
    fill(state, view.stateLabel, () => [stateBadge(view)]);
    fill(variables, [solution, allDigits], () => (solution ? variableList(solution, allDigits) : []));
    const text = allDigits ? (answer?.full ?? answer?.value) : answer?.value;
    fill(value, [answer?.symbol, text], () =>
      answer ? [element('var', {}, answer.symbol), ` = ${text}`] : [],
    );
    fill(
      statistics,
      answer?.statistics,
      () => answer?.statistics?.map((fact) => element('span', {}, fact)) ?? [],
    );
    fill(digits, allDigits, () => [allDigits ? 'Settled digits' : 'All digits']);
    digits.hidden = !solution;
    copy.hidden = !answer || running;

    const label = runs.length > 1 ? view.label : '';
    const facts = (answer?.caption ?? suite?.scores ?? []).filter((fact) => !label.includes(fact));
    const line = [label, ...facts, running && view.progress?.activity]
      .filter(Boolean)
      .join(suite ? '\n' : ' · ');
    fill(caption, line, () => [line]);
    progress.hidden = !running || view.progress?.fraction === undefined;
    progress.value = view.progress?.fraction ?? 0;
    const { message, reference, warnings, location, remedy, faultPoint } = view;
    fill(notes, [message, reference, warnings, location, remedy, faultPoint, experiment.notices], () =>
      notesOf(view, experiment.notices),
    );

    const [count, order] = [view.options.count ?? 1, matrix ? Math.min(matrix.rows, matrix.columns) : 0];
    counts.hidden = order < 2 || !answer || experiment.running || !experiment.repeatable;
    fill(counts, [count, order], () => countChoices(Math.min(count, order), order));
  }

  return { element: card, render };
}
