// The page is built from elements and text nodes only. Nothing is ever parsed as HTML.

export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false)
      created.setAttribute(name, value === true ? '' : String(value));
  }
  created.append(...present(children));
  return created;
}

export function icon(name: string): HTMLElement {
  return element('span', { class: `codicon codicon-${name}`, 'aria-hidden': 'true' });
}

const contents = new WeakMap<Element, string>();

/** Rebuilds a container only when `from` changes, so that focus and selected text outlast live updates. */
export function fill(container: Element, from: unknown, build: () => Child[]): void {
  const key = JSON.stringify(from) ?? '';
  if (contents.get(container) === key) return;
  contents.set(container, key);
  container.replaceChildren(...present(build()));
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

/** Text that wraps only between its numbers and names: a browser would break 1e-9 and L-BFGS at the hyphen. */
export function unbroken(text: string): Child[] {
  return text
    .split(/((?:± )?[-−]?\d[\d.,]*(?:e[-+]?\d+)?(?: m?s\b|†)?|\b[A-Z]-[A-Z]+)/)
    .map((part, i) => (i % 2 ? element('span', { class: 'unbroken' }, part) : part));
}
