// The entry of dist/figures.js, which is loaded only when a figure is saved.
import { layOutForPrint } from '../draw/layout';
import type { Figure } from '../types';
import { readTypeface } from './font';
import { toPdf } from './pdf';
import { toSvg } from './svg';

export { figureOf } from '../choose';

export async function encode(figure: Figure, format: 'svg' | 'pdf', distFolder: string): Promise<Uint8Array> {
  const typeface = readTypeface(distFolder);
  const scene = layOutForPrint(figure, typeface.measure);
  return format === 'pdf'
    ? toPdf(scene, figure.summary, typeface)
    : Buffer.from(toSvg(scene, figure.summary, typeface));
}
