import { ON_DARK, ON_LIGHT, type Theme } from '../../src/report/figures/style';

export type ScreenTheme = Theme & { font: string };

let current: ScreenTheme | undefined;

/** The same object until the editor's theme changes. */
export function editorTheme(): ScreenTheme {
  return (current ??= readTheme());
}

export function onThemeChange(listener: () => void): void {
  const observer = new MutationObserver(() => {
    current = undefined;
    listener();
  });
  observer.observe(document.documentElement, { attributeFilter: ['style'] });
  observer.observe(document.body, { attributeFilter: ['class'] });
}

function readTheme(): ScreenTheme {
  const style = getComputedStyle(document.body);
  const read = (name: string): string => style.getPropertyValue(name).trim();
  const light = document.body.matches('.vscode-light, .vscode-high-contrast-light');
  return {
    text: read('--vscode-foreground'),
    muted: read('--muted'),
    grid: read('--grid'),
    background: read('--vscode-editor-background'),
    error: read('--vscode-errorForeground'),
    font: read('--vscode-font-family'),
    series: light ? ON_LIGHT : ON_DARK,
  };
}
