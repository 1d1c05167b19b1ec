// The key to a figure's marks, in as many lines as it needs.
import { withCommas } from '../../../base/format';
import { colourOf, type Theme } from '../style';
import type { Band, Line, Points, Region } from '../types';
import { BAND_OPACITY, hatch, type Surface } from './marks';
import { fitted, rectangle, segment, textFrom, type Box, type Item } from './scene';
import { markerPaint, markerPath } from './shapes';

/** How a mark looks, without its data. */
export type Look = Pick<Line, 'ink' | 'label' | 'hidden'> &
  (
    | Pick<Line, 'kind' | 'dash'>
    | Pick<Points, 'kind' | 'shape' | 'hollow'>
    | Pick<Band, 'kind'>
    | Pick<Region, 'kind' | 'hatching'>
  );

export interface Key {
  items: Item[];
  entries: (Box & { label: string })[];
  height: number;
}

const LINE = 18;
const GAP = 14;
export const SAMPLE_WIDTH = 26;

/** Fills the box from its top left, and counts the entries that it has no room for. */
export function drawKey(looks: Look[], box: Box, { theme, measure }: Surface, title?: string): Key {
  const labelled = new Map<string, Look[]>();
  for (const look of looks)
    if (look.label) labelled.set(look.label, [...(labelled.get(look.label) ?? []), look]);
  const key: Key = { items: [], entries: [], height: 0 };
  if (labelled.size === 0) return key;
  let [left, top] = [box.left, box.top];
  if (title) {
    key.items.push(textFrom(title, left, top + LINE / 2, theme.muted));
    left += measure(title) + GAP / 2;
  }
  for (const [label, parts] of labelled) {
    const sample = parts.every(({ kind }) => kind === 'points') ? 10 : SAMPLE_WIDTH;
    const text = fitted(label, box.right - box.left - sample - 5, measure);
    const length = sample + 5 + measure(text);
    if (left + length > box.right && left > box.left && top + 2 * LINE <= box.bottom)
      [left, top] = [box.left, top + LINE];
    const unlisted = labelled.size - key.entries.length;
    const rest = `and ${withCommas(unlisted)} more`;
    const isLastLine = top + 2 * LINE > box.bottom;
    if (isLastLine && left + length + (unlisted > 1 ? GAP + measure(rest) : 0) > box.right) {
      key.items.push(textFrom(rest, left, top + LINE / 2, theme.muted));
      break;
    }
    const isHidden = parts.every(({ hidden }) => hidden);
    const middle = top + LINE / 2;
    key.items.push(
      ...parts.flatMap((look) => drawSample(look, left, left + sample, middle, theme)),
      textFrom(text, left + sample + 5, middle, isHidden || title ? theme.muted : theme.text),
    );
    if (isHidden)
      key.items.push({
        path: segment(left + sample + 5, middle, left + length, middle),
        stroke: theme.muted,
        width: 1,
      });
    key.entries.push({ label, left, top, right: left + length, bottom: top + LINE });
    left += length + GAP;
  }
  return { ...key, height: top + LINE - box.top };
}

/** A short piece of a mark, which stands for it. */
export function drawSample(look: Look, left: number, right: number, y: number, theme: Theme): Item[] {
  const colour = colourOf(look.ink, theme);
  if (look.kind === 'line')
    return [{ path: segment(left, y, right, y), stroke: colour, width: 1.75, dash: look.dash }];
  if (look.kind === 'points') {
    const { shape = 'circle', hollow } = look;
    return [
      {
        path: markerPath(shape, (left + right) / 2, y, 3),
        ...markerPaint(shape, colour, hollow ? theme.background : undefined),
      },
    ];
  }
  const patch = { left, right, top: y - 5, bottom: y + 5 };
  if (look.kind === 'region' && look.hatching)
    return [{ clip: rectangle(patch), items: [hatch(patch, colour, 0.7)] }];
  return [{ path: rectangle(patch), fill: colour, opacity: BAND_OPACITY }];
}
