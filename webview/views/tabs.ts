import { element } from '../dom';

/** A choice of one, drawn as tabs. They are radio buttons, which bring their own keyboard behaviour. */
export function tabs<Value extends string>(
  name: string,
  choices: [Value, string][],
  chosen: Value,
  onChoose: (value: Value) => void,
): HTMLElement {
  const buttons = choices.map(([value, text]) => {
    const input = element('input', { type: 'radio', name, value, checked: value === chosen });
    input.addEventListener('change', () => onChoose(value));
    return element('label', {}, input, element('span', {}, text));
  });
  return element('div', { class: 'tabs', role: 'radiogroup', 'aria-label': name }, ...buttons);
}
