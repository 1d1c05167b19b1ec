import type { Ink, Line, Points, Shape } from './types';

export interface Theme {
  text: string;
  muted: string;
  grid: string;
  background: string;
  error: string;
  series: string[];
}

/** Each has a contrast of 3 to 1 or more on its kind of background. Blue and orange lead, for colour-blind eyes. */
export const ON_LIGHT = [
  '#0b6bcb',
  '#d55e00',
  '#00875f',
  '#b0458f',
  '#8a6d00',
  '#5a4fcf',
  '#00838f',
  '#6b6b6b',
];
export const ON_DARK = [
  '#56a8f5',
  '#f5a04a',
  '#3fc79a',
  '#e592c7',
  '#e0d254',
  '#a99df7',
  '#4fd0e0',
  '#b5b5b5',
];

export const PRINT_THEME: Theme = {
  text: '#1a1a1a',
  muted: '#444444',
  grid: '#e4e4e4',
  background: '#ffffff',
  error: '#c62828',
  series: ON_LIGHT,
};

/** Five patterns and seven shapes: no two of 35 series look alike, even in grey. */
const DASHES = [[], [7, 4], [2, 3], [10, 3, 2, 3], [14, 5]];
const SHAPES: Shape[] = ['circle', 'square', 'triangle', 'cross', 'nabla', 'plus', 'star'];

export function seriesStyle(index: number): { ink: number; dash: number[]; shape: Shape } {
  return { ink: index, dash: DASHES[index % DASHES.length], shape: SHAPES[index % SHAPES.length] };
}

export function colourOf(ink: Ink, theme: Theme): string {
  return typeof ink === 'number' ? theme.series[ink % theme.series.length] : theme[ink];
}

/** From dark blue through green to yellow, ever lighter, so that it reads in grey too. */
const HEAT = [
  [48, 24, 96],
  [48, 92, 148],
  [36, 152, 136],
  [120, 200, 88],
  [250, 232, 60],
];

export function heatColour(share: number): string {
  const place = Math.min(1, Math.max(0, share)) * (HEAT.length - 1);
  const below = Math.min(Math.floor(place), HEAT.length - 2);
  const channels = HEAT[below].map((low, i) =>
    Math.round(low + (place - below) * (HEAT[below + 1][i] - low)),
  );
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

type Look<Mark> = Omit<Mark, 'kind' | 'x' | 'y'>;

const column = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : Float64Array.from(values);

export function line(x: ArrayLike<number>, y: ArrayLike<number>, look: Look<Line>): Line {
  return { ...look, kind: 'line', x: column(x), y: column(y) };
}

export function points(x: ArrayLike<number>, y: ArrayLike<number>, look: Look<Points>): Points {
  return { ...look, kind: 'points', x: column(x), y: column(y) };
}
