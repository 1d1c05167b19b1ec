import { FONT_SIZE, type Item, type Scene } from '../draw/scene';
import type { Typeface } from './font';

const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function tag(
  name: string,
  attributes: Record<string, string | number | false | undefined>,
  content?: string,
): string {
  const given = Object.entries(attributes).filter(
    ([, value]) => value !== undefined && value !== false && value !== '',
  );
  const start = [name, ...given.map(([key, value]) => `${key}="${escaped(String(value))}"`)].join(' ');
  return content === undefined ? `<${start}/>\n` : `<${start}>${content}</${name}>\n`;
}

/** Text stays text, so that it can be edited. A program that ignores the embedded font falls back on a like one. */
export function toSvg({ width, height, items }: Scene, summary: string, typeface: Typeface): string {
  let [clips, letters] = [0, ''];
  const write = (item: Item): string => {
    if ('clip' in item) {
      const id = `clip${++clips}`;
      const clip = tag('clipPath', { id }, tag('path', { d: item.clip, 'clip-rule': 'evenodd' }));
      return clip + tag('g', { 'clip-path': `url(#${id})` }, item.items.map(write).join(''));
    }
    if ('text' in item) {
      const { text, x, y, fill, turned } = item;
      letters += text;
      return tag('text', { x, y, fill, transform: turned && `rotate(-90 ${x} ${y})` }, escaped(text));
    }
    const { path, fill = 'none', evenOdd, stroke, dash, opacity } = item;
    const line = { stroke, 'stroke-width': item.width, 'stroke-dasharray': dash?.join(' ') };
    return tag('path', { d: path, fill, 'fill-rule': evenOdd && 'evenodd', ...line, opacity });
  };
  const body = items.map(write).join('');
  const font = typeface.subset(letters).toString('base64');
  const svg = tag(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: 'img',
      'font-family': "'Figure Sans', 'DejaVu Sans', Verdana, sans-serif",
      'font-size': FONT_SIZE,
      'stroke-linejoin': 'round',
    },
    tag('title', {}, escaped(summary)) +
      tag('style', {}, `@font-face { font-family: 'Figure Sans'; src: url(data:font/ttf;base64,${font}); }`) +
      body,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${svg}`;
}
