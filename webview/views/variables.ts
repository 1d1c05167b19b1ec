import type { Solution } from '../../src/shared/messages';
import { grouped } from '../../src/shared/numbers';
import { link } from '../controls';
import { element, type Child } from '../dom';

/** More than these would push the chart out of sight. The Solution table has the rest. */
const VARIABLES_IN_ANSWER = 12;

/** The answer itself: each variable by name, with its error and what holds it. */
export function variableList({ size, head }: Solution, allDigits: boolean): Child[] {
  const shown = head.slice(0, VARIABLES_IN_ANSWER);
  const items = shown.map(({ name, value, full, error, note }) =>
    element(
      'li',
      { title: `${name} = ${full}` },
      element('var', {}, name),
      ' = ',
      element('strong', {}, allDigits ? full : value),
      error && ` ± ${error}`,
      note && element('span', { class: 'tag' }, note),
    ),
  );
  const rest = size - shown.length;
  return [
    ...items,
    rest > 0 && element('li', { class: 'rest' }, link(`and ${grouped(rest)} more`, showSolution)),
  ];
}

function showSolution(): void {
  const table = document.querySelector<HTMLDetailsElement>('#solution');
  if (!table) return;
  table.open = true;
  table.scrollIntoView();
}
