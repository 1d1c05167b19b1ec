import { grouped } from '../../src/report/numbers';
import { listOf, type Presentation, type TitledTable } from '../../src/report/presentation';
import type { RunView } from '../../src/shared/messages';
import { button, iconButton, link } from '../controls';
import { element, fill, icon, unbroken, type Child } from '../dom';
import type { Model, View } from '../model';
import { actOn } from './act';
import { dataTable, scroller } from './data-table';
import { questionView } from './question';
import { stateBadge } from './state-badge';

/** More than these would push the chart out of sight. The Solution table has the rest. */
const VARIABLES_SHOWN = 12;

/** The selected run's state and answer, why it ended, and what to do about it. */
export function answerView(model: Model): View {
  let allDigits = false;
  const state = element('span', { class: 'verdict', role: 'status' });
  const caption = element('span', { class: 'caption' });
  const found = element('div', { class: 'found' });
  const progress = element('progress', { max: 1, 'aria-label': 'Progress' });
  const notes = element('div', { class: 'notes', 'aria-live': 'polite' });
  const question = questionView(model);
  const copy = iconButton('copy', 'Copy the solution', actOn(model, 'copy'));
  const insert = link('Insert as x0', actOn(model, 'insert'));
  const digits = link('', () => {
    allDigits = !allDigits;
    render();
  });
  const tools = element('div', { class: 'tools' }, digits, insert, copy);
  const top = element('div', { class: 'headline' }, state, caption, tools);
  const card = element(
    'section',
    { class: 'answer', 'aria-label': 'Answer' },
    top,
    found,
    progress,
    notes,
    question.element,
  );

  function render(): void {
    const { experiment, selected, runs } = model;
    const isListed = Boolean(model.overview?.listing);
    card.hidden = !selected;
    // Over a listing, the verdict on all the runs is the answer.
    card.id = isListed ? 'chosen' : 'answer';
    if (!experiment || !selected) return;
    const { view } = selected;
    const { answer, matrix, message, warnings, location, remedy, faultPoint } = view;
    const running = view.state === 'running';
    card.dataset.state = view.state;
    card.classList.toggle('outdated', experiment.outdated);
    fill(state, view.stateLabel, () => [stateBadge(view)]);
    const line = [
      (runs.length > 1 || isListed) && view.label,
      experiment.outdated && 'out of date',
      model.overview?.higher.includes(selected.index) && 'another method went lower',
      answer && !running && view.state !== 'converged' && (matrix ? 'only an estimate' : 'best point so far'),
      running && view.progress?.activity,
    ];
    fill(caption, line, () => [line.filter(Boolean).join(' · ')]);
    fill(found, [answer, allDigits], () => (answer ? foundOf(answer, allDigits) : []));
    fill(digits, allDigits, () => [allDigits ? 'Settled digits' : 'All digits']);
    digits.hidden = !answer?.variables.length;
    insert.hidden = digits.hidden || running || view.isCutest;
    copy.hidden = !answer || running;
    progress.hidden = !running || view.progress?.fraction === undefined;
    progress.value = view.progress?.fraction ?? 0;
    const notices = isListed ? [] : experiment.notices;
    fill(notes, [message, warnings, location, remedy, faultPoint, notices], () =>
      notesOf(model, view, notices),
    );
    question.render();
  }

  return { element: card, render };
}

/** Where there are variables they are the answer, and f follows them in small type. */
function foundOf(
  { headline, variables, unlisted, facts, tables, notes }: Presentation,
  allDigits: boolean,
): Child[] {
  const items = variables
    .slice(0, VARIABLES_SHOWN)
    .map(({ name, value, full, error, note }) =>
      element(
        'li',
        { title: `${name} = ${full}` },
        element('var', {}, name),
        ' = ',
        element('strong', {}, allDigits ? full : value),
        ...(error ? unbroken(` ± ${error}`) : []),
        note && element('span', { class: 'tag' }, note),
      ),
    );
  const rest = variables.length + unlisted - items.length;
  const more = rest > 0 && element('li', { class: 'rest' }, link(`and ${grouped(rest)} more`, showSolution));
  const { symbol, value, full, meaning } = headline;
  const lines = facts.flatMap(({ name, text, only }) =>
    only === 'terminal'
      ? []
      : element('div', {}, element('dt', {}, name), element('dd', {}, ...unbroken(text))),
  );
  return [
    items.length > 0 && element('ul', { class: 'variables', 'aria-label': 'Variables' }, ...items, more),
    ...tables.filter(({ isAnswer, only }) => isAnswer && only !== 'terminal').map(answerTable),
    element(
      'p',
      { class: 'result' },
      element(
        'span',
        { class: 'value' },
        element('var', {}, symbol),
        ...unbroken(` = ${allDigits ? full : value}`),
      ),
      meaning !== symbol.toLowerCase() && meaning && element('span', { class: 'note' }, meaning),
    ),
    element('dl', { class: 'facts' }, ...lines),
    element('p', { class: 'note' }, ...unbroken(notes.join(' '))),
  ];
}

function answerTable(table: TitledTable): HTMLElement {
  const box = scroller(table.title);
  box.append(dataTable(table));
  const hint = element('p', { class: 'hint' }, listOf(table.hint, ...(table.notes ?? [])).join(' '));
  return element('div', { id: table.id, class: 'part' }, element('h2', {}, table.title), box, hint);
}

function showSolution(): void {
  const table = document.querySelector<HTMLDetailsElement>('#solution');
  if (!table) return;
  table.open = true;
  table.scrollIntoView();
}

function notesOf(model: Model, view: RunView, notices: string[]): Child[] {
  const { message, warnings, location, remedy, faultPoint } = view;
  const buttons = [
    remedy && button(remedy, actOn(model, 'remedy'), 'primary'),
    faultPoint && button('Debug at this point', actOn(model, 'debug')),
    location && link(location, actOn(model, 'reveal'), 'go-to-file'),
  ];
  return [
    message && element('p', { class: 'message' }, ...unbroken(message)),
    ...[...warnings, ...notices].map(warningOf),
    faultPoint && element('p', { class: 'note' }, ...unbroken(`f first threw or gave NaN at ${faultPoint}.`)),
    buttons.some(Boolean) && element('div', { class: 'buttons' }, ...buttons),
  ];
}

export function warningOf(text: string): HTMLElement {
  return element('p', { class: 'warning' }, icon('warning'), element('span', {}, ...unbroken(text)));
}
