import type { PointStyle } from 'chart.js';

export interface Theme {
  text: string;
  muted: string;
  grid: string;
  background: string;
  error: string;
  font: string;
  series: string[];
}

export const FONT_SIZE = 12;

/** Each has a contrast of 3 to 1 or more on its kind of background. Blue and orange lead, for colour-blind eyes. */
const ON_LIGHT = ['#0b6bcb', '#d55e00', '#00875f', '#b0458f', '#8a6d00', '#5a4fcf', '#00838f', '#6b6b6b'];
const ON_DARK = ['#56a8f5', '#f5a04a', '#3fc79a', '#e592c7', '#e0d254', '#a99df7', '#4fd0e0', '#b5b5b5'];
/** Five patterns and seven shapes against eight colours: no two of 35 runs look alike, even in grey. */
const DASHES = [[], [7, 4], [2, 3], [10, 3, 2, 3], [14, 5]];
const SHAPES: PointStyle[] = ['circle', 'rect', 'triangle', 'crossRot', 'star', 'cross', 'rectRounded'];

/** Exported figures are for paper, whatever the editor's theme. */
export const PRINT_THEME: Theme = {
  text: '#1a1a1a',
  muted: '#555555',
  grid: '#e4e4e4',
  background: '#ffffff',
  error: '#c62828',
  font: 'Helvetica, Arial, sans-serif',
  series: ON_LIGHT,
};

let current: Theme | undefined;

/** The same object until the editor's theme changes. */
export function editorTheme(): Theme {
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

export interface SeriesStyle {
  colour: string;
  dash: number[];
  shape: PointStyle;
}

export function seriesStyle(index: number, theme: Theme): SeriesStyle {
  return {
    colour: theme.series[index % theme.series.length],
    dash: DASHES[index % DASHES.length],
    shape: SHAPES[index % SHAPES.length],
  };
}

function readTheme(): Theme {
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

/** The theme's font, as a canvas takes it. */
export function canvasFont(theme: Theme): string {
  return `${FONT_SIZE}px ${theme.font}`;
}
