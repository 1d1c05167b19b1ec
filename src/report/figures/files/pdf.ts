import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { FONT_SIZE, type Item, type Scene } from '../draw/scene';
import type { Typeface } from './font';

const POINTS_PER_PIXEL = 72 / 96;

/** One page of the figure's own size, with the letters that it uses embedded. */
export function toPdf(
  { width, height, items }: Scene,
  summary: string,
  typeface: Typeface,
): Promise<Uint8Array> {
  const pdf = new PDFDocument({
    size: [POINTS_PER_PIXEL * width, POINTS_PER_PIXEL * height],
    margin: 0,
    // Transparency needs 1.4. An empty font keeps Helvetica from being loaded.
    pdfVersion: '1.4',
    font: '',
    info: { Subject: summary, Creator: 'AggMBFGS Lab' },
  });
  pdf.font(typeface.bytes).fontSize(FONT_SIZE).scale(POINTS_PER_PIXEL).lineJoin('round');
  const write = (item: Item): void => {
    pdf.save();
    if ('clip' in item) {
      pdf.path(item.clip).clip('even-odd');
      item.items.forEach(write);
    } else if ('text' in item) {
      const { text, x, y, fill, turned } = item;
      if (turned) pdf.rotate(-90, { origin: [x, y] });
      pdf.fillColor(fill).text(text, x, y, { baseline: 'alphabetic', lineBreak: false });
    } else {
      const { path, fill, evenOdd, stroke, dash, opacity } = item;
      if (opacity !== undefined) pdf.opacity(opacity);
      if (fill) pdf.fillColor(fill);
      if (stroke) pdf.strokeColor(stroke).lineWidth(item.width ?? 1);
      if (dash?.length) pdf.addContent(`[${dash.join(' ')}] 0 d`);
      pdf.path(path);
      if (fill && stroke) pdf.fillAndStroke();
      else if (fill) pdf.fill(evenOdd ? 'even-odd' : 'non-zero');
      else pdf.stroke();
    }
    pdf.restore();
  };
  items.forEach(write);
  pdf.end();
  return buffer(pdf);
}
