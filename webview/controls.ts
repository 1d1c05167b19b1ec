// The only module that imports the toolkit, which is no longer maintained: replacing it touches this file alone.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
} from '@vscode/webview-ui-toolkit';
import { element, icon } from './dom';

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodeTextField(),
);

export type Field = HTMLElement & { value: string };
export type Checkbox = HTMLElement & { checked: boolean };

export function button(
  text: string,
  onClick: () => void,
  appearance: 'primary' | 'secondary' = 'secondary',
): HTMLElement {
  const control = document.createElement('vscode-button');
  control.setAttribute('appearance', appearance);
  control.append(text);
  control.addEventListener('click', () => control.hasAttribute('disabled') || onClick());
  return control;
}

export function iconButton(name: string, label: string, onClick: () => void): HTMLElement {
  const control = button('', onClick);
  control.setAttribute('appearance', 'icon');
  control.setAttribute('aria-label', label);
  control.title = label;
  control.append(icon(name));
  return control;
}

export function link(text: string, onClick: () => void, symbol?: string): HTMLElement {
  const control = element('button', { class: 'link' }, symbol && icon(symbol), element('span', {}, text));
  control.addEventListener('click', onClick);
  return control;
}

export function dropdown(
  label: string,
  choices: [value: string, text: string][],
  value: string,
  onChange?: (value: string) => void,
): Field {
  const control = document.createElement('vscode-dropdown') as Field;
  control.setAttribute('aria-label', label);
  for (const [choice, text] of choices) {
    const option = document.createElement('vscode-option');
    option.setAttribute('value', choice);
    option.toggleAttribute('selected', choice === value);
    option.textContent = text;
    control.append(option);
  }
  control.addEventListener('change', () => onChange?.(control.value));
  return control;
}

/** The label is the field's own, which is what names its inner input for a screen reader. */
export function textField(label: string, value: string, onEnter: () => void, placeholder = ''): Field {
  const control = document.createElement('vscode-text-field') as Field;
  control.textContent = label;
  control.setAttribute('value', value);
  control.setAttribute('placeholder', placeholder);
  control.addEventListener('keydown', (event) => event.key === 'Enter' && onEnter());
  return control;
}

export function checkbox(label: string, checked: boolean, onChange?: () => void): Checkbox {
  const control = document.createElement('vscode-checkbox') as Checkbox;
  control.textContent = label;
  control.toggleAttribute('checked', checked);
  if (onChange) control.addEventListener('change', onChange);
  return control;
}
